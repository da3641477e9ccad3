/* The solvers' libraries behave as if the process were theirs. Each stand-in here acts only during
 * our own solves, since a Python host may be using the same libraries through CasADi. */
#include "manners.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "evaluation/guard.h"

/* METIS seeds and draws from the C library's generators, which would restart the host's own
 * sequence at every solve. These give the same numbers from a state of their own. */
static _Thread_local struct {
    struct random_data linear;
    char linear_table[128];
    struct drand48_data rand48;
} generators;

static void own_srand(unsigned seed)
{
    if (is_computing())
        initstate_r(seed, generators.linear_table, sizeof generators.linear_table,
                    &generators.linear);
    else
        srand(seed);
}

static int own_rand(void)
{
    int32_t value;
    if (!is_computing())
        return rand();
    if (!generators.linear.state)
        own_srand(1);
    random_r(&generators.linear, &value);
    return value;
}

static void own_srand48(long seed)
{
    if (is_computing())
        srand48_r(seed, &generators.rand48);
    else
        srand48(seed);
}

static double own_drand48(void)
{
    double value;
    if (!is_computing())
        return drand48();
    drand48_r(&generators.rand48, &value);
    return value;
}

/* METIS answers a failed allocation with abort() and DAQP ignores it, so neither may see one. */
static void *own_malloc(size_t size)
{
    void *block = malloc(size);
    if (!block && size && is_computing())
        throw_no_memory();
    return block;
}

/* OpenBLAS tries again for ever. */
static void *own_mmap(void *place, size_t size, int access, int flags, int file, off_t offset)
{
    void *block = mmap(place, size, access, flags, file, offset);
    if (block == MAP_FAILED && !place && is_computing())
        throw_no_memory();
    return block;
}

/* gfortran's answer to an ALLOCATE that fails without STAT is to end the process. */
static void (*fortran_error)(const char *where, const char *format, ...);

static void own_fortran_error(const char *where, const char *format, ...)
{
    if (is_computing())
        throw_no_memory();
    char message[256];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    fortran_error(where, "%s", message);
}

void *manners_substitute(const char *importer, const char *name, void *original)
{
    static const struct {
        const char *library, *name;
        void *function;
    } own[] = {
        {"", "srand", own_srand},        {"", "rand", own_rand},
        {"", "srand48", own_srand48},    {"", "drand48", own_drand48},
        {"metis", "malloc", own_malloc}, {"mumps", "_gfortran_os_error_at", own_fortran_error},
        {"daqp", "malloc", own_malloc},  {"openblas", "mmap", own_mmap},
    };
    for (size_t k = 0; k < sizeof own / sizeof *own; k++) {
        if (strcmp(own[k].name, name) != 0 || !strstr(strrchr(importer, '/'), own[k].library))
            continue;
        if (own[k].function == own_fortran_error)
            fortran_error = original;
        return own[k].function;
    }
    return NULL;
}
