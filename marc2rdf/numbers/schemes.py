"""Classification schemes, their editions and their languages."""

import re
from functools import lru_cache
from typing import NamedTuple

DEWEY, SUDOCS, CANADA = "ddc", "sudocs", "gccn"
_NAMES = {
    DEWEY: "Dewey Decimal Classification",
    "lcc": "Library of Congress Classification",
    SUDOCS: "Superintendent of Documents Classification",
    "udc": "Universal Decimal Classification",
}
# 22, 23de, 22/ger, and 23/eng/20230717 with the day that the number was assigned.
_DESIGNATION = re.compile(r"([0-9]+)(?:([a-z]{2})|[/-]([a-z]{2,3}))?(?:/[0-9-]{4,10})?\.?", re.IGNORECASE)
# MARC's discontinued codes, which ISO 639-3 has since given to other languages, with their successors.
_DISCONTINUED = {
    "ajm": "spa", "cam": "khm", "esk": "esx", "esp": "epo", "eth": "gez", "far": "fao", "fri": "fry", "gae": "gla",
    "gag": "glg", "gal": "orm", "gua": "grn", "int": "ina", "iri": "gle", "kus": "kos", "lan": "oci", "lap": "smi",
    "max": "glv", "mla": "mlg", "sao": "smo", "sho": "sna", "snh": "sin", "sso": "sot", "swz": "ssw", "tag": "tgl",
    "taj": "tgk", "tar": "tat", "tru": "chk", "tsw": "tsn",
}  # fmt: skip
# langcodes follows CLDR, which takes Tagalog for Filipino and Montenegrin for Serbian.
_NOT_AS_CLDR = {"tgl": "tl", "tl": "tl", "cnr": "cnr"}


class Scheme(NamedTuple):
    """One edition of a scheme. A translation is an edition of its own."""

    code: str = ""
    number: str = ""
    language: str = ""
    """The MARC code of the edition's language."""

    @classmethod
    @lru_cache(maxsize=256)
    def of(cls, code: str, designation: str = "", language: str = "") -> "Scheme":
        """Read a scheme as records name it: `ddc` with `23de`, `23/ger`, or `23` and `ger`."""
        code = code.lower()
        if numbered := re.fullmatch(f"{DEWEY}([0-9]+)", code):
            code, designation = DEWEY, designation or numbered[1]
        if found := _DESIGNATION.fullmatch(designation):
            designation, language = found[1], language or found[2] or found[3] or ""
        language = _marc_language(language)
        # Only of Dewey is it known that a language without an edition marks a translation.
        is_original = language == "eng" if code == DEWEY else not designation
        return cls(code, designation, "" if is_original else language)

    @property
    def edition(self) -> str:
        """The edition's label: `20`, `20-ita`."""
        return (
            f"{self.number}-{self.language}"
            if self.number and self.language
            else self.number or self.language
        )

    @property
    def is_dewey(self) -> bool:
        """Whether the numbers are Dewey's."""
        return self.code == DEWEY

    @property
    def name(self) -> str:
        """The scheme and the edition in words."""
        name = _NAMES.get(self.code, self.code.upper())
        return f"{name}, edition {self.edition}" if self.edition else name


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Give the BCP 47 tag for a MARC language code, or an empty string if it names no language."""
    import langcodes

    code = _DISCONTINUED.get(code.lower(), code.lower())
    language, hyphen, rest = code.partition("-")
    if not (re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,8})*", code) and langcodes.tag_is_valid(code)):
        return ""
    # Stores write tags in lower case, and every output should have the same graph.
    if language in _NOT_AS_CLDR:
        return _NOT_AS_CLDR[language] + hyphen + rest
    tag = langcodes.standardize_tag(code).lower()
    return "" if tag in ("und", "zxx") else tag


@lru_cache(maxsize=1024)
def _marc_language(code: str) -> str:
    if len(code) != 2 or not language_tag(code):
        return code.lower()
    import langcodes

    return langcodes.Language.get(language_tag(code), normalize=False).to_alpha3(variant="B")
