/* Two OpenMP threads each solve a problem large enough for a BLAS to want threads of its own. */
#include <e04compat.h>
#include <math.h>
#include <stdio.h>

enum { N = 400, COUNT = N * (N + 1) / 2 };
static int rows[COUNT], columns[COUNT];
static double values[COUNT];

int main(void)
{
    for (int i = 1, k = 0; i <= N; i++)
        for (int j = i; j <= N; j++, k++)
            rows[k] = i, columns[k] = j, values[k] = i == j ? N : sin(i * j);
#pragma omp parallel num_threads(2)
    {
        void *handle;
        int ifail = 0;
        double x[N] = {0}, rinfo[32], stats[32];
        e04raf_(&handle, &(int){N}, &ifail);
        e04rff_(&handle, &(int){1}, &(int){1}, &(double){1}, &(int){COUNT}, rows, columns, values,
                &ifail);
        e04zmf_(&handle, "Print Level = 0", &ifail, 15);
        e04stf_(&handle, e04stv_, e04stw_, e04stx_, e04sty_, e04stz_, e04stu_, &(int){N}, x,
                &(int){0}, NULL, rinfo, stats, NULL, NULL, NULL, &ifail);
        printf("%g iteration\n", stats[0]);
    }
    return 0;
}
