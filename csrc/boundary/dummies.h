#ifndef DUMMIES_H
#define DUMMIES_H

#include <stdint.h>

/* Return a callback's address, or zero if it is a dummy routine. */
uintptr_t unless_dummy(uintptr_t routine);

#endif
