"""Read the first Begin ... End block of an options file."""

import re
from collections.abc import Iterable

from .._basics.errors import BadOptionFile, Refusal
from .text import decode, read_setting, words_of
from .values import Setting


def read_block(lines: Iterable[bytes]) -> list[Setting]:
    """Return the block's settings, or refuse the first bad line.

    Lines are consumed up to End in either case, so that a next block can be read.
    """
    settings: list[Setting] = []
    refusal: Refusal | None = None
    begin = number = 0
    for number, line in enumerate(lines, 1):
        text = words_of(decode(line))
        if not begin:
            if _is_marker("begin", text):
                begin = number
            elif b"\0" in line and _is_marker("begin", words_of(re.sub("[\0\ufffd]", "", text))):
                raise BadOptionFile(
                    f"Line {number}: the file is in UTF-16 or UTF-32. Save it as UTF-8 or ASCII."
                )
        elif _is_marker("end", text):
            if refusal:
                raise refusal
            return settings
        elif text and not refusal:
            try:
                settings.append(read_setting(text))
            except Refusal as cause:
                refusal = type(cause)(f"Line {number}: {cause}")
    missing = f'"End" for the "Begin" on line {begin}' if begin else '"Begin"'
    raise BadOptionFile(f"The file ended after line {number}, with no {missing}.")


def _is_marker(word: str, text: str) -> bool:
    # DOS editors end a file with Ctrl-Z.
    return "=" not in text and text.lower().rstrip("\x1a").partition(" ")[0] == word
