"""The names in braces that MARCMaker text has for characters: `caf{acute}e`.

MARCMaker turns what MARC-8 lacks into something like it, such as `{Zcy}` into Z. Here it is the character named.
"""

import html.entities
import re

from marc2rdf.marc import marc8

# Each run of names counts up from its MARC-8 byte.
_RUNS = (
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
_SYNONYMS = {
    "alif": "mlrhring", "ayn": "mllhring", "mlprime": "softsign", "mlPrime": "hardsign", "diaer": "uml",
    "hookl": "commab", "hookr": "ogon", "circb": "ringb", "vlineb": "dotb",
}  # fmt: skip
# What follows {esc} to choose a character set.
_SCRIPTS = {
    "arab": b"(3", "cjk": b"$1", "cyril": b"(N", "hebrew": b"(2", "latin": b"(B",
    "greek": b"g", "sub": b"b", "super": b"p",
}  # fmt: skip
_BYTES = {name: bytes([first + at]) for first, names in _RUNS for at, name in enumerate(names.split())}
_BYTES |= {name: _BYTES[usual] for name, usual in _SYNONYMS.items()} | _SCRIPTS
# Most other names are HTML's too. These are not, or mean something else there.
_CHARACTERS = {
    "space": " ", "hyphen": "-", "pipe": "|", "squf": "|", "spcirc": "^", "spgrave": "`", "sptilde": "~",
    "spundscr": "_", "No": "№", "asuper": "ª", "osuper": "º", "rdquofh": "‟", "agr": "α", "bgr": "β", "ggr": "γ",
}  # fmt: skip
_CYRILLIC = {
    "dje": "ђ", "dze": "ѕ", "dzhe": "џ", "ge": "г", "gh": "ґ", "gje": "ѓ", "h": "г", "iuml": "ї", "iy": "и",
    "je": "ј", "ji": "ї", "kje": "ќ", "lje": "љ", "nje": "њ", "tshe": "ћ", "ubreve": "ў", "ye": "є", "yi": "і",
    "zhua": "ж",
}  # fmt: skip
_MNEMONIC = re.compile(r"\{([0-9A-Za-z]+|U\+[0-9A-Fa-f]{4,5})\}")


def expand(text: str) -> str:
    """Replace mnemonics by their characters. Other text in braces stays as it is."""
    if "{" not in text and "&#x" not in text:
        return text
    # As MARC-8, the text gets its diacritics, escapes and character references from one decoder.
    pieces = _MNEMONIC.split(text)
    return marc8.decode(b"".join(_named(p) if at % 2 else _plain(p) for at, p in enumerate(pieces)))


def _named(name: str) -> bytes:
    if name in _BYTES:
        return _BYTES[name]
    if re.fullmatch("[0-9A-F]{2}", name) and not "20" <= name < "7F":
        return bytes.fromhex(name)
    if name[0].isalpha() and (accent := _BYTES.get(name[1:], b"")) >= b"\xe0":
        return accent + name[0].encode()
    return _plain(_character(name) or f"{{{name}}}")


def _character(name: str) -> str | None:
    if name.startswith("U+"):
        return chr(int(name[2:], 16))
    if name.endswith("cy") and (letter := _CYRILLIC.get(name[:-2].lower())):
        return letter.upper() if name[0].isupper() else letter
    return name if len(name) == 1 else _CHARACTERS.get(name) or html.entities.html5.get(f"{name};")


def _plain(text: str) -> bytes:
    return re.sub(r"[^\0-\x7f]", lambda found: f"&#x{ord(found[0]):04X};", text).encode()
