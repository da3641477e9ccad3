/* A variable's step follows its own scale: how far it must move to change its derivative by the
 * size of that derivative's terms. That is |x| for a lifetime of 3e-9 seconds, but stays large for
 * a variable that merely passes through zero. Each Hessian gives the scales for the next. */
#include "differences.h"

#include <math.h>
#include <string.h>

/* The roots of the two precisions. Were they powers of two, exact results would look single. */
static const double DOUBLE_STEP = 1.5e-8, SINGLE_STEP = 3.5e-4;
/* A scale shrinks no further than to this fraction. Terms that cancel do not show in it, and
 * below that their rounding would swamp the difference. */
static const double SMALLEST_SCALE = 1e-4;

/* One Hessian in the making. */
struct estimate {
    struct nlp *nlp;
    double sigma;
    const double *lambda;
    bool looks_single;
};

static bool call(struct estimate *estimate, enum routine routine, const double *x, double *values,
                 int count)
{
    estimate->nlp->evaluations[routine]++;
    if (!call_routine(estimate->nlp, routine, x, values))
        return false;
    for (int k = 0; k < count && estimate->looks_single; k++)
        estimate->looks_single = values[k] == (float)values[k];
    return true;
}

static bool lagrangian_gradient(struct estimate *estimate, const double *x, double *gradient)
{
    struct nlp *nlp = estimate->nlp;
    memset(gradient, 0, (size_t)nlp->variable_count * sizeof *gradient);
    if (nlp->gradient.count) {
        if (!call(estimate, OBJGRD, x, nlp->gradient_values, nlp->gradient.count))
            return false;
        for (int k = 0; k < nlp->gradient.count; k++)
            gradient[nlp->gradient.columns[k]] = estimate->sigma * nlp->gradient_values[k];
    }
    if (nlp->nonlinear_count) {
        double *jacobian = nlp->differences->jacobian;
        if (!call(estimate, CONGRD, x, jacobian, nlp->nonlinear_entry_count))
            return false;
        const int *rows = nlp->jacobian.rows + nlp->stored_entry_count;
        const int *columns = nlp->jacobian.columns + nlp->stored_entry_count;
        for (int k = 0; k < nlp->nonlinear_entry_count; k++)
            gradient[columns[k]] += estimate->lambda[rows[k] - nlp->stored_count] * jacobian[k];
    }
    return true;
}

/* A value near variable j's within its bounds: in the given direction if there is room. */
static double stepped(const struct nlp *nlp, int j, double direction)
{
    const struct differences *plan = nlp->differences;
    double x = plan->base[j], below = x - nlp->lower[j], above = nlp->upper[j] - x;
    /* Functions such as x log x bend on the scale of the distance to a bound. */
    double scale = fmin(plan->scales[j], fmax(SMALLEST_SCALE, fmin(below, above)));
    double step = (plan->is_single ? SINGLE_STEP : DOUBLE_STEP) * fmax(fabs(x), scale);
    if (step > (direction > 0 ? above : below))
        direction = above >= below ? 1 : -1;
    return fmin(nlp->upper[j], fmax(nlp->lower[j], x + direction * step));
}

static bool probe(struct estimate *estimate, int colour, double direction)
{
    const struct nlp *nlp = estimate->nlp;
    const struct differences *plan = nlp->differences;
    for (int j = 0; j < nlp->variable_count; j++)
        plan->point[j] = plan->colours[j] == colour ? stepped(nlp, j, direction) : plan->base[j];
    return lagrangian_gradient(estimate, plan->point, plan->gradient);
}

static bool difference(struct estimate *estimate, double *values)
{
    const struct differences *plan = estimate->nlp->differences;
    for (int j = 0; j < estimate->nlp->variable_count; j++) {
        plan->terms[j] = fabs(plan->base_gradient[j]);
        plan->diagonal[j] = 0;
    }
    for (int colour = 0; colour < plan->colour_count; colour++) {
        if (!probe(estimate, colour, 1) && !probe(estimate, colour, -1))
            return false;
        for (int64_t k = plan->starts[colour]; k < plan->starts[colour + 1]; k++) {
            int i = plan->rows[k], j = plan->columns[k];
            double value = values[plan->slots[k]] =
                (plan->gradient[i] - plan->base_gradient[i]) / (plan->point[j] - plan->base[j]);
            plan->terms[i] += fabs(value * plan->base[j]);
            if (i == j)
                plan->diagonal[j] = fabs(value);
            else
                plan->terms[j] += fabs(value * plan->base[i]);
        }
    }
    return true;
}

/* Returns whether some step was so short that rounding has spoilt its differences. */
static bool learn_scales(const struct differences *plan, int count)
{
    bool is_spoilt = false;
    for (int j = 0; j < count; j++) {
        double scale = plan->terms[j] / plan->diagonal[j];
        scale = scale > 1e-100 && scale < 1 ? scale : 1;
        is_spoilt |= plan->colours[j] >= 0
                     && 0.1 * SMALLEST_SCALE * scale > fmax(fabs(plan->base[j]), plan->scales[j]);
        plan->largest_scales[j] = fmax(plan->largest_scales[j], scale);
        plan->scales[j] = fmax(scale, SMALLEST_SCALE * plan->largest_scales[j]);
    }
    return is_spoilt;
}

bool set_differences(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                     double *values)
{
    struct differences *plan = nlp->differences;
    struct estimate estimate = {nlp, sigma, lambda, true};
    int n = nlp->variable_count;
    /* The solver's iterates may lie just outside the bounds. */
    for (int j = 0; j < n; j++)
        plan->base[j] = fmin(nlp->upper[j], fmax(nlp->lower[j], x[j]));
    if (!lagrangian_gradient(&estimate, plan->base, plan->base_gradient)) {
        /* A function may be singular on its bound, and fine at the iterate. */
        memcpy(plan->base, x, (size_t)n * sizeof *x);
        if (!lagrangian_gradient(&estimate, plan->base, plan->base_gradient))
            return false;
    }
    for (int j = 0; j < n && !plan->has_scales; j++) {
        plan->scales[j] = fabs(x[j]) > 1e-100 ? fmin(fabs(x[j]), 1) : 1;
        plan->largest_scales[j] = 0;
    }
    plan->has_scales = true;
    if (!difference(&estimate, values))
        return false;
    bool was_single = plan->is_single;
    plan->is_single = estimate.looks_single;
    if ((plan->is_single && !was_single) || learn_scales(plan, n))
        return difference(&estimate, values);
    return true;
}
