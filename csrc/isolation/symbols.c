#include <dlfcn.h>
#include <stddef.h>

#include "isolation.h"

void *loaded_symbol(const char *library, const char *name)
{
    void *loaded = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    return loaded ? dlsym(loaded, name) : NULL;
}
