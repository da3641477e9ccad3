/* A workload through e04compat. The arguments are settings, or "each" for a pattern a function. */
#include "driver.h"

static void set(void *handle, const char *setting)
{
    e04zmf_(&handle, setting, &(int){0}, strlen(setting));
}

static struct outcome solve(struct workload *w, double *x, char **arguments)
{
    int ifail = 0, *all = malloc(w->n * sizeof *all);
    for (int j = 0; j < w->n; j++)
        all[j] = j + 1;
    void *handle;
    e04raf_(&handle, &w->n, &ifail);
    e04rgf_(&handle, &w->n, all, &ifail);
    free(all);
    e04rhf_(&handle, &w->n, w->xl, w->xu, &ifail);
    e04rkf_(&handle, &w->m, w->gl, w->gu, &w->jacobian_count, w->jacobian_rows,
            w->jacobian_columns, &ifail);
    if (*arguments && strcmp(*arguments, "each") == 0) {
        arguments++;
        for (int idf = 0; idf <= w->m; idf++) {
            int start = w->starts[idf], count = w->starts[idf + 1] - start;
            e04rlf_(&handle, &idf, &count, w->rows + start, w->columns + start, &ifail);
        }
    } else {
        e04rlf_(&handle, &(int){-1}, &w->hessian_count, w->rows, w->columns, &ifail);
    }
    set(handle, "Print Level = 0");
    set(handle, "Stop Tolerance 1 = 1e-8"); /* Ipopt's own defaults, as in the baseline */
    set(handle, "Outer Iteration Limit = 3000");
    while (*arguments)
        set(handle, *arguments++);

    double rinfo[32], stats[32];
    int status = 1;
    e04stf_(&handle, w->objfun, w->objgrd, w->confun, w->congrd, w->hess, e04stu_, &w->n, x,
            &(int){0}, NULL, rinfo, stats, NULL, NULL, NULL, &status);
    e04rzf_(&handle, &ifail);
    return (struct outcome){status, (int)stats[0], rinfo[0]};
}
