"""Small helpers for the text of messages."""

import re

# Python puts these in place of the bytes of a file's name that it cannot decode. They cannot be printed.
_SURROGATE = re.compile("[\ud800-\udfff]")
# Control characters, Unicode's line breaks, and the marks that change the direction of writing.
_DRIVES_TERMINAL = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    r"""Return a name from outside, such as that of a file in an archive, in a form that is safe to show.

    Bytes that could not be decoded become U+FFFD. Characters that would drive a terminal are spelt out
    as Python spells them, such as `\x1b` and `\n`.
    """
    decoded = _SURROGATE.sub("\ufffd", text)
    return _DRIVES_TERMINAL.sub(_spelt_out, decoded)


def _spelt_out(character: re.Match[str]) -> str:
    return ascii(character[0]).strip("'")


def counted(count: int, noun: str) -> str:
    """Return a count with a noun whose plural ends in s: "1 record", "1,200 records"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"
