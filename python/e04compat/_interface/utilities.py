"""The small routines of other chapters that callers of the solvers also call."""

from .signature import routine

# fmt: off
UTILITIES = (
    routine("a00aaf", "nagf_info_impl_details", "Print the library's identification", ""),
    routine("a00acf", "nagf_info_licence", "Say that the library may be used", "", "logical"),
    routine("f06eaf", "", "Return a dot product",
             "integer n, real x(*), integer incx, real y(*), integer incy", "real"),
    routine("x02ajf", "nagf_machine_precision", "Return the unit roundoff", "", "real"),
    routine("x02akf", "", "Return the smallest normal number", "", "real"),
    routine("x02alf", "nagf_machine_real_largest", "Return the largest number", "", "real"),
    routine("x02amf", "nagf_machine_real_safe", "Return the safe-range parameter", "", "real"),
    routine("x02bbf", "nagf_machine_integer_max", "Return the largest integer", "", "integer"),
    routine("x04aaf", "", "Read or set the error unit",
             "integer iflag, inout integer nerr"),
    routine("x04abf", "nagf_file_set_unit_advisory", "Read or set the advisory unit",
             "integer iflag, inout integer nadv"),
    routine("x04acf", "nagf_file_open", "Connect a unit to a file",
             "integer iounit, string file, integer mode, inout integer ifail"),
    routine("x04adf", "nagf_file_close", "Close a unit",
             "integer iounit, inout integer ifail"),
    routine("x04baf", "nagf_file_line_write", "Write one record",
             "integer nout, string rec"),
)
# fmt: on
