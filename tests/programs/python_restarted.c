/* A host that embeds Python, shuts it down and starts it again, as plug-in hosts do. */
#include <Python.h>

#include "bowl.h"

int main(void)
{
    Py_Initialize();
    solve("Print Level = 0");
    void *old = define(), *new = NULL;
    Py_Finalize();
    Py_Initialize();
    integer ifail = -1;
    e04raf_(&new, &TWO, &ifail);
    CHECK(ifail == -99);
    release(old);
    printf("done\n");
}
