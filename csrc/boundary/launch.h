/* Get the right Python into the process, once. */
#ifndef LAUNCH_H
#define LAUNCH_H

#include "bridge.h"

/* Return Python's routines, or null with the cause and its cure in `cause`. */
const struct python_routines *launch_python(struct services *services, char *cause, size_t size);

#endif
