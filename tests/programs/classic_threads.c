/* E04UCA from several threads, each with its own options and with a solve inside its callback.
 * Every array has just its least length, or is null if unused. Floating-point traps are on. */
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <e04compat.h>

typedef e04compat_int integer;
#define NEW(type, count) ((type *)calloc(count, sizeof(type)))

/* The QP solver has functions of these names, and must keep to its own. */
void tic(void) { abort(); }
void add_constraint(void) { abort(); }

static void inner(const integer *n, const double x[], double *f, integer iuser[], double ruser[])
{
    *f = (x[0] - ruser[0]) * (x[0] - ruser[0]) + ruser[0] * ruser[0];
}

/* The squared distance from (iuser[0], 0), of which E04JYF finds the second term. */
static void objfun(integer *mode, const integer *n, const double x[], double *f, double g[],
                   const integer *nstate, integer iuser[], double ruser[])
{
    integer one = 1, three = 3, thirteen = 13, ifail = 0, iw[3];
    double lower, upper, y = 0, second = x[1], w[13];
    e04jyf_(&one, &one, inner, &lower, &upper, &y, f, iw, &three, w, &thirteen, NULL, &second, &ifail);
    *f += (x[0] - (double)iuser[0]) * (x[0] - (double)iuser[0]);
    if (iuser[0] % 2)
        g[0] = 2 * (x[0] - (double)iuser[0]), g[1] = 2 * x[1];
    if (!(fegetexcept() & FE_INVALID) != !iuser[1])
        abort();
}

static void *solve(void *result)
{
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    integer user[] = {(integer)*(double *)result, fegetexcept() > 0};
    integer n = 2, zero = 0, one = 1, sizes[] = {120, 610, 475, 6, 40}, ifail = 0, iter, inform;
    integer *lwsav = NEW(integer, 120), *iwsav = NEW(integer, 610), *istate = NEW(integer, 2);
    double *rwsav = NEW(double, 475), *x = NEW(double, 2), *clamda = NEW(double, 2), f;
    double *g = NEW(double, 2), *r = NEW(double, 4), lower[] = {-DBL_MAX, 1}, upper[] = {DBL_MAX, 2};
    char cwsav[80];
    e04wbf_("E04UCA", cwsav, &one, lwsav, sizes, iwsav, sizes + 1, rwsav, sizes + 2, &ifail, 6, 80);
    if (user[0] % 2 == 0)
        e04uea_("der lev 0", lwsav, iwsav, rwsav, &inform, 9);
    for (int k = 0; k < 10; k++) {
        x[0] = x[1] = k;
        e04uca_(&n, &zero, &zero, &one, &one, &n, NULL, lower, upper, e04udm_, objfun, &iter, istate,
                NULL, NULL, clamda, &f, g, r, x, NULL, sizes + 3, NULL, sizes + 4, user, NULL, lwsav,
                iwsav, rwsav, &ifail);
    }
    *(double *)result = x[0] + 100 * clamda[1] * (double)istate[1];
    void *blocks[] = {lwsav, iwsav, istate, rwsav, x, clamda, g, r};
    for (int k = 0; k < 8; k++)
        free(blocks[k]);
    return NULL;
}

int main(void)
{
    pthread_t threads[4];
    double results[] = {1, 2, 3, 4};
    for (int k = 0; k < 4; k++)
        pthread_create(&threads[k], NULL, solve, &results[k]);
    for (int k = 0; k < 4; k++)
        pthread_join(threads[k], NULL), printf("%.4f\n", results[k]);
    return 0;
}
