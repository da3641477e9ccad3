/* Hock and Schittkowski's problem 73 from C. See hs73.f90 for the problem.
 *
 *   cc hs73.c $(e04compat config --cflags --libs) -lm && ./a.out
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <e04compat.h>

typedef e04compat_int integer;

static const double MEAN[] = {12, 11.9, 41.8, 52.1}, VARIANCE[] = {0.28, 0.19, 20.5, 0.62};
static const double QUANTILE = 1.645;
/* The upper triangle of the constraint's Hessian, one-based. hess gives values in this order. */
static const integer IROWH[] = {1, 1, 1, 1, 2, 2, 2, 3, 3, 4};
static const integer ICOLH[] = {1, 2, 3, 4, 2, 3, 4, 3, 4, 4};

static double root(const double x[])
{
    double sum = 0;
    for (int j = 0; j < 4; j++)
        sum += VARIANCE[j] * x[j] * x[j];
    return sqrt(sum);
}

static void confun(const integer *nvar, const double x[], const integer *ncnln, double gx[],
                   integer *inform, integer iuser[], double ruser[], void **cpuser)
{
    gx[0] = -QUANTILE * root(x);
    for (int j = 0; j < *nvar; j++)
        gx[0] += MEAN[j] * x[j];
}

static void congrd(const integer *nvar, const double x[], const integer *nnzgd, double gdx[],
                   integer *inform, integer iuser[], double ruser[], void **cpuser)
{
    for (int j = 0; j < *nnzgd; j++)
        gdx[j] = MEAN[j] - QUANTILE * VARIANCE[j] * x[j] / root(x);
}

static void hess(const integer *nvar, const double x[], const integer *ncnln, const integer *idf,
                 const double *sigma, const double lambda[], const integer *nnzh, double hx[],
                 integer *inform, integer iuser[], double ruser[], void **cpuser)
{
    double r = root(x);
    for (int k = 0; k < *nnzh; k++) {
        integer i = IROWH[k] - 1, j = ICOLH[k] - 1;
        hx[k] = QUANTILE * VARIANCE[i] * (x[i] * VARIANCE[j] * x[j] / (r * r) - (i == j)) / r;
    }
}

static void set_option(void **handle, const char *setting)
{
    integer ifail = 0;
    e04zmf_(handle, setting, &ifail, strlen(setting));
}

static void show(const char *label, const double values[], int count, int stride)
{
    printf("%-10s", label);
    for (int k = 0; k < count; k++)
        printf("%14.6E", values[k * stride]);
    printf("\n");
}

int main(void)
{
    const integer n = 4, nclin = 2, nnzb = 8, ncnln = 1, idf = 1, nnzh = 10, nnzu = 14;
    const integer rows[] = {1, 1, 1, 1, 2, 2, 2, 2}, columns[] = {1, 2, 3, 4, 1, 2, 3, 4};
    const double cost[] = {24.55, 26.75, 39, 40.5}, b[] = {2.3, 5.6, 11.1, 1.3, 1, 1, 1, 1};
    const double zero[4] = {0}, none[] = {1e20, 1e20, 1e20, 1e20};
    const double linear_lower[] = {5, 1}, linear_upper[] = {1e20, 1}, protein_lower[] = {21};
    double x[] = {1, 1, 1, 1}, u[14], rinfo[32], stats[32];
    integer idlc = 0, ifail = 0; /* any failure prints its cause and stops the program */
    void *handle, *cpuser = NULL;

    e04raf_(&handle, &n, &ifail);
    e04ref_(&handle, &n, cost, &ifail);
    e04rhf_(&handle, &n, zero, none, &ifail);
    e04rjf_(&handle, &nclin, linear_lower, linear_upper, &nnzb, rows, columns, b, &idlc, &ifail);
    e04rkf_(&handle, &ncnln, protein_lower, none, &n, rows, columns, &ifail);
    e04rlf_(&handle, &idf, &nnzh, IROWH, ICOLH, &ifail);
    set_option(&handle, "Stop Tolerance 1 = 2.5e-8");
    set_option(&handle, "Print Level = 0");
    e04stf_(&handle, e04stv_, e04stw_, confun, congrd, hess, e04stu_, &n, x, &nnzu, u, rinfo, stats,
            NULL, NULL, &cpuser, &ifail);
    e04rzf_(&handle, &ifail);

    show("x", x, 4, 1);
    show("lower U", u, 7, 2);
    show("upper U", u + 1, 7, 2);
    printf("objective %15.7E\niterations%3.0f\n", rinfo[0], stats[0]);
    return 0;
}
