#ifndef DUMMIES_H
#define DUMMIES_H

#include <stdint.h>

/* Return a callback's address, or zero if it is one of E04STU to E04STZ. */
uintptr_t unless_dummy(uintptr_t routine);

#endif
