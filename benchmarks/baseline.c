/* A workload straight through Ipopt's C interface, silent and otherwise with stock options. */
#include <IpStdCInterface.h>

#include "driver.h"

static _Thread_local int iterations, inform;
#define W ((struct workload *)data)
#define REST &inform, NULL, NULL, NULL
#define AT int n, double *x, bool new_x

static bool objective(AT, double *f, void *data)
{
    W->objfun(&n, x, f, REST);
    return true;
}

static bool gradient(AT, double *g, void *data)
{
    W->objgrd(&n, x, &n, g, REST);
    return true;
}

static bool constraints(AT, int m, double *g, void *data)
{
    W->confun(&n, x, &m, g, REST);
    return true;
}

static bool jacobian(AT, int m, int count, int *rows, int *columns, double *values, void *data)
{
    if (values) {
        W->congrd(&n, x, &count, values, REST);
    } else {
        memcpy(rows, W->jacobian_rows, count * sizeof *rows);
        memcpy(columns, W->jacobian_columns, count * sizeof *rows);
    }
    return true;
}

static bool hessian(AT, double sigma, int m, double *lambda, bool new_lambda, int count, int *rows,
                    int *columns, double *values, void *data)
{
    if (values) {
        W->hess(&n, x, &m, &(int){-1}, &sigma, lambda, &count, values, REST);
    } else {
        memcpy(rows, W->columns, count * sizeof *rows);
        memcpy(columns, W->rows, count * sizeof *rows);
    }
    return true;
}

static bool progress(int mode, int iteration, double a, double b, double c, double d, double e,
                     double f, double g, double h, int trials, void *data)
{
    iterations = iteration;
    return true;
}

static struct outcome solve(struct workload *w, double *x, char **arguments)
{
    IpoptProblem problem =
        CreateIpoptProblem(w->n, w->xl, w->xu, w->m, w->gl, w->gu, w->jacobian_count,
                           w->hessian_count, 1, objective, constraints, gradient, jacobian, hessian);
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptStrOption(problem, "sb", "yes");
    SetIntermediateCallback(problem, progress);
    struct outcome outcome;
    outcome.status = IpoptSolve(problem, x, NULL, &outcome.objective, NULL, NULL, NULL, w);
    outcome.iterations = iterations;
    FreeIpoptProblem(problem);
    return outcome;
}
