/* Text for the caller's Fortran units, in order with the caller's own output. */
#ifndef OUTPUT_H
#define OUTPUT_H

#include "services.h"

/* Defined in units.f90. Visible, so that a host can replace them with its own copies. */
#pragma GCC visibility push(default)
int e04compat_unit_write(int unit, const char *text, int length);
int e04compat_unit_read(int unit, char *text, int capacity, int *length);
int e04compat_unit_open(int unit, const char *path, int length, int mode, char *cause,
                        int capacity);
int e04compat_unit_close(int unit);
#pragma GCC visibility pop

extern _Atomic int64_t error_unit, advisory_unit;

static inline bool is_unit(int64_t number)
{
    return number >= 0 && number <= INT32_MAX;
}

static inline int without_trailing_blanks(const char *text, int length)
{
    while (length > 0 && text[length - 1] == ' ')
        length--;
    return length;
}

enum { CAUSE_SIZE = 512 };
/* Connect a unit to read (mode 0), write (1) or append (2), or say why not. */
bool open_unit(int64_t unit, const char *path, int length, int mode, char cause[CAUSE_SIZE]);
/* Write one record. A negative unit swallows it. Returns false if the write failed. */
bool write_line(int64_t unit, const char *text, size_t length);
int read_piece(int64_t unit, char *text, int capacity, int *length);

/* Write an explanation to the error unit, folded to its width. */
void report(const char *message);
/* The same, followed by the two lines that name the routine and the code. */
void report_failure(const char *routine, int code, const char *message, bool hard);
_Noreturn void stop_program(void);

#endif
