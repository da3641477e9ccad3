/* One run of Ipopt: its callbacks, the tests that may end it early, and its results. */
#include <math.h>
#include <string.h>
#include <time.h>

#include "evaluation/gateway.h"
#include "ipopt.h"

/* Ipopt 3.14's signatures, from IpStdCInterface.h. */
#define AT int n, double *x, bool new_x
typedef bool objective_callback(AT, double *values, void *data);
typedef bool constraint_callback(AT, int m, double *values, void *data);
typedef bool jacobian_callback(AT, int m, int count, int *rows, int *columns, double *values,
                               void *data);
typedef bool hessian_callback(AT, double sigma, int m, double *lambda, bool new_lambda, int count,
                              int *rows, int *columns, double *values, void *data);
typedef bool progress_callback(int mode, int iteration, double objective, double primal,
                               double dual, double barrier, double step_norm,
                               double regularisation, double dual_step, double primal_step,
                               int trials, void *data);
typedef void *create_function(int n, const double *x_lower, const double *x_upper, int m,
                              const double *g_lower, const double *g_upper, int jacobian_count,
                              int hessian_count, int index_base, objective_callback *,
                              constraint_callback *, objective_callback *, jacobian_callback *,
                              hessian_callback *);
typedef bool set_progress_function(void *problem, progress_callback *);
typedef int solve_function(void *problem, double *x, double *g, double *objective, double *lambda,
                           double *z_lower, double *z_upper, void *data);
typedef bool get_iterate_function(void *problem, bool scaled, int n, double *x, double *z_lower,
                                  double *z_upper, int m, double *g, double *lambda);
typedef bool get_violations_function(void *problem, bool scaled, int n, double *, double *,
                                     double *, double *, double *, int m, double *violations,
                                     double *);
enum { REGULAR_MODE = 0 };

static const double POLL_INTERVAL = 0.1;
static const double NEARLY_FEASIBLE = 1e-4; /* Ipopt's default constr_viol_tol */

#pragma GCC diagnostic ignored "-Wunused-parameter"

static int constraint_count(const struct nlp *nlp)
{
    return nlp->linear_count + nlp->nonlinear_count;
}

static struct nlp *nlp_of(void *data)
{
    return ((struct run *)data)->nlp;
}

/* Other points may be tried after a fault in a value, but not in a Jacobian or a Hessian. */
static bool halt_unless(bool evaluated, struct nlp *nlp)
{
    if (!evaluated && !is_halted(nlp))
        nlp->stop = STOPPED_BY_FAULT;
    return evaluated;
}

static bool give_structure(const struct sparse *matrix, int *rows, int *columns)
{
    for (int k = 0; k < matrix->count; k++) {
        rows[k] = matrix->rows[k];
        columns[k] = matrix->columns[k];
    }
    return true;
}

static bool on_objective(AT, double *value, void *data)
{
    return evaluate_objective(nlp_of(data), x, value);
}

static bool on_gradient(AT, double *values, void *data)
{
    return evaluate_gradient(nlp_of(data), x, values);
}

static bool on_constraints(AT, int m, double *values, void *data)
{
    return evaluate_constraints(nlp_of(data), x, values);
}

static bool on_jacobian(AT, int m, int count, int *rows, int *columns, double *values, void *data)
{
    struct nlp *nlp = nlp_of(data);
    if (!values)
        return give_structure(&nlp->jacobian, rows, columns);
    return halt_unless(evaluate_jacobian(nlp, x, values), nlp);
}

static bool on_hessian(AT, double sigma, int m, double *lambda, bool new_lambda, int count,
                       int *rows, int *columns, double *values, void *data)
{
    static const double no_multipliers[1]; /* Fortran wants an address even for an empty array */
    struct nlp *nlp = nlp_of(data);
    if (!values) /* Ipopt takes the lower triangle */
        return give_structure(&nlp->hessian.matrix, columns, rows);
    const double *weights = nlp->nonlinear_count ? lambda + nlp->linear_count : no_multipliers;
    return halt_unless(evaluate_hessian(nlp, x, sigma, weights, values), nlp);
}

/* A point and its multipliers as Ipopt gives them, laid out in the run's work space. */
struct iterate {
    double *x, *z_lower, *z_upper, *lambda;
};

static struct iterate iterate_of(const struct run *run)
{
    size_t n = (size_t)run->nlp->variable_count;
    return (struct iterate){run->work, run->work + n, run->work + 2 * n, run->work + 3 * n};
}

/* Store one row's pair of multipliers, given lower - upper. An absent bound gets exactly 0. */
static double *store_net(double *pair, double net, double lower, double upper)
{
    pair[0] = net > 0 && isfinite(lower) ? net : 0;
    pair[1] = net < 0 && isfinite(upper) ? -net : 0;
    return pair + 2;
}

