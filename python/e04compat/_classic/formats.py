"""Fortran's edit descriptors, under the scale factor 1P."""

import math


def e_format(value: float, width: int, digits: int) -> str:
    """Write as 1PEw.d does."""
    mantissa, _, exponent = f"{value:.{digits}E}".partition("E")
    return f"{mantissa}{'E' * (len(exponent) == 3)}{exponent}".rjust(width)


def g_format(value: float, width: int, digits: int) -> str:
    """Write as 1PGw.d does."""
    if not math.isfinite(value):
        return e_format(value, width, digits)
    before = int(f"{value:.{digits - 1}e}".partition("e")[2]) + 1
    if not 0 <= before <= digits:
        return e_format(value, width, digits)
    return f"{value:#{width - 4}.{digits - before}f}    "
