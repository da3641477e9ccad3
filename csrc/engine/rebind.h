#ifndef REBIND_H
#define REBIND_H

struct substitute {
    const char *name;
    void *function;
};

/* Make a library just loaded from `path`, and those it brought from the same folder, call each
 * other rather than the host's symbols of the same names. Imports named in `substitutes`,
 * which ends with a null name, are redirected too. Returns the cause of a failure, or null. */
const char *rebind(void *library, const char *path, const struct substitute *substitutes);

#endif
