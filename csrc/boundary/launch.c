#include "launch.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "host_python.h"
#include "locate.h"
#include "threads.h"

static const struct python_routines *_Atomic routines;
static int (*is_initialized)(void);
static _Atomic bool has_ended; /* for good: numpy cannot be imported into a second interpreter */

static void note_end(void)
{
    has_ended = true;
}

bool python_has_ended(void)
{
    return has_ended || (routines && !is_initialized());
}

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

bool has_room_to_launch(char *cause, size_t size)
{
    enum { MEGABYTES = 100 };
    if (routines || host_python_is_running())
        return true;
    void *room = mmap(NULL, MEGABYTES << 20, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room != MAP_FAILED)
        return munmap(room, MEGABYTES << 20), true;
    snprintf(cause, size,
             "Memory ran out: Python and numpy need %d MB of address space to start.\n"
             "Raise the limit that ulimit -v shows.",
             MEGABYTES);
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
    struct thread_setting before;
    threads_restrain(&before, !shared); /* numpy is about to load its BLAS */
    const struct python_routines *started = start(&(struct bridge_request){
        shared ? NULL : executable, package_folder(), services, note_end, cause, size});
    threads_release(&before);
    return started;
}

const struct python_routines *launch_python(struct services *services, char *cause, size_t size)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (!routines) {
        /* The thread that has the lock needs the GIL, so never wait while holding that. */
        struct released released = host_python_release();
        pthread_mutex_lock(&lock);
        if (!routines)
            routines = launch(services, cause, size);
        const struct python_routines *launched = routines;
        pthread_mutex_unlock(&lock);
        host_python_reacquire(released);
        return launched;
    }
    if (!python_has_ended())
        return routines;
    snprintf(cause, size,
             "The program has shut down the Python that e04compat was using, and e04compat cannot "
             "follow it into a new one.\nKeep Python running for as long as you use the library.");
    return NULL;
}
