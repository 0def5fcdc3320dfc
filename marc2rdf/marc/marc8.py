r"""MARC-8, the encoding that MARC had before Unicode.

    Caf\xe2e               Café   a diacritic comes before its letter
    \x1b(NMIR\x1b(B        мир    an escape changes the character set, here to Cyrillic and back
    a &#x2013; b           a – b  a character that MARC-8 lacks is a reference to its code point

Two character sets are in use at a time: G0 for the bytes below 0x80, and G1 for the others. A field starts
with ASCII as G0, and with ANSEL, the extended Latin set, as G1.

The tables are pymarc's, and are imported only when needed. Its decoder is not used, because it prints
warnings and turns unknown bytes into spaces.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

# A character set goes by the last byte of the escape that chooses it.
_BASIC_LATIN = ord("B")
_ANSEL = ord("E")
_EAST_ASIAN = ord("1")
# The East Asian set is the only one with more than one byte for a character.
_EAST_ASIAN_WIDTH = 3

_ESC = 0x1B
_SUBFIELD_DELIMITER = 0x1F
_SPACE = 0x20
_AMPERSAND = 0x26
_DEL = 0x7F
_HIGH_BIT = 0x80
_EAST_ASIAN_HIGH_BITS = 0x808080
_REPLACEMENT_POINT = 0xFFFD

_ESCAPE = re.compile(
    rb"""
    \x1b
    (?: (?P<g1> \$? [)-] ) !?   # the set is to be G1; a $ marks a set with several bytes for a character
      | \$? [(,] !?             # the set is to be G0
      | \$                      # the same, for the East Asian set
      | (?= [gbps] )            # a short escape for G0: Greek symbols, subscripts, superscripts, or ASCII
    )
    (?P<set> [\x21-\x7e] )
    """,
    re.VERBOSE,
)
_REFERENCE = re.compile(
    rb"""
    &\#x
    (?! 0{2,3} [01] [0-9A-Fa-f] ; )                            # not a control, which could be a delimiter
    (?P<point> (?: 10 | [0-9A-Fa-f]? ) [0-9A-Fa-f]{4} ) ;      # up to U+10FFFF
    """,
    re.VERBOSE,
)
# The non-filing marks and the joiners, which mean the same in every character set.
_FUNCTIONS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}


def decode(data: bytes) -> str:
    """Decode a field or a line. A byte that MARC-8 does not map becomes U+FFFD.

    Each diacritic moves from before its letter to after it, where Unicode has it. The text is not composed
    to NFC here.
    """
    if data.isascii() and b"\x1b" not in data and b"&#x" not in data:
        return data.decode("ascii")
    text = []
    waiting_diacritics = ""
    for character, is_combining in _characters(data):
        if is_combining:
            waiting_diacritics += character
            continue
        if character < " ":
            # Diacritics without a letter stay in their subfield, and must not come between it and the next code.
            text.append(waiting_diacritics + character)
        else:
            text.append(character + waiting_diacritics)
        waiting_diacritics = ""
    return "".join(text) + waiting_diacritics


def _characters(data: bytes) -> Iterator[tuple[str, bool]]:
    """Yield each character in MARC-8's order, with whether it is a combining diacritic."""
    g0 = _BASIC_LATIN
    g1 = _ANSEL
    position = 0
    while position < len(data):
        byte = data[position]
        escape = _ESCAPE.match(data, position) if byte == _ESC else None
        reference = _REFERENCE.match(data, position) if byte == _AMPERSAND else None
        if escape:
            if escape["g1"]:
                g1 = _chosen_set(escape)
            else:
                g0 = _chosen_set(escape)
            position = escape.end()
        elif reference:
            yield chr(int(reference["point"], 16)), False
            position = reference.end()
        elif byte == _SUBFIELD_DELIMITER:
            # A delimiter and its code are ASCII, whatever set is in use.
            for character in data[position : position + 2].decode("ascii", "replace"):
                yield character, False
            position += 2
        elif byte <= _SPACE or byte == _DEL or byte in _FUNCTIONS:
            yield _FUNCTIONS.get(byte, chr(byte)), False
            position += 1
        else:
            character_set = g1 if byte & _HIGH_BIT else g0
            code = _code_at(data, position, character_set)
            yield _look_up(character_set, int.from_bytes(code))
            position += len(code)


def _chosen_set(escape: re.Match[bytes]) -> int:
    """Return the character set that an escape chooses. The short escape `s` goes back to ASCII."""
    return _BASIC_LATIN if escape["set"] == b"s" else ord(escape["set"])


def _code_at(data: bytes, position: int, character_set: int) -> bytes:
    """Return the bytes of one character. A character that is cut short must not swallow a delimiter or an escape."""
    if character_set != _EAST_ASIAN:
        return data[position : position + 1]
    code = data[position : position + _EAST_ASIAN_WIDTH]
    return code.partition(b"\x1f")[0].partition(b"\x1b")[0]


def _look_up(character_set: int, code: int) -> tuple[str, bool]:
    """Return the character that a code has in a set, with whether it is a combining diacritic."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    table: dict[int, tuple[int, int]] = CODESETS.get(character_set, {})
    # Any set may serve as G0 or as G1, while its table lists only its usual half of the byte range.
    high_bits = _EAST_ASIAN_HIGH_BITS if character_set == _EAST_ASIAN else _HIGH_BIT
    entry = table.get(code) or table.get(code ^ high_bits)
    if entry is None:
        # pymarc also knows a few codes that library systems use outside the standard.
        return chr(ODD_MAP.get(code, _REPLACEMENT_POINT)), False
    point, is_combining = entry
    return chr(point), bool(is_combining)


def encode(text: str) -> bytes:
    """Encode text with ASCII and ANSEL alone, so that the result needs no escapes.

    Any other character is written as a reference, such as `&#x0416;`.
    """
    # Each cluster is the diacritics of a letter, followed by that letter.
    clusters: list[list[bytes]] = [[]]
    for character in text:
        for code, is_combining in _codes_of(character):
            if is_combining:
                clusters[-1].insert(-1, code)
            else:
                clusters.append([code])
    return b"".join(b"".join(cluster) for cluster in clusters)


def _codes_of(character: str) -> list[tuple[bytes, bool]]:
    """Return the codes of a character in Unicode's order, each with whether it is a combining diacritic."""
    codes = _latin_codes()
    if character in codes:
        return [codes[character]]
    parts = unicodedata.normalize("NFD", character)
    if all(part in codes for part in parts):
        return [codes[part] for part in parts]
    return [(b"&#x%04X;" % ord(character), False)]


@cache
def _latin_codes() -> dict[str, tuple[bytes, bool]]:
    """Return the byte of each character in ANSEL and ASCII, with whether it is a combining diacritic."""
    from pymarc.marc8_mapping import CODESETS

    codes = {}
    for byte, (point, is_combining) in CODESETS[_ANSEL].items():
        codes[chr(point)] = (bytes([byte]), bool(is_combining))
    for byte in range(_SPACE, _DEL):
        codes[chr(byte)] = (bytes([byte]), False)
    return codes
