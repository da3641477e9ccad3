#include "c_call.h"

#include <string.h>

#include "output.h"

void c_call_begin(struct call *call)
{
    call_begin(call);
    call->is_c = true;
}

void c_call_name(struct call *call, const char *error)
{
    snprintf(call->c_error, sizeof call->c_error, "%s", error);
}

static const char *error_of(const struct call *call)
{
    if (!call->code)
        return "NE_NOERROR";
    if (*call->c_error)
        return call->c_error;
    return call->code == IFAIL_NO_MEMORY ? "NE_ALLOC_FAIL" : "NE_INTERNAL_ERROR";
}

void c_call_end(struct call *call, const char *function, NagError *fail)
{
    const char *error = error_of(call), *cause = call->code ? call->message : "No error";
    bool is_reported = call->code && !call->interrupted;
    if (is_reported && (!fail || fail->print)) {
        fflush(stdout);
        fprintf(stderr, "%s: %s:\n  %s\n", function, error, cause);
    }
    if (fail) {
        fail->code = x04ncc(error);
        fail->errnum = call->code;
        snprintf(fail->message, sizeof fail->message, "%s:\n  %.470s", error, cause);
    }
    call_leave(call);
    if (is_reported && !fail)
        stop_program();
    if (is_reported && fail->handler) /* last, since it may throw or jump */
        fail->handler(fail->message, fail->code, function);
}

int x04ncc(const char *name)
{
    for (const struct c_error *error = C_ERRORS; name && error->name; error++)
        if (strcmp(error->name, name) == 0)
            return error->code;
    return -1;
}

const char *x04ndc(int code)
{
    const struct c_error *error = C_ERRORS;
    while (error->name && error->code != code)
        error++;
    return error->name;
}
