/* Load a program that was built as a plug-in, run it, unload it, and do it all again. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    for (int round = 0; round < 3; round++) {
        void *plugin = dlopen(argv[1], RTLD_LAZY | RTLD_LOCAL);
        int (*run)(int, char **) = plugin ? dlsym(plugin, "main") : NULL;
        if (!run || run(argc - 1, argv + 1) || dlclose(plugin))
            return printf("%s\n", dlerror());
    }
    return 0;
}
