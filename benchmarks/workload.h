/* A problem, as both drivers and Python take it. */
#include <e04compat.h>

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

void workload_create(int number, int extent, struct workload *w); /* in workloads.f90 */
void workload_read(const char *path, struct workload *w);
