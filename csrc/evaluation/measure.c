/* The optimality conditions at one point, owing nothing to what a solver says of it. */
#include <math.h>
#include <stddef.h>

#include "callbacks.h"

/* Unlike fmax, this lets a NaN through. */
static double larger(double a, double b)
{
    return a >= b || isnan(a) ? a : b;
}

static double net_of(const double *pairs, int row)
{
    return pairs[2 * (int64_t)row] - pairs[2 * (int64_t)row + 1];
}

void store_net(const struct nlp *nlp, double *pairs, int row, double net)
{
    pairs[2 * (int64_t)row] = net > 0 && isfinite(nlp->lower[row]) ? net : 0;
    pairs[2 * (int64_t)row + 1] = net < 0 && isfinite(nlp->upper[row]) ? -net : 0;
}

static void measure_rows(const struct nlp *nlp, const double *x, const double *rows,
                         const double *pairs, struct measures *found)
{
    int n = nlp->variable_count;
    found->violation = found->relative_violation = found->complementarity = 0;
    for (int i = 0; i < n + row_count(nlp); i++) {
        double value = i < n ? x[i] : rows[i - n], bounds[] = {nlp->lower[i], nlp->upper[i]};
        for (int side = 0; side < 2; side++) {
            if (isinf(bounds[side]))
                continue;
            double excess = side ? value - bounds[1] : bounds[0] - value;
            double relative = excess / fmax(1, fabs(bounds[side]));
            if (relative > found->relative_violation)
                found->worst_row = i - n;
            found->violation = larger(found->violation, excess);
            found->relative_violation = larger(found->relative_violation, relative);
            if (bounds[0] != bounds[1])
                found->complementarity =
                    larger(found->complementarity, fabs(pairs[2 * (int64_t)i + side] * excess));
        }
    }
}

static void measure_stationarity(struct nlp *nlp, const double *x, double sense, double *pairs,
                                 double *work, struct measures *found)
{
    int n = nlp->variable_count;
    double *residuals = work, *units = work + n, largest = 0;
    for (int i = n; i < n + row_count(nlp); i++)
        largest = larger(largest, fabs(net_of(pairs, i)));
    const double *gradient = evaluate(nlp, OBJGRD, x), *jacobian = NULL;
    if (!gradient || (largest != 0 && !(jacobian = evaluate(nlp, CONGRD, x))))
        return;

    for (int j = 0; j < n; j++) {
        residuals[j] = sense * gradient[j];
        units[j] = fabs(gradient[j]);
        largest = larger(largest, units[j]);
    }
    for (int k = 0; jacobian && k < nlp->jacobian.count; k++) {
        double term = net_of(pairs, n + nlp->jacobian.rows[k]) * jacobian[k];
        residuals[nlp->jacobian.columns[k]] -= term;
        units[nlp->jacobian.columns[k]] += fabs(term);
    }
    found->stationarity = found->relative_stationarity = 0;
    for (int j = 0; j < n; j++) {
        if (is_fixed(nlp, j))
            store_net(nlp, pairs, j, residuals[j]);
        double net = net_of(pairs, j);
        residuals[j] -= net;
        /* Each variable by its own terms, lest a steep one hide the others. */
        units[j] = fmax(1, fmax(fabs(net), fmin(units[j], largest)));
        found->stationarity = larger(found->stationarity, fabs(residuals[j]));
        found->relative_stationarity =
            larger(found->relative_stationarity, fabs(residuals[j]) / units[j]);
    }
}

struct measures measure(struct nlp *nlp, const double *x, double sense, double *pairs, double *work)
{
    struct measures found = {NAN, NAN, NAN, NAN, NAN, NAN, 0};
    const double *objective = evaluate(nlp, OBJFUN, x), *rows = evaluate(nlp, CONFUN, x);
    if (objective)
        found.objective = *objective;
    if (rows)
        measure_rows(nlp, x, rows, pairs, &found);
    if (objective && rows)
        measure_stationarity(nlp, x, sense, pairs, work, &found);
    return found;
}
