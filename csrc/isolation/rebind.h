#ifndef REBIND_H
#define REBIND_H

/* Returns what is to stand in for `original`, which the library at `importer` imports, or null. */
typedef void *substitution(const char *importer, const char *name, void *original);

/* Make a library just loaded from `path`, and those it brought from the same folder, call each
 * other rather than the host's symbols of the same names. `substitute` is asked about every import,
 * and about a library's calls to its own `intercepted`. Returns the cause of a failure, or null. */
const char *rebind(void *library, const char *path, substitution *substitute,
                   const char *intercepted);

#endif
