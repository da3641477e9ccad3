#include "callbacks.h"

#include <string.h>

#include "boundary/host_state.h"

#define COUNT(value) (const union integer[]){to_caller(nlp->caller, value)}
#define CALL(routine, ...) \
    call_user(nlp->caller, routine, (const void *[]){__VA_ARGS__}, \
              sizeof((const void *[]){__VA_ARGS__}) / sizeof(void *))

/* Whether the value at this position is a derivative by a fixed variable, which no step needs. */
static bool is_needless(const struct nlp *nlp, enum routine routine, int function, int64_t position)
{
    const struct hessian *hessian = &nlp->hessian;
    if (routine == OBJGRD)
        return is_fixed(nlp, nlp->gradient.columns[position]);
    if (routine == CONGRD)
        return is_fixed(nlp, nlp->jacobian.columns[nlp->linear_entry_count + position]);
    if (routine != HESS)
        return false;
    position += hessian->starts[function - hessian->first_function];
    int64_t slot = hessian->slots ? hessian->slots[position] : position;
    return is_fixed(nlp, hessian->matrix.rows[slot]) || is_fixed(nlp, hessian->matrix.columns[slot]);
}

static bool accept(struct nlp *nlp, enum routine routine, int function, union integer answer,
                   double *values, int64_t count)
{
    int64_t inform = from_caller(nlp->caller, answer), position = 0;
    while (inform >= 0) {
        position = first_not_finite(values, position, count);
        if (position < 0)
            return true;
        if (!is_needless(nlp, routine, function, position))
            break;
        values[position] = 0;
    }
    bool is_dummy = inform == INFORM_FROM_DUMMY;
    nlp->fault = (struct fault){true, is_dummy, routine, function, inform, position};
    nlp->caller->is_halted |= is_dummy;
    return false;
}

bool call_routine(struct nlp *nlp, enum routine routine, const double *x, double *values)
{
    const int counts[] = {[OBJFUN] = 1,
                          [OBJGRD] = nlp->gradient.count,
                          [CONFUN] = nlp->nonlinear_count,
                          [CONGRD] = nlp->nonlinear_entry_count};
    int n = nlp->variable_count, count = counts[routine];
    union integer inform = {.wide = 0};
    memset(values, 0, (size_t)count * sizeof *values); /* a routine may set just its nonzeros */
    bool returned = routine == OBJFUN ? CALL(routine, COUNT(n), x, values, &inform)
                                      : CALL(routine, COUNT(n), x, COUNT(count), values, &inform);
    return returned && accept(nlp, routine, 0, inform, values, count);
}

static bool call_hessian(struct nlp *nlp, int pattern, const double *x, double sigma,
                         const double *lambda, double *values)
{
    const struct hessian *hessian = &nlp->hessian;
    int function = hessian->first_function + pattern;
    int64_t count = hessian->starts[pattern + 1] - hessian->starts[pattern];
    union integer inform = {.wide = 0};
    if (nlp->hides_sigma)
        sigma = 0;
    memset(values, 0, (size_t)count * sizeof *values);
    return CALL(HESS, COUNT(nlp->variable_count), x, COUNT(nlp->nonlinear_count), COUNT(function),
                &sigma, lambda, COUNT(count), values, &inform)
           && accept(nlp, HESS, function, inform, values, count);
}

bool call_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                   double *values)
{
    for (int pattern = 0; pattern < nlp->hessian.pattern_count; pattern++)
        if (!call_hessian(nlp, pattern, x, sigma, lambda, values + nlp->hessian.starts[pattern]))
            return false;
    return true;
}

bool add_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                  double *values)
{
    const struct hessian *hessian = &nlp->hessian;
    if (!hessian->slots)
        return call_hessians(nlp, x, sigma, lambda, values);
    for (int pattern = 0; pattern < hessian->pattern_count; pattern++) {
        int function = hessian->first_function + pattern;
        double weight = function < 0 ? 1 : function == 0 ? sigma : lambda[function - 1];
        if (weight == 0)
            continue;
        if (!call_hessian(nlp, pattern, x, sigma, lambda, hessian->values))
            return false;
        int64_t start = hessian->starts[pattern];
        for (int64_t k = start; k < hessian->starts[pattern + 1]; k++)
            values[hessian->slots[k]] += weight * hessian->values[k - start];
    }
    return true;
}

bool call_monitor(struct nlp *nlp, const double *x, int64_t multiplier_count,
                  const double *multipliers, const double *rinfo, const double *stats)
{
    union integer inform = {.wide = 0};
    return CALL(MON, COUNT(nlp->variable_count), x, COUNT(multiplier_count), multipliers, &inform,
                rinfo, stats)
           && from_caller(nlp->caller, inform) >= 0;
}
