"""The names in braces that MarcEdit and MARCMaker text has for characters.

    Caf{acute}e                    Café   a MARC-8 byte; a diacritic comes before its letter
    Caf{eacute}                    Café   a letter with its diacritic
    {esc}{cyril}MIR{esc}{latin}    мир    a MARC-8 escape
    {A1} {U+0416} {frac12}         Ł Ж ½  a MARC-8 byte in hexadecimal, a code point, and a name from HTML

Most mnemonics stand for bytes of MARC-8. So the text is turned into MARC-8 and then decoded, which leaves
the diacritics, the escapes and the character references to one decoder.

MARCMaker turns a character that MARC-8 lacks into something like it, such as `{Zcy}` into Z. Here a mnemonic
is always the character that it names.
"""

import html.entities
import re

from marc2rdf.marc import marc8

# The names of MARC-8's bytes. In each run, the first name has the given byte, and the others count up from it.
_BYTE_RUNS = (
    (0x1B, "esc"),
    (0x1D, "gs rs us"),
    (0x8D, "joiner nonjoin"),
    (0xA1, "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring"),
    (0xB0, "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth"),
    (0xBC, "ohorn uhorn"),
    (0xC0, "deg scriptl phono copy sharp iquest iexcl eszett euro"),
    (0xE0, "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra"),
    (0xF0, "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil"),
    (0xFE, "commaa"),
)
# Other names for some of those bytes.
_SYNONYMS = {
    "alif": "mlrhring", "ayn": "mllhring", "mlprime": "softsign", "mlPrime": "hardsign", "diaer": "uml",
    "hookl": "commab", "hookr": "ogon", "circb": "ringb", "vlineb": "dotb",
}  # fmt: skip
# What follows {esc} to choose a character set.
_SCRIPTS = {
    "arab": b"(3", "cjk": b"$1", "cyril": b"(N", "hebrew": b"(2", "latin": b"(B",
    "greek": b"g", "sub": b"b", "super": b"p",
}  # fmt: skip
# Most other names are HTML's too. These are not, or mean something else there.
_CHARACTERS = {
    "space": " ", "hyphen": "-", "pipe": "|", "squf": "|", "spcirc": "^", "spgrave": "`", "sptilde": "~",
    "spundscr": "_", "No": "№", "asuper": "ª", "osuper": "º", "rdquofh": "‟", "agr": "α", "bgr": "β", "ggr": "γ",
}  # fmt: skip
# Cyrillic letters that HTML lacks or names otherwise, without the ending "cy": `{djecy}` is ђ, and `{DJEcy}` is Ђ.
_CYRILLIC = {
    "dje": "ђ", "dze": "ѕ", "dzhe": "џ", "ge": "г", "gh": "ґ", "gje": "ѓ", "h": "г", "iuml": "ї", "iy": "и",
    "je": "ј", "ji": "ї", "kje": "ќ", "lje": "љ", "nje": "њ", "tshe": "ћ", "ubreve": "ў", "ye": "є", "yi": "і",
    "zhua": "ж",
}  # fmt: skip

_MNEMONIC = re.compile(r"\{(?P<name>[0-9A-Za-z]+|U\+[0-9A-Fa-f]{4,5})\}")
_HEXADECIMAL_BYTE = re.compile("[0-9A-F]{2}")
_BEYOND_ASCII = re.compile(r"[^\0-\x7f]")
_PRINTABLE_ASCII = range(0x20, 0x7F)
# In MARC-8, the diacritics are the bytes from this one on.
_FIRST_DIACRITIC = b"\xe0"


def _bytes_by_name() -> dict[str, bytes]:
    """Return all the mnemonics that stand for bytes of MARC-8, with those bytes."""
    table = {}
    for first_byte, names in _BYTE_RUNS:
        for byte, name in enumerate(names.split(), start=first_byte):
            table[name] = bytes([byte])
    for synonym, usual_name in _SYNONYMS.items():
        table[synonym] = table[usual_name]
    return table | _SCRIPTS


_BYTES_BY_NAME = _bytes_by_name()


def expand(text: str) -> str:
    """Return text with characters in place of its mnemonics, and of references such as `&#x2013;`.

    Anything in braces that is not a known mnemonic stays as it is.
    """
    if "{" not in text and "&#x" not in text:
        return text
    pieces = []
    position = 0
    for mnemonic in _MNEMONIC.finditer(text):
        pieces.append(_text_as_marc8(text[position : mnemonic.start()]))
        pieces.append(_mnemonic_as_marc8(mnemonic["name"]))
        position = mnemonic.end()
    pieces.append(_text_as_marc8(text[position:]))
    return marc8.decode(b"".join(pieces))


def _mnemonic_as_marc8(name: str) -> bytes:
    """Return the MARC-8 for the name in a pair of braces."""
    if name in _BYTES_BY_NAME:
        return _BYTES_BY_NAME[name]
    # Printable ASCII needs no mnemonic, so `{50}` is taken for text.
    if _HEXADECIMAL_BYTE.fullmatch(name) and int(name, 16) not in _PRINTABLE_ASCII:
        return bytes.fromhex(name)
    # A letter and the name of a diacritic, as in `{eacute}`.
    letter = name[0]
    diacritic = _BYTES_BY_NAME.get(name[1:], b"")
    if letter.isalpha() and diacritic >= _FIRST_DIACRITIC:
        return diacritic + letter.encode()
    return _text_as_marc8(_character_named(name) or "{" + name + "}")


def _character_named(name: str) -> str | None:
    """Return the character for a name that is not one of MARC-8's, or None if the name is unknown."""
    if name.startswith("U+"):
        return chr(int(name.removeprefix("U+"), 16))
    if name.endswith("cy"):
        letter = _CYRILLIC.get(name.removesuffix("cy").lower())
        if letter:
            return letter.upper() if name[0].isupper() else letter
    if len(name) == 1:
        return name
    return _CHARACTERS.get(name) or html.entities.html5.get(f"{name};")


def _text_as_marc8(text: str) -> bytes:
    """Return text as MARC-8, with a reference for each character beyond ASCII."""
    return _BEYOND_ASCII.sub(lambda match: f"&#x{ord(match[0]):04X};", text).encode()
