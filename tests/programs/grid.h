/* A bounded quadratic on a cubic grid: large enough for threaded kernels and for METIS. */
#include "bowl.h"

static integer solve_grid(int side, char **settings, void (*before_solving)(void))
{
    const integer n = side * side * side, strides[] = {0, 1, side, side * side};
    integer *rows = malloc(4 * n * sizeof *rows), *columns = malloc(4 * n * sizeof *rows);
    double *h = malloc(4 * n * sizeof *h), *x = calloc(n, sizeof *x), *zeros = calloc(n, sizeof *x);
    double *tens = malloc(n * sizeof *x), rinfo[32], stats[32];
    integer count = 0, ifail = 0;
    for (int k = 0; k < 4; k++)
        for (integer j = 1; j + strides[k] <= n; j++, count++)
            rows[count] = j, columns[count] = j + strides[k], h[count] = k ? -1 : 7, tens[j - 1] = 10;
    void *handle;
    e04raf_(&handle, &n, &ifail);
    e04rff_(&handle, &n, rows, h + n - 1, &count, rows, columns, h, &ifail);
    e04rhf_(&handle, &n, zeros, tens, &ifail);
    set(handle, "Print Level = 0");
    while (*settings)
        set(handle, *settings++);
    before_solving();
    ifail = -1;
    e04stf_(&handle, NULL, NULL, NULL, NULL, NULL, NULL, &n, x, &ZERO, NULL, rinfo, stats, NULL,
            NULL, NULL, &ifail);
    CHECK(ifail || fabs(x[n / 2] - 1) < 0.1);
    release(handle);
    return ifail;
}
