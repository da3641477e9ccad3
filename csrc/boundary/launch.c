#include "launch.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "host_python.h"
#include "locate.h"

static const struct python_routines *_Atomic routines;
static int (*is_initialized)(void);

/* A process holds one Python. If it is not the version we were built for, we cannot run. */
static bool has_right_version(char *cause, size_t size)
{
    const char *(*get_version)(void) = dlsym(RTLD_DEFAULT, "Py_GetVersion");
    const char *version = get_version ? get_version() : "(unknown)";
    if (strncmp(version, PYTHON_VERSION ".", sizeof PYTHON_VERSION) == 0)
        return true;
    snprintf(cause, size,
             "This program runs Python %.*s, but this e04compat was built for Python %s.\n"
             "Install e04compat with the program's Python, and load that copy.",
             (int)strcspn(version, " "), version, PYTHON_VERSION);
    return false;
}

/* Global, because numpy's extension modules take Python's symbols from the process. */
static bool load_libpython(const char *executable, char *cause, size_t size)
{
    char library[PATH_MAX];
    if (dlsym(RTLD_DEFAULT, "Py_IsInitialized"))
        return true;
    if (!locate_libpython(executable, library, cause, size))
        return false;
    if (dlopen(library, RTLD_NOW | RTLD_GLOBAL))
        return true;
    snprintf(cause, size, "Python's library cannot be loaded: %s.\nRepair that Python.", dlerror());
    return false;
}

static const struct python_routines *launch(struct services *services, char *cause, size_t size)
{
    char executable[PATH_MAX], bridge[PATH_MAX + sizeof BRIDGE_FILE];
    bool shared = host_python_is_running();
    if (!shared) {
        if (!locate_python(executable, cause, size) || !load_libpython(executable, cause, size))
            return NULL;
        host_python_rule_out();
    }
    if (!has_right_version(cause, size))
        return NULL;

    snprintf(bridge, sizeof bridge, "%s/%s", package_folder(), BRIDGE_FILE);
    void *loaded = dlopen(bridge, RTLD_NOW | RTLD_LOCAL);
    bridge_start *start = loaded ? dlsym(loaded, "e04compat_bridge_start") : NULL;
    if (!start) {
        snprintf(cause, size,
                 "Part of e04compat cannot be loaded: %s.\n"
                 "Reinstall it, and link the library where it lies rather than a copy.",
                 dlerror());
        return NULL;
    }
    is_initialized = dlsym(RTLD_DEFAULT, "Py_IsInitialized");
    services->shares_interpreter = shared;
    return start(&(struct bridge_request){shared ? NULL : executable, package_folder(), services,
                                          cause, size});
}

const struct python_routines *launch_python(struct services *services, char *cause, size_t size)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (!routines) {
        /* The thread that has the lock needs the GIL, so never wait while holding that. */
        void *released = host_python_release();
        pthread_mutex_lock(&lock);
        if (!routines)
            routines = launch(services, cause, size);
        const struct python_routines *launched = routines;
        pthread_mutex_unlock(&lock);
        host_python_reacquire(released);
        return launched;
    }
    if (is_initialized())
        return routines;
    snprintf(cause, size, "The program has shut down the Python that e04compat was using.");
    return NULL;
}
