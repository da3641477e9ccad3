#include "differences.h"

#include <math.h>
#include <string.h>

static const double ROOT_EPSILON = 0x1p-26;
/* Functions such as x log x bend on the scale of the distance to a bound, so the step shrinks
 * with that distance, down to this fraction. Below it rounding would swamp the difference. */
static const double SMALLEST_SCALE = 1e-4;

static bool lagrangian_gradient(struct nlp *nlp, const double *x, double sigma,
                                const double *lambda, double *gradient)
{
    memset(gradient, 0, (size_t)nlp->variable_count * sizeof *gradient);
    if (nlp->gradient.count) {
        nlp->evaluations[OBJGRD]++;
        if (!call_routine(nlp, OBJGRD, x, nlp->gradient_values))
            return false;
        for (int k = 0; k < nlp->gradient.count; k++)
            gradient[nlp->gradient.columns[k]] = sigma * nlp->gradient_values[k];
    }
    if (nlp->nonlinear_count) {
        double *jacobian = nlp->differences->jacobian;
        nlp->evaluations[CONGRD]++;
        if (!call_routine(nlp, CONGRD, x, jacobian))
            return false;
        const int *rows = nlp->jacobian.rows + nlp->linear_entry_count;
        const int *columns = nlp->jacobian.columns + nlp->linear_entry_count;
        for (int k = 0; k < nlp->nonlinear_entry_count; k++)
            gradient[columns[k]] += lambda[rows[k] - nlp->linear_count] * jacobian[k];
    }
    return true;
}

/* A point near x within its bounds: in the given direction if there is room, else the roomier. */
static double stepped(double x, double lower, double upper, double direction)
{
    double below = x - lower, above = upper - x;
    double scale = fmin(1, fmax(SMALLEST_SCALE, fmin(below, above)));
    double step = ROOT_EPSILON * fmax(fabs(x), scale);
    if (step > (direction > 0 ? above : below))
        direction = above >= below ? 1 : -1;
    return fmin(upper, fmax(lower, x + direction * step));
}

static bool probe(struct nlp *nlp, int colour, double direction, double sigma,
                  const double *lambda)
{
    const struct differences *plan = nlp->differences;
    for (int j = 0; j < nlp->variable_count; j++)
        plan->point[j] = plan->colours[j] != colour
                             ? plan->base[j]
                             : stepped(plan->base[j], nlp->lower[j], nlp->upper[j], direction);
    return lagrangian_gradient(nlp, plan->point, sigma, lambda, plan->gradient);
}

bool add_differences(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                     double *values)
{
    const struct differences *plan = nlp->differences;
    /* The solver's iterates may lie just outside the bounds. */
    for (int j = 0; j < nlp->variable_count; j++)
        plan->base[j] = fmin(nlp->upper[j], fmax(nlp->lower[j], x[j]));
    if (!lagrangian_gradient(nlp, plan->base, sigma, lambda, plan->base_gradient)) {
        /* A function may be singular on its bound, and fine at the iterate. */
        memcpy(plan->base, x, (size_t)nlp->variable_count * sizeof *x);
        if (!lagrangian_gradient(nlp, plan->base, sigma, lambda, plan->base_gradient))
            return false;
    }
    for (int colour = 0; colour < plan->colour_count; colour++) {
        if (!probe(nlp, colour, 1, sigma, lambda) && !probe(nlp, colour, -1, sigma, lambda))
            return false;
        for (int64_t k = plan->starts[colour]; k < plan->starts[colour + 1]; k++) {
            int i = plan->rows[k], j = plan->columns[k];
            values[plan->slots[k]] +=
                (plan->gradient[i] - plan->base_gradient[i]) / (plan->point[j] - plan->base[j]);
        }
    }
    return true;
}
