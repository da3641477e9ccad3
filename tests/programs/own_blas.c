/* A host that links the system's OpenBLAS, and has chosen its number of threads. */
#include "bowl.h"

double ddot_(const int *n, const double *x, const int *incx, const double *y, const int *incy);
void openblas_set_num_threads(int);
int openblas_get_num_threads(void);

static void use_blas(void)
{
    const double x[] = {3, 4};
    CHECK(ddot_(&TWO, x, &ONE, x, &ONE) == 25 && openblas_get_num_threads() == 2);
}

int main(void)
{
    openblas_set_num_threads(2);
    hook = use_blas;
    solve("Hessian Mode = Approximate");
    use_blas();
    printf("done\n");
}
