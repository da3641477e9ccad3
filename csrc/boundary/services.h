/* What the library does for its Python side. cffi reads this header too. */
#ifndef SERVICES_H
#define SERVICES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum reading { LINE_GOES_ON, LINE_ENDED, FILE_ENDED, READ_FAILED, UNIT_NOT_OPEN };

struct services {
    /* True if the interpreter is the host's, false if the library started it. */
    bool shares_interpreter;
    bool (*write_line)(int64_t unit, const char *text, size_t length);
    int (*read_piece)(int64_t unit, char *text, int capacity, int *length); /* enum reading */
    const int64_t *advisory_unit;
    /* The host's environment as it is now; os.environ is a copy made at start-up. */
    char *(*getenv)(const char *name);

    const char *linked_mark; /* as --mark chose it, or "" */

    /* These act on the calling thread's innermost call. */
    void (*explain)(const char *message, const char *c_error);
    bool (*is_c_call)(void);
    void (*pass_on_interrupt)(void);
    uintptr_t (*host_state)(void);
};

#endif
