/* The whole problem's functions: the stored linear and quadratic parts plus the caller's. */
#include <string.h>

#include "callbacks.h"
#include "differences.h"

static void clear(double *values, int count)
{
    memset(values, 0, (size_t)count * sizeof *values);
}

/* What one entry of the upper triangle adds to x'Hx/2. */
static double term(const struct sparse *h, int k, const double *x)
{
    int i = h->rows[k], j = h->columns[k];
    return (i == j ? 0.5 : 1) * h->values[k] * x[i] * x[j];
}

static bool evaluate_objective(struct nlp *nlp, const double *x, double *value)
{
    if (nlp->gradient.count)
        return call_routine(nlp, OBJFUN, x, value);
    const struct sparse *c = &nlp->linear_objective, *h = &nlp->quadratic_objective;
    double sum = 0;
    for (int k = 0; k < c->count; k++)
        sum += c->values[k] * x[c->columns[k]];
    for (int k = 0; k < h->count; k++)
        sum += term(h, k, x);
    *value = sum;
    return true;
}

static bool evaluate_gradient(struct nlp *nlp, const double *x, double *dense)
{
    if (nlp->gradient.count == nlp->variable_count) /* increasing indices, so all in order */
        return call_routine(nlp, OBJGRD, x, dense);
    if (nlp->gradient.count && !call_routine(nlp, OBJGRD, x, nlp->gradient_values))
        return false;
    const struct sparse *c = &nlp->linear_objective, *h = &nlp->quadratic_objective;
    clear(dense, nlp->variable_count);
    for (int k = 0; k < nlp->gradient.count; k++)
        dense[nlp->gradient.columns[k]] = nlp->gradient_values[k];
    for (int k = 0; k < c->count; k++)
        dense[c->columns[k]] = c->values[k];
    for (int k = 0; k < h->count; k++) {
        int i = h->rows[k], j = h->columns[k];
        dense[i] += h->values[k] * x[j];
        if (i != j)
            dense[j] += h->values[k] * x[i];
    }
    return true;
}

static bool evaluate_constraints(struct nlp *nlp, const double *x, double *values)
{
    const struct sparse *jacobian = &nlp->jacobian;
    clear(values, nlp->stored_count);
    for (int k = 0; k < nlp->stored_entry_count; k++)
        values[jacobian->rows[k]] += jacobian->values[k] * x[jacobian->columns[k]];
    for (int k = 0; k < nlp->products.terms.count; k++)
        values[nlp->products.owners[k]] += term(&nlp->products.terms, k, x);
    return !nlp->nonlinear_count || call_routine(nlp, CONFUN, x, values + nlp->stored_count);
}

static bool evaluate_jacobian(struct nlp *nlp, const double *x, double *values)
{
    int linear = nlp->stored_entry_count;
    if (linear)
        memcpy(values, nlp->jacobian.values, (size_t)linear * sizeof *values);
    const struct sparse *q = &nlp->products.terms;
    for (int k = 0; k < q->count; k++) {
        values[nlp->products.by_row[k]] += q->values[k] * x[q->columns[k]];
        if (q->rows[k] != q->columns[k])
            values[nlp->products.by_column[k]] += q->values[k] * x[q->rows[k]];
    }
    return !nlp->nonlinear_count || call_routine(nlp, CONGRD, x, values + linear);
}

const double *evaluate(struct nlp *nlp, enum routine routine, const double *x)
{
    static bool (*const functions[])(struct nlp *, const double *, double *) = {
        evaluate_objective, evaluate_gradient, evaluate_constraints, evaluate_jacobian};
    struct latest *latest = &nlp->latest;
    double *const values[] = {latest->objective, latest->gradient, latest->rows, latest->jacobian};
    size_t size = (size_t)nlp->variable_count * sizeof *x;
    unsigned bit = 1u << routine;
    if (!latest->tried || memcmp(latest->x, x, size) != 0) {
        memcpy(latest->x, x, size);
        latest->tried = latest->failed = 0;
    }
    if (!(latest->tried & bit)) {
        if (is_halted(nlp))
            return NULL;
        nlp->evaluations[routine] += routine < CONFUN || row_count(nlp);
        latest->tried |= bit;
        latest->failed |= functions[routine](nlp, x, values[routine]) ? 0 : bit;
    }
    return latest->failed & bit ? NULL : values[routine];
}

bool evaluate_hessian(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                      double *values)
{
    const struct sparse *h = &nlp->quadratic_objective;
    const struct products *q = &nlp->products;
    static const double none[1]; /* Fortran wants an address even for an empty array */
    const double *weights = nlp->nonlinear_count ? lambda + nlp->stored_count : none;
    nlp->evaluations[HESS]++;
    clear(values, nlp->hessian.matrix.count);
    if (!(nlp->differences ? set_differences : add_hessians)(nlp, x, sigma, weights, values))
        return false;
    for (int k = 0; k < h->count && nlp->hessian.quadratic_slots; k++)
        values[nlp->hessian.quadratic_slots[k]] += sigma * h->values[k];
    for (int k = 0; k < q->terms.count && q->hessian_slots; k++)
        values[q->hessian_slots[k]] += lambda[q->owners[k]] * q->terms.values[k];
    return true;
}
