"""MARC-8, decoded with pymarc's tables. Its own decoder prints, and turns unknown bytes into spaces."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

_BASIC_LATIN, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:(?P<g1>\$?[)-])!?|\$?[(,]!?|\$|(?=[gbps]))(?P<set>[\x21-\x7e])")
# MARC 21 writes a character that MARC-8 lacks as a reference to its code point. Controls are not meant.
_REFERENCE = re.compile(rb"&#x(?!0{2,3}[01][0-9A-Fa-f];)((?:10|[0-9A-Fa-f]?)[0-9A-Fa-f]{4});")
# The non-filing marks and the joiners, which mean the same in every character set.
_FUNCTIONS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}


def decode(data: bytes) -> str:
    """Decode a field or a line. A byte that MARC-8 does not map becomes U+FFFD."""
    is_plain = data.isascii() and b"\x1b" not in data and b"&#x" not in data
    return data.decode("ascii") if is_plain else _reordered(data)


def _reordered(data: bytes) -> str:
    """Move each diacritic from before its letter, where MARC-8 has it, to after it."""
    text: list[str] = []
    diacritics: list[str] = []
    for character, combining in _characters(data):
        if combining:
            diacritics.append(character)
        else:
            text += [*diacritics, character] if character < " " else [character, *diacritics]
            diacritics = []
    return "".join(text + diacritics)


def _characters(data: bytes) -> Iterator[tuple[str, bool]]:
    sets = [_BASIC_LATIN, _ANSEL]
    at = 0
    while at < len(data):
        byte, width = data[at], 1
        if escape := _ESCAPE.match(data, at):
            sets[bool(escape["g1"])] = _BASIC_LATIN if escape["set"] == b"s" else ord(escape["set"])
            width = len(escape[0])
        elif byte == 0x26 and (reference := _REFERENCE.match(data, at)):
            width = len(reference[0])
            yield chr(int(reference[1], 16)), False
        elif byte == 0x1F:  # A delimiter and its code are ASCII, whatever set is in use.
            width = 2
            yield from ((character, False) for character in data[at : at + 2].decode("ascii", "replace"))
        elif byte <= 0x20 or byte == 0x7F or byte in _FUNCTIONS:
            yield _FUNCTIONS.get(byte, chr(byte)), False
        else:
            charset = sets[byte >> 7]
            if charset == _EAST_ASIAN:
                width = len(data[at : at + 3].partition(b"\x1f")[0].partition(b"\x1b")[0])
            yield _look_up(charset, int.from_bytes(data[at : at + width]))
        at += width


def _look_up(charset: int, code: int) -> tuple[str, bool]:
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    table: dict[int, tuple[int, int]] = CODESETS.get(charset, {})
    # Either half of the byte range may hold any set, while a table lists only its usual half.
    other_half = code ^ (0x808080 if charset == _EAST_ASIAN else 0x80)
    point, combining = table.get(code) or table.get(other_half) or (ODD_MAP.get(code, 0xFFFD), 0)
    return chr(point), bool(combining)


def encode(text: str) -> bytes:
    """Encode text with ASCII and ANSEL. Any other character is written as a reference."""
    clusters: list[list[bytes]] = [[]]
    for character in text:
        for code, is_combining in _codes_of(character):
            if is_combining:
                clusters[-1].insert(-1, code)
            else:
                clusters.append([code])
    return b"".join(map(b"".join, clusters))


def _codes_of(character: str) -> list[tuple[bytes, bool]]:
    parts = character if character in _ansel() else unicodedata.normalize("NFD", character)
    if all(part in _ansel() for part in parts):
        return [_ansel()[part] for part in parts]
    return [(b"&#x%04X;" % ord(character), False)]


@cache
def _ansel() -> dict[str, tuple[bytes, bool]]:
    from pymarc.marc8_mapping import CODESETS

    table = {
        chr(point): (bytes([byte]), bool(combining)) for byte, (point, combining) in CODESETS[_ANSEL].items()
    }
    return table | {chr(byte): (bytes([byte]), False) for byte in range(0x20, 0x7F)}
