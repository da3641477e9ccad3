/* Load Ipopt, and keep it away from what belongs to the host. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "ipopt.h"
#include "isolation/isolation.h"
#include "isolation/kernels.h"
#include "isolation/rebind.h"
#include "log.h"

/* METIS seeds and draws from the C library's generators, which would restart the host's own
 * sequence at every solve. These give the same numbers from a state of their own. */
static _Thread_local struct {
    struct random_data linear;
    char linear_table[128];
    struct drand48_data rand48;
} generators;

static void own_srand(unsigned seed)
{
    initstate_r(seed, generators.linear_table, sizeof generators.linear_table, &generators.linear);
}

static int own_rand(void)
{
    int32_t value;
    if (!generators.linear.state)
        own_srand(1);
    random_r(&generators.linear, &value);
    return value;
}

static void own_srand48(long seed)
{
    srand48_r(seed, &generators.rand48);
}

static double own_drand48(void)
{
    double value;
    drand48_r(&generators.rand48, &value);
    return value;
}

static void *substitute(const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } own[] = {
        {"fopen", open_for_ipopt}, {"fopen64", open_for_ipopt}, {"srand", own_srand},
        {"rand", own_rand},        {"srand48", own_srand48},    {"drand48", own_drand48},
    };
    for (size_t k = 0; k < sizeof own / sizeof *own; k++)
        if (strcmp(own[k].name, name) == 0)
            return own[k].function;
    return kernels_substitute(name);
}

void *loaded_symbol(const char *library, const char *name)
{
    void *loaded = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    return loaded ? dlsym(loaded, name) : NULL;
}

const char *ipopt_load(struct ipopt *ipopt, const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return dlerror();
    ipopt->create = dlsym(library, "CreateIpoptProblem");
    ipopt->solve = dlsym(library, "IpoptSolve");
    ipopt->set_progress = dlsym(library, "SetIntermediateCallback");
    ipopt->open_output = dlsym(library, "OpenIpoptOutputFile");
    ipopt->get_iterate = dlsym(library, "GetIpoptCurrentIterate");
    ipopt->get_violations = dlsym(library, "GetIpoptCurrentViolations");
    ipopt->destroy = dlsym(library, "FreeIpoptProblem");
    ipopt->set_text = dlsym(library, "AddIpoptStrOption");
    ipopt->set_real = dlsym(library, "AddIpoptNumOption");
    ipopt->set_integer = dlsym(library, "AddIpoptIntOption");
    return ipopt->get_iterate ? rebind(library, path, substitute) : NULL;
}
