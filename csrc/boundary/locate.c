#include "locate.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PYTHON_NAME "python" PYTHON_VERSION
#define LIBPYTHON_NAME "lib" PYTHON_NAME ".so.1.0"

static char package[PATH_MAX];

static void go_up(char *path, int levels)
{
    for (char *slash; levels > 0 && (slash = strrchr(path, '/')); levels--)
        *slash = '\0';
}

/* Join `name` to the folder `levels` above `path`, and say whether that file exists. */
static bool find_above(char *found, const char *path, int levels, const char *name)
{
    strcpy(found, path);
    go_up(found, levels);
    size_t length = strlen(found);
    size_t room = PATH_MAX - length;
    return (size_t)snprintf(found + length, room, "/%s", name) < room && access(found, F_OK) == 0;
}

/* At load time, because a relative path means nothing once the host has changed folder.
 * An installer may have linked each file from its cache, which has no Python above it. So links
 * are followed one at a time, and only until the library is found to lie in its package. */
__attribute__((constructor)) static void remember_package_folder(void)
{
    Dl_info library;
    char path[PATH_MAX], next[PATH_MAX], target[PATH_MAX];
    if (!dladdr(package, &library) || strlen(library.dli_fname) + 2 >= PATH_MAX)
        return;
    strcat(strcpy(path, *library.dli_fname == '/' ? "" : "./"), library.dli_fname);
    for (int links = 0; links < 40; links++) {
        /* <package>/lib/libe04compat.so */
        if (!find_above(next, path, 1, "..") || !realpath(next, package)
            || find_above(next, package, 0, BRIDGE_FILE))
            return;
        ssize_t length = readlink(path, target, sizeof target - 1);
        if (length < 0)
            return;
        target[length] = '\0';
        if (*target != '/' && !find_above(next, path, 1, target))
            return;
        strcpy(path, *target == '/' ? target : next);
    }
}

const char *package_folder(void)
{
    return package;
}

bool locate_python(char *executable, char *cause, size_t size)
{
    const char *chosen = secure_getenv("E04COMPAT_PYTHON");
    if (chosen && *chosen) {
        if (*chosen == '/' && strlen(chosen) < PATH_MAX && access(chosen, X_OK) == 0)
            return strcpy(executable, chosen);
        snprintf(cause, size,
                 "E04COMPAT_PYTHON = %s is not the absolute path of a program.\n"
                 "Point it at a Python %s, or unset it.",
                 chosen, PYTHON_VERSION);
        return false;
    }
    /* <prefix>/lib/python3.N/site-packages/e04compat. A --user or --target installation has
     * no Python above it, and takes the one that built it. */
    if (find_above(executable, package, 4, "bin/" PYTHON_NAME)
        || find_above(executable, package, 4, "bin/python"))
        return true;
    if (access(BUILDING_PYTHON, X_OK) == 0)
        return strcpy(executable, BUILDING_PYTHON);
    snprintf(cause, size, "No Python %s belongs to %.1000s.\nName one in E04COMPAT_PYTHON.",
             PYTHON_VERSION, package);
    return false;
}

/* A venv made with --copies has no link to its base, only a line in pyvenv.cfg. */
static void follow_venv(char *executable)
{
    char path[PATH_MAX], line[PATH_MAX];
    FILE *file = find_above(path, executable, 2, "pyvenv.cfg") ? fopen(path, "re") : NULL;
    if (!file)
        return;
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\r\n")] = '\0';
        if (strncmp(line, "home = ", 7) == 0 && find_above(path, line + 7, 0, PYTHON_NAME))
            strcpy(executable, path);
    }
    fclose(file);
}

bool locate_libpython(const char *executable, char *library, char *cause, size_t size)
{
    static const char *const places[] = {"lib/" LIBPYTHON_NAME, "lib64/" LIBPYTHON_NAME,
                                         "lib/" MULTIARCH "/" LIBPYTHON_NAME};
    char base[PATH_MAX], real[PATH_MAX];
    if (!realpath(executable, base))
        strcpy(base, executable);
    follow_venv(base);
    if (realpath(base, real))
        for (size_t k = 0; k < sizeof places / sizeof *places; k++)
            if (find_above(library, real, 2, places[k]))
                return true;
    snprintf(cause, size,
             "The Python %s has no %s.\nInstall it (on Debian: apt-get install lib%s), or use a "
             "Python %s built with --enable-shared.",
             executable, LIBPYTHON_NAME, PYTHON_NAME, PYTHON_VERSION);
    return false;
}
