"""Small helpers for the text of messages."""

import re

_SURROGATE = re.compile("[\ud800-\udfff]")


_DRIVES_TERMINAL = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Make a name safe to show: without bytes that the system could not decode, or codes that drive a terminal."""
    decoded = _SURROGATE.sub("\ufffd", text)
    return _DRIVES_TERMINAL.sub(lambda code: ascii(code[0]).strip("'"), decoded)


def counted(count: int, noun: str) -> str:
    """Write a count with its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
