/* A small problem for the C and C++ hosts: the point of the unit circle nearest to (3, 4).
 * The first trial point is refused, so that Ipopt also throws and catches an exception. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <e04compat.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (printf("line %d: %s\n", __LINE__, #condition), exit(2)))

typedef e04compat_int integer;
#define POINT const integer *n, const double x[]
#define REST integer *inform, integer iuser[], double ruser[], void **cpuser

static void (*hook)(void);

static void objfun(POINT, double *f, REST)
{
    if (hook)
        hook();
    *f = (x[0] - 3) * (x[0] - 3) + (x[1] - 4) * (x[1] - 4);
    *inform = ++iuser[0] == 2 ? -1 : 0;
}

static void objgrd(POINT, const integer *count, double g[], REST)
{
    g[0] = 2 * (x[0] - 3), g[1] = 2 * (x[1] - 4);
}

static void confun(POINT, const integer *count, double g[], REST)
{
    g[0] = x[0] * x[0] + x[1] * x[1];
}

static void congrd(POINT, const integer *count, double g[], REST)
{
    g[0] = 2 * x[0], g[1] = 2 * x[1];
}

static void hess(POINT, const integer *m, const integer *idf, const double *sigma,
                 const double lambda[], const integer *count, double h[], REST)
{
    h[0] = h[1] = 2;
}

static const integer ZERO = 0, ONE = 1, TWO = 2, ONES[] = {1, 1}, BOTH[] = {1, 2};

static void set(void *handle, const char *setting)
{
    integer ifail = 0;
    e04zmf_(&handle, setting, &ifail, strlen(setting));
}

static void *define(void)
{
    const double radius = 1;
    integer ifail = 0;
    void *handle;
    e04raf_(&handle, &TWO, &ifail);
    e04rgf_(&handle, &TWO, BOTH, &ifail);
    e04rkf_(&handle, &ONE, &radius, &radius, &TWO, ONES, BOTH, &ifail);
    e04rlf_(&handle, &ZERO, &TWO, BOTH, BOTH, &ifail);
    e04rlf_(&handle, &ONE, &TWO, BOTH, BOTH, &ifail);
    set(handle, "Print Level = 0");
    return handle;
}

static integer solve_with(void *handle, e04compat_congrd *jacobian)
{
    const integer nnzu = 2;
    double x[] = {1, 1}, u[2], rinfo[32], stats[32];
    integer ifail = -1, calls = 0;
    e04stf_(&handle, objfun, objgrd, confun, jacobian, hess, e04stu_, &TWO, x, &nnzu, u, rinfo,
            stats, &calls, NULL, NULL, &ifail);
    CHECK(ifail || (fabs(x[0] - 0.6) < 1e-6 && fabs(u[1] - 4) < 1e-5 && fabs(rinfo[0] - 16) < 1e-5));
    return ifail;
}

static void release(void *handle)
{
    integer ifail = 0;
    e04rzf_(&handle, &ifail);
}

/* Solve, after applying one setting, and free the handle. */
static void solve(const char *setting)
{
    void *handle = define();
    set(handle, setting);
    CHECK(solve_with(handle, congrd) == 0);
    release(handle);
}
