/* Get the right Python into the process, once. */
#ifndef LAUNCH_H
#define LAUNCH_H

#include "bridge.h"

/* Ask first: numpy's BLAS ends the process if it finds no room as it loads. */
bool has_room_to_launch(char *cause, size_t size);
/* Return Python's routines, or null with the cause and its cure in `cause`. */
const struct python_routines *launch_python(struct services *services, char *cause, size_t size);
/* Whether the host has shut down the Python in use, and every problem with it. */
bool python_has_ended(void);

#endif
