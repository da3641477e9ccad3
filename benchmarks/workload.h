/* What the two drivers share. Each is run as
 *     driver PROBLEM EXTENT REPEATS [ARGUMENT ...]
 * and prints its last status, iterations and objective, the solves' seconds and the peak bytes. */
#include <e04compat.h>

#include "meters.h"

struct workload {
    int n, m, jacobian_count, hessian_count;
    double *x, *xl, *xu, *gl, *gu;
    int *jacobian_rows, *jacobian_columns, *rows, *columns, *starts;
    e04compat_objfun *objfun;
    e04compat_objgrd *objgrd;
    e04compat_confun *confun;
    e04compat_congrd *congrd;
    e04compat_hess *hess;
};

enum { HS71 = 3 };

struct outcome {
    int status, iterations;
    double objective;
};

void workload_create(int number, int extent, struct workload *w);
static struct outcome solve(struct workload *w, double *x, char **arguments);

int main(int argc, char **argv)
{
    struct workload w;
    struct outcome outcome = {0};
    /* A tiny solve first, so that loading libraries and starting Python are not timed. */
    workload_create(HS71, 0, &w);
    solve(&w, w.x, argv + argc);

    workload_create(atoi(argv[1]), atoi(argv[2]), &w);
    double *x = malloc(w.n * sizeof *x);
    double started = seconds();
    for (int repeats = atoi(argv[3]); repeats > 0; repeats--)
        outcome = solve(&w, memcpy(x, w.x, w.n * sizeof *x), argv + 4);
    printf("%d %d %.15e %g %g\n", outcome.status, outcome.iterations, outcome.objective,
           seconds() - started, status_bytes("VmHWM:"));
    return 0;
}
