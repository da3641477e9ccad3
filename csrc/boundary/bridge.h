/* The bridge is the one shared object that needs Python's symbols. The library loads it
 * once those are in the process, and so links into programs that know nothing of Python. */
#ifndef BRIDGE_H
#define BRIDGE_H

#include "services.h"

struct python_routines;

struct bridge_request {
    const char *executable; /* the Python to start, or null to share the running one */
    const char *package;    /* the folder of the e04compat package */
    const struct services *services;
    void (*at_end)(void); /* to be called when that Python shuts down */
    char *cause; /* receives the reason for a failure */
    size_t cause_size;
};

/* Bring Python up and return its routines, or null. Calls must not overlap. */
typedef const struct python_routines *bridge_start(const struct bridge_request *request);

/* Run cffi's start-up. Generated. */
const struct python_routines *bridge_attach(const struct services *services);

#endif
