/* Load Ipopt, and keep it away from what belongs to the host. */
#include <dlfcn.h>
#include <stdlib.h>

#include "engine.h"
#include "log.h"
#include "rebind.h"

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

static const struct substitute SUBSTITUTES[] = {
    {"fopen", open_for_ipopt}, {"fopen64", open_for_ipopt}, {"srand", own_srand},
    {"rand", own_rand},        {"srand48", own_srand48},    {"drand48", own_drand48},
    {NULL, NULL},
};

void *ipopt_symbol(const struct ipopt *ipopt, const char *name)
{
    return dlsym(ipopt->library, name);
}

const char *ipopt_load(struct ipopt *ipopt, const char *path)
{
    ipopt->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!ipopt->library)
        return dlerror();
    ipopt->create = ipopt_symbol(ipopt, "CreateIpoptProblem");
    ipopt->solve = ipopt_symbol(ipopt, "IpoptSolve");
    ipopt->set_progress = ipopt_symbol(ipopt, "SetIntermediateCallback");
    ipopt->open_output = ipopt_symbol(ipopt, "OpenIpoptOutputFile");
    ipopt->get_iterate = ipopt_symbol(ipopt, "GetIpoptCurrentIterate");
    ipopt->get_violations = ipopt_symbol(ipopt, "GetIpoptCurrentViolations");
    ipopt->destroy = ipopt_symbol(ipopt, "FreeIpoptProblem");
    ipopt->set_text = ipopt_symbol(ipopt, "AddIpoptStrOption");
    ipopt->set_real = ipopt_symbol(ipopt, "AddIpoptNumOption");
    ipopt->set_integer = ipopt_symbol(ipopt, "AddIpoptIntOption");
    return ipopt->get_iterate ? rebind(ipopt->library, path, SUBSTITUTES) : NULL;
}
