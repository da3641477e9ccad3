/* The routines that choose, open, close and write units. They work without Python, so that
 * a program can direct the message that says Python did not start. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "call.h"
#include "output.h"

static void get_or_set(const char *routine, _Atomic int64_t *unit, int64_t flag,
                       e04compat_int *value)
{
    if (flag == 0) {
        *value = (e04compat_int)*unit;
    } else if (flag == 1) {
        *unit = *value;
    } else {
        char message[128];
        snprintf(message, sizeof message,
                 "%s did nothing: IFLAG = %" PRId64 ", but it must be 0 or 1.", routine, flag);
        report(message);
    }
}

void x04aaf_(const e04compat_int *iflag, e04compat_int *nerr)
{
    get_or_set("X04AAF", &error_unit, *iflag, nerr);
}

void x04abf_(const e04compat_int *iflag, e04compat_int *nadv)
{
    get_or_set("X04ABF", &advisory_unit, *iflag, nadv);
}

static void connect_unit(struct call *call, int64_t unit, const char *path, int length, int64_t mode)
{
    static const char *const purposes[] = {"reading", "writing", "appending"};
    if (mode < 0 || mode > 2) {
        call_fail(call, 1, "MODE = %" PRId64 ", but it must be 0, 1 or 2.", mode);
        return;
    }
    char cause[CAUSE_SIZE];
    if (!open_unit(unit, path, length, (int)mode, cause))
        call_fail(call, 2 + (int)mode, "IOUNIT = %" PRId64 " cannot be opened for %s: %s.", unit,
                  purposes[mode], cause);
}

void x04acf_(const e04compat_int *iounit, const char *file, const e04compat_int *mode,
             e04compat_int *ifail, size_t file_length)
{
    struct call call;
    call_begin(&call);
    if (call_has(&call, iounit, "IOUNIT") && call_has(&call, file, "FILE")
        && call_has(&call, mode, "MODE"))
        connect_unit(&call, *iounit, file, string_length(file_length), *mode);
    call_end(&call, "X04ACF", ifail);
}

void x04adf_(const e04compat_int *iounit, e04compat_int *ifail)
{
    struct call call;
    call_begin(&call);
    if (call_has(&call, iounit, "IOUNIT")
        && (!is_unit(*iounit) || e04compat_unit_close((int)*iounit) != 0))
        call_fail(&call, 1, "IOUNIT = %" PRId64 " cannot be closed.", (int64_t)*iounit);
    call_end(&call, "X04ADF", ifail);
}

void x04baf_(const e04compat_int *nout, const char *rec, size_t rec_length)
{
    int length = without_trailing_blanks(rec, string_length(rec_length));
    write_line(*nout, length ? rec : " ", length ? (size_t)length : 1);
}

void a00aaf_(void)
{
    static const char *const lines[] = {
        " *** Start of e04compat implementation details ***",
        "",
        " Implementation title: e04compat, an open library independent of NAG",
#ifdef E04COMPAT_INT64
        "            Precision: double precision, 64-bit integers",
#else
        "            Precision: double precision, 32-bit integers",
#endif
        "         Product Code: e04compat " E04COMPAT_VERSION,
        "                 Mark: 26 (interface)",
        "",
        " *** End of e04compat implementation details ***",
    };
    for (size_t k = 0; k < sizeof lines / sizeof *lines; k++)
        write_line(advisory_unit, lines[k], strlen(lines[k]));
}

ALSO_WITHOUT_UNDERSCORE(x04aaf);
ALSO_WITHOUT_UNDERSCORE(x04abf);
ALSO_WITHOUT_UNDERSCORE(x04acf);
ALSO_WITHOUT_UNDERSCORE(x04adf);
ALSO_WITHOUT_UNDERSCORE(x04baf);
ALSO_WITHOUT_UNDERSCORE(a00aaf);
