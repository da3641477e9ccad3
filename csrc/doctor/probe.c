/* The program that `e04compat doctor` runs: a host that is not Python, with a small problem.
 *
 * Minimise x^2 + y^2 subject to x + y = 2.
 */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>

#include "e04compat.h"

#define ROUTINE(name) ((__typeof__(name) *)dlsym(library, #name))

int main(int argc, char **argv)
{
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library) {
        printf("The library cannot be loaded: %s\n", argc == 2 ? dlerror() : "none was named");
        return 1;
    }
    static const char quiet[] = "Print Level = 0";
    const e04compat_int none = 0, one = 1, two = 2, ones[] = {1, 1}, both[] = {1, 2};
    const double hessian[] = {2, 2}, row[] = {1, 1}, sum = 2;
    double x[] = {5, -3}, rinfo[32], stats[32];
    e04compat_int idlc = 0, ifail = 0; /* any failure prints its cause and stops */
    void *handle;

    ROUTINE(e04raf_)(&handle, &two, &ifail);
    ROUTINE(e04rff_)(&handle, &none, NULL, NULL, &two, both, both, hessian, &ifail);
    ROUTINE(e04rjf_)(&handle, &one, &sum, &sum, &two, ones, both, row, &idlc, &ifail);
    ROUTINE(e04zmf_)(&handle, quiet, &ifail, sizeof quiet - 1);
    ROUTINE(e04stf_)(&handle, NULL, NULL, NULL, NULL, NULL, NULL, &two, x, &none, NULL, rinfo,
                     stats, NULL, NULL, NULL, &ifail);
    ROUTINE(e04rzf_)(&handle, &ifail);
    printf("Test problem:     solved at (%.6f, %.6f), expected (1, 1)\n", x[0], x[1]);
    return !(fabs(x[0] - 1) < 1e-6 && fabs(x[1] - 1) < 1e-6);
}
