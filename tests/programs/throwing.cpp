// A C++ host whose callback throws, in each situation that reaches it, and which then goes on.
#include <stdexcept>

#include "bowl.h"

int main(int argc, char **argv)
{
    void *handle = define();
    set(handle, "Print Level = 1");
    if (strcmp(argv[1], "fixed") == 0) {
        const double point[] = {0.6, 0.8};
        integer ifail = 0;
        e04rhf_(&handle, &TWO, point, point, &ifail);
    } else {
        set(handle, argv[1]);
    }
    hook = [] { throw std::runtime_error("out of range"); };
    double x[] = {1, 1}, rinfo[32], stats[32];
    integer ifail = -1, calls = 0;
    e04stf_(&handle, objfun, objgrd, confun, congrd, hess, e04stu_, &TWO, x, &ZERO, NULL, rinfo,
            stats, &calls, NULL, NULL, &ifail);
    CHECK(ifail == -99);
    hook = NULL;
    release(handle);
    solve("Print Level = 0");
    printf("done\n");
}
