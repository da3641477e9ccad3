/* A call through NAG's C interface, which reports by NagError in place of IFAIL. */
#ifndef C_CALL_H
#define C_CALL_H

#include "call.h"

/* It ends with a null name. */
extern const struct c_error {
    const char *name;
    int code;
} C_ERRORS[];

void c_call_begin(struct call *call);
/* Name the failure that `call_fail` has recorded. */
void c_call_name(struct call *call, const char *error);
void c_call_end(struct call *call, const char *function, NagError *fail);

#endif
