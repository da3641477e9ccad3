/* Find the installation from the library's own place on disk. PATH, PYTHONHOME and the
 * working folder play no part. Each output holds PATH_MAX bytes. */
#ifndef LOCATE_H
#define LOCATE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

const char *package_folder(void);
bool locate_python(char *executable, char *cause, size_t size);
bool locate_libpython(const char *executable, char *library, char *cause, size_t size);

#endif
