/* One call of an exported routine, from guarding the host to acting on IFAIL. */
#ifndef CALL_H
#define CALL_H

#pragma GCC visibility push(default)
#include "nag.h"
#pragma GCC visibility pop

#include "host_state.h"

#define ALSO_WITHOUT_UNDERSCORE(name) \
    extern __typeof__(name##_) name __attribute__((alias(#name "_")))

enum { IFAIL_UNEXPECTED = -99, IFAIL_NO_MEMORY = -999, MESSAGE_SIZE = 2048 };

struct call {
    int code;
    bool interrupted, is_c;
    char c_error[32]; /* the name of the code in the C interface */
    const struct python_routines *python;
    struct call *outer; /* the call whose callback made this one */
    struct host_state host;
    char message[MESSAGE_SIZE];
};

void call_begin(struct call *call);
/* Give the thread back to the host. */
void call_leave(struct call *call);
/* Report a failure as the entry value of IFAIL asks, and store the exit value. */
void call_end(struct call *call, const char *routine, e04compat_int *ifail);
void call_fail(struct call *call, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These two record a failure when they return false. */
bool call_has(struct call *call, const void *argument, const char *name);
bool call_reaches_python(struct call *call);
/* True, with the handle cleared, if its problem has already gone with Python. A destructor that
 * runs as the program ends may well come that late. */
bool is_freed_with_python(void **handle);

/* Compilers pass a string's length in 32 or 64 bits; the low half is right for both. */
static inline int string_length(size_t hidden)
{
    return (int32_t)hidden > 0 ? (int32_t)hidden : 0;
}

#endif
