/* The start of a correct program, to be linked to the library of the other integer width. */
#include <e04compat.h>

int main(void)
{
    e04compat_int nvar[] = {3, 3}, idxfd[] = {1, 2, 3}, ifail[] = {-1, -1};
    void *handle;
    e04raf_(&handle, nvar, ifail);
    if ((int)ifail[0] == 0) {
        ifail[0] = -1;
        e04rgf_(&handle, nvar, idxfd, ifail);
    }
    return 0;
}
