"""Characters that reading removes or replaces.

Text from a catalogue may hold line breaks, control characters, and invisible marks that were pasted in
with a number. Every form's reader passes its text through the functions here, so the same record gives
the same triples in any form.
"""

import re
import unicodedata

# Stands for a character that could not be decoded.
REPLACEMENT = "\ufffd"

# The ways in which people and tools write a blank, in an indicator or in the leader.
BLANKS = "#\\_^␢♯∅"

# Direction marks, the soft hyphen, and spaces without width. Words may need them, in Hebrew or Persian
# for example. A number, a tag or a subfield code never does.
MARKS = "\xad\u061c\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
_NO_BREAK_SPACES = "\xa0\u2007\u202f"
# For `str.translate`: drops the marks, and turns a no-break space into an ordinary space.
WITHOUT_MARKS = str.maketrans(_NO_BREAK_SPACES, " " * len(_NO_BREAK_SPACES), MARKS)

_BLANKS_TO_SPACES = str.maketrans(dict.fromkeys(BLANKS + "\N{NO-BREAK SPACE}", " "))
# One or more line breaks or tabs, with the spaces around them.
_LINE_BREAK = re.compile(r" *[\t\n\r\x85\u2028\u2029][\t\n\r\x85\u2028\u2029 ]*")
# MARC's two marks around an article that does not file, and the byte-order mark. Removing them is no fault.
_HARMLESS = re.compile("[\x98\x9c\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
# Half of a surrogate pair, which UTF-8 cannot encode.
_SURROGATE = re.compile("[\ud800-\udfff]")


def cleaned_text(text: str) -> str:
    """Return text that every RDF syntax can hold: on one line, without control characters, in NFC."""
    if not text.isprintable():
        lines = filter(None, _LINE_BREAK.split(text))
        text = " ".join(lines)
        text = _HARMLESS.sub("", text)
        text = _CONTROL.sub("", text)
        text = _SURROGATE.sub(REPLACEMENT, text)
    return unicodedata.normalize("NFC", text)


def controls_in(text: str) -> list[str]:
    """Return the control characters whose removal must be reported, once each, in their order."""
    text = _LINE_BREAK.sub("", text)
    text = _HARMLESS.sub("", text)
    return list(dict.fromkeys(_CONTROL.findall(text)))


def two_indicators(written: str) -> str:
    """Return exactly two indicators, with a space for a blank: both "0#" and "0" become "0 ".

    A character that cannot be printed becomes U+FFFD. So does a `$`, which would look like the first
    delimiter when the field is printed.
    """
    indicators = ""
    for indicator in written.translate(_BLANKS_TO_SPACES).ljust(2)[:2]:
        is_usable = indicator.isprintable() and indicator != "$"
        indicators += indicator if is_usable else REPLACEMENT
    return indicators
