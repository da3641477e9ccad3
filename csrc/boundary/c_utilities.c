/* The C interface's files and its dot product. A file's identifier is a Fortran unit. */
#include <stdatomic.h>
#include <string.h>

#include "c_call.h"
#include "output.h"

enum { STANDARD_INPUT = 5, STANDARD_OUTPUT = 6 };
enum { FIRST_FILE = 7001, MOST_FILES = 1000 }; /* clear of the units that programs choose */

static atomic_bool is_taken[MOST_FILES];

static void open_file(struct call *call, const char *path, int mode, Nag_FileID *fileid)
{
    static const char *const errors[] = {"NE_NOT_READ_FILE", "NE_NOT_WRITE_FILE",
                                         "NE_NOT_APPEND_FILE"};
    char cause[CAUSE_SIZE] = "too many files are open";
    int k = 0;
    while (k < MOST_FILES && atomic_exchange(&is_taken[k], true))
        k++;
    if (k < MOST_FILES && open_unit(FIRST_FILE + k, path, (int)strlen(path), mode, cause)) {
        *fileid = FIRST_FILE + k;
        return;
    }
    if (k < MOST_FILES)
        is_taken[k] = false;
    call_fail(call, 2 + mode, "The file cannot be opened: %s.", cause);
    c_call_name(call, errors[mode]);
}

void x04acc(const char *filename, Integer mode, Nag_FileID *fileid, NagError *fail)
{
    struct call call;
    c_call_begin(&call);
    if (mode < 0 || mode > 2) {
        call_fail(&call, 1, "mode = %" NAG_IFMT ", but it must be 0, 1 or 2.", mode);
        c_call_name(&call, "NE_INT");
    } else if (call_has(&call, fileid, "fileid")) {
        if (filename && *filename)
            open_file(&call, filename, (int)mode, fileid);
        else
            *fileid = mode ? STANDARD_OUTPUT : STANDARD_INPUT;
    }
    c_call_end(&call, "x04acc", fail);
}

static bool close_file(Nag_FileID fileid)
{
    if (fileid == STANDARD_INPUT || fileid == STANDARD_OUTPUT)
        return true;
    if (fileid < FIRST_FILE || fileid >= FIRST_FILE + MOST_FILES || !is_taken[fileid - FIRST_FILE]
        || e04compat_unit_close((int)fileid) != 0)
        return false;
    is_taken[fileid - FIRST_FILE] = false;
    return true;
}

void x04adc(Nag_FileID fileid, NagError *fail)
{
    struct call call;
    c_call_begin(&call);
    if (!close_file(fileid)) {
        call_fail(&call, 1, "fileid = %" NAG_IFMT " is no file that x04acc has open.", fileid);
        c_call_name(&call, "NE_NOT_CLOSE_FILEID");
    }
    c_call_end(&call, "x04adc", fail);
}

void f16eac(Nag_ConjType conj, Integer n, double alpha, const double x[], Integer incx, double beta,
            const double y[], Integer incy, double *r, NagError *fail)
{
    (void)conj;
    struct call call;
    c_call_begin(&call);
    if (n < 0 || !incx || !incy) {
        call_fail(&call, 1, "n must not be negative, and incx and incy must not be 0.");
        c_call_name(&call, "NE_INT");
    } else if (call_has(&call, r, "r")) {
        *r = (beta == 0 ? 0 : beta * *r) + alpha * f06eaf_(&n, x, &incx, y, &incy);
    }
    c_call_end(&call, "f16eac", fail);
}
