#include "call.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "host_python.h"
#include "launch.h"
#include "output.h"

static _Thread_local struct call *innermost;

/* The link line defines one of these to choose a Mark. Only their presence counts. */
extern const char e04compat_mark_26 __attribute__((weak, visibility("default")));
extern const char e04compat_mark_27_1 __attribute__((weak, visibility("default")));

static bool is_c_call(void)
{
    return innermost->is_c;
}

static void explain(const char *message, const char *c_error)
{
    snprintf(innermost->c_error, sizeof innermost->c_error, "%s", c_error);
    snprintf(innermost->message, MESSAGE_SIZE, "%s", message);
}

static void pass_on_interrupt(void)
{
    innermost->interrupted = true;
}

static uintptr_t current_host_state(void)
{
    return (uintptr_t)&innermost->host;
}

static struct services services = {
    .write_line = write_line,
    .read_piece = read_piece,
    .advisory_unit = (const int64_t *)&advisory_unit,
    .getenv = getenv,
    .explain = explain,
    .is_c_call = is_c_call,
    .pass_on_interrupt = pass_on_interrupt,
    .host_state = current_host_state,
};

__attribute__((constructor)) static void find_linked_mark(void)
{
    services.linked_mark = &e04compat_mark_27_1 ? "27.1" : &e04compat_mark_26 ? "26" : "";
}

void call_begin(struct call *call)
{
    host_enter(&call->host);
    call->code = 0;
    call->interrupted = call->is_c = false;
    call->message[0] = call->c_error[0] = '\0';
    call->outer = innermost;
    innermost = call;
}

void call_fail(struct call *call, int code, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(call->message, MESSAGE_SIZE, format, values);
    va_end(values);
    call->code = code;
}

bool call_has(struct call *call, const void *argument, const char *name)
{
    if (argument)
        return true;
    call_fail(call, IFAIL_UNEXPECTED, "The address of %s is null.%s", name,
              call->is_c ? "" : " Every argument goes by reference.");
    snprintf(call->c_error, sizeof call->c_error, "NE_BAD_PARAM");
    return false;
}

bool call_reaches_python(struct call *call)
{
    if (!has_room_to_launch(call->message, MESSAGE_SIZE)) {
        call->code = IFAIL_NO_MEMORY;
        return false;
    }
    call->python = launch_python(&services, call->message, MESSAGE_SIZE);
    if (!call->python)
        call->code = IFAIL_UNEXPECTED;
    return call->python != NULL;
}

bool is_freed_with_python(void **handle)
{
    if (!python_has_ended())
        return false;
    if (handle)
        *handle = NULL;
    return true;
}

void call_leave(struct call *call)
{
    if (call->interrupted)
        host_python_interrupt();
    innermost = call->outer;
    host_yield(&call->host);
}

void call_end(struct call *call, const char *routine, e04compat_int *ifail)
{
    e04compat_int entry = ifail ? *ifail : 0;
    bool reported = call->code != 0 && entry <= 0 && !call->interrupted;
    if (reported)
        report_failure(routine, call->code, call->message, entry == 0);
    if (ifail)
        *ifail = call->code;
    call_leave(call);
    if (reported && entry == 0)
        stop_program();
}