/* When it maximises, Ipopt reports every multiplier with the opposite sign. */
static void store_multipliers(const struct run *run, struct iterate at)
{
    const struct nlp *nlp = run->nlp;
    int n = nlp->variable_count;
    double *pair = run->multipliers;
    for (int j = 0; j < n && run->has_bound_multipliers; j++) {
        if (nlp->lower[j] == nlp->upper[j]) {
            double net = run->sense * (at.z_lower[j] - at.z_upper[j]);
            pair = store_net(pair, net, nlp->lower[j], nlp->upper[j]);
        } else {
            *pair++ = fabs(at.z_lower[j]);
            *pair++ = fabs(at.z_upper[j]);
        }
    }
    for (int i = 0; i < constraint_count(nlp); i++)
        pair = store_net(pair, -run->sense * at.lambda[i], nlp->lower[n + i], nlp->upper[n + i]);
}

static bool monitor_agrees(struct run *run, const double *rinfo)
{
    struct nlp *nlp = run->nlp;
    struct iterate at = iterate_of(run);
    if (!((get_iterate_function *)run->ipopt->get_iterate)(run->problem, false,
                                                           nlp->variable_count, at.x, at.z_lower,
                                                           at.z_upper, constraint_count(nlp), NULL,
                                                           at.lambda)
        || is_halted(nlp))
        return true;
    for (int j = 0; j < nlp->variable_count; j++)
        at.x[j] = fmin(nlp->upper[j], fmax(nlp->lower[j], at.x[j]));
    store_multipliers(run, at);
    double stats[MONITOR_ARRAY_LENGTH] = {run->iterations, 0, (double)run->trial_steps};
    return call_monitor(nlp, at.x, run->multiplier_count, run->multipliers, rinfo, stats);
}

static bool is_feasible(const struct run *run, double tolerance)
{
    int m = constraint_count(run->nlp);
    double *violations = iterate_of(run).lambda;
    if (!((get_violations_function *)run->ipopt->get_violations)(run->problem, false,
                                                                 run->nlp->variable_count, NULL,
                                                                 NULL, NULL, NULL, NULL, m,
                                                                 violations, NULL))
        return false;
    for (int i = 0; i < m; i++)
        if (!(violations[i] <= tolerance))
            return false;
    return true;
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static enum stop reason_to_stop(struct run *run, bool is_new, const double *rinfo)
{
    if (is_new && run->nlp->caller.routines[MON] && !monitor_agrees(run, rinfo))
        return STOPPED_BY_MONITOR;
    if (run->feasibility_tolerance > 0 && is_feasible(run, run->feasibility_tolerance))
        return STOPPED_FEASIBLE;
    if (run->sense * rinfo[0] <= -run->unbounded_objective && is_feasible(run, NEARLY_FEASIBLE))
        return STOPPED_UNBOUNDED;
    double now = seconds();
    if (run->poll && now - run->polled > POLL_INTERVAL) {
        run->polled = now;
        run->poll();
    }
    return now - run->started > run->seconds_allowed ? STOPPED_AT_TIME_LIMIT : NOT_STOPPED;
}

static bool on_progress(int mode, int iteration, double objective, double primal, double dual,
                        double barrier, double step_norm, double regularisation, double dual_step,
                        double primal_step, int trials, void *data)
{
    struct run *run = data;
    struct nlp *nlp = run->nlp;
    if (nlp->stop != NOT_STOPPED)
        return false;
    /* An iteration is reported twice when Ipopt enters or leaves its restoration phase. */
    bool is_new = iteration > run->iterations;
    if (is_new) {
        run->iterations = iteration;
        run->trial_steps += trials;
    }
    if (mode == REGULAR_MODE)
        nlp->fault.occurred = false;
    const double rinfo[MONITOR_ARRAY_LENGTH] = {objective, primal,         dual,      barrier,
                                                step_norm, regularisation, dual_step, primal_step};
    enum stop reason = reason_to_stop(run, is_new, rinfo);
    if (nlp->stop == NOT_STOPPED)
        nlp->stop = reason;
    return nlp->stop == NOT_STOPPED;
}

bool run_create(struct run *run)
{
    const struct nlp *nlp = run->nlp;
    int n = nlp->variable_count;
    run->problem = ((create_function *)run->ipopt->create)(
        n, nlp->lower, nlp->upper, constraint_count(nlp), nlp->lower + n, nlp->upper + n,
        nlp->jacobian.count, nlp->hessian.matrix.count, 0, on_objective, on_constraints,
        on_gradient, on_jacobian, on_hessian);
    return run->problem
           && ((set_progress_function *)run->ipopt->set_progress)(run->problem, on_progress);
}

void run_apply_print_level(struct run *run)
{
    /* Given no start point, Ipopt reads its options and goes no further. */
    ((solve_function *)run->ipopt->solve)(run->problem, NULL, NULL, NULL, NULL, NULL, NULL, run);
}

int run_solve(struct run *run)
{
    struct iterate at = iterate_of(run);
    run->iterations = -1;
    run->started = run->polled = seconds();
    int status = ((solve_function *)run->ipopt->solve)(run->problem, run->x, NULL, &run->objective,
                                                       at.lambda, at.z_lower, at.z_upper, run);
    /* Ipopt catches a C++ exception from a callback, which has then skipped our way back in. */
    host_resume((struct host_state *)run->nlp->caller.host_state);
    store_multipliers(run, at);
    return status;
}
