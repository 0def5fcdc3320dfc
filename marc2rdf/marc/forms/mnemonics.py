"""The names in braces that MARCBreaker text has for MARC-8 characters: `caf{acute}e`."""

import html.entities
import re

from marc2rdf.marc import marc8

# Each run of names counts up from its MARC-8 byte.
_RUNS = {
    0x1B: "esc",
    0x24: "dollar",
    0x5C: "bsol",
    0x7B: "lcub",
    0x7D: "rcub",
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring",
    0xB0: "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth",
    0xBC: "ohorn uhorn",
    0xC0: "deg scriptl phono copy sharp iquest iexcl eszett euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra",
    0xE8: "diaer",
    0xF0: "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil",
    0xFE: "commaa",
}
_BYTES = {name: first + at for first, names in _RUNS.items() for at, name in enumerate(names.split())}
_MNEMONIC = re.compile(r"\{(\w+|U\+[0-9A-Fa-f]{4,5})\}")


def expand(text: str) -> str:
    """Replace mnemonics by their characters. Other text in braces stays as it is."""
    if "{" not in text and "&#x" not in text:
        return text
    # As MARC-8, the text gets its diacritics, escapes and character references from one decoder.
    pieces = _MNEMONIC.split(text)
    return marc8.decode(b"".join(_named(p) if at % 2 else _plain(p) for at, p in enumerate(pieces)))


def _named(name: str) -> bytes:
    if name in _BYTES:
        return bytes([_BYTES[name]])
    if re.fullmatch("[0-9A-F]{2}", name) and not "20" <= name < "7F":
        return bytes.fromhex(name)
    if name.startswith("U+"):
        return _plain(chr(int(name[2:], 16)))
    # MarcEdit also writes whole letters, under the names that HTML has for them.
    letter = html.entities.html5.get(f"{name};", "")
    return _plain(letter if letter.isalpha() else f"{{{name}}}")


def _plain(text: str) -> bytes:
    return re.sub(r"[^\0-\x7f]", lambda found: f"&#x{ord(found[0]):04X};", text).encode()
