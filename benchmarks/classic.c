/* A workload through E04UCF. In place of iterations it reports the calls of OBJFUN. */
#include "driver.h"

static int calls;

static void objfun(int *mode, const int *n, const double x[], double *f, double g[],
                   const int *nstate, int iuser[], double ruser[])
{
    calls++;
    workload.objfun(n, x, f, mode, NULL, NULL, NULL);
    workload.objgrd(n, x, n, g, mode, NULL, NULL, NULL);
}

static void confun(int *mode, const int *m, const int *n, const int *ldcj, const int needc[],
                   const double x[], double c[], double cjac[], const int *nstate, int iuser[],
                   double values[])
{
    const struct workload *w = &workload;
    w->confun(n, x, m, c, mode, NULL, NULL, NULL);
    w->congrd(n, x, &w->jacobian_count, values, mode, NULL, NULL, NULL);
    for (int k = 0; k < w->jacobian_count; k++)
        cjac[w->jacobian_rows[k] - 1 + *ldcj * (w->jacobian_columns[k] - 1)] = values[k];
}

static struct outcome solve(struct workload *w, double *x, char **arguments)
{
    const char *options[] = {"Nolist", "Print Level 0", "Major Iteration Limit 1000"};
    for (int k = 0; k < 3; k++)
        e04uef_(options[k], strlen(options[k]));
    int n = w->n, m = w->m, enough = 1 << 30, iterations, status = 1, istate[n + m];
    double lower[n + m], upper[n + m], clamda[n + m], c[m], g[n], values[w->jacobian_count], f;
    double *cjac = calloc(m * n, sizeof *cjac), *r = malloc(n * n * sizeof *r);
    for (int k = 0; k < n + m; k++) {
        lower[k] = k < n ? w->xl[k] : w->gl[k - n];
        upper[k] = k < n ? w->xu[k] : w->gu[k - n];
    }
    calls = 0;
    e04ucf_(&n, &(int){0}, &m, &(int){1}, &m, &n, NULL, lower, upper, confun, objfun, &iterations,
            istate, c, cjac, clamda, &f, g, r, x, NULL, &enough, NULL, &enough, NULL, values, &status);
    free(cjac);
    free(r);
    return (struct outcome){status, calls, f};
}
