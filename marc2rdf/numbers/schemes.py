"""Classification schemes, their editions and their languages."""

import re
from functools import lru_cache
from typing import NamedTuple

# Codes from the Library of Congress's list of classification schemes.
DEWEY = "ddc"
SUDOCS = "sudocs"
CANADA = "gccn"

_NAMES = {
    DEWEY: "Dewey Decimal Classification",
    "lcc": "Library of Congress Classification",
    SUDOCS: "Superintendent of Documents Classification",
    "udc": "Universal Decimal Classification",
}
_DEWEY_WITH_EDITION = re.compile(f"{DEWEY}(?P<number>[0-9]+)")
_EDITION_DESIGNATION = re.compile(
    r"""
    (?P<number> [0-9]+ )                          # 23
    (?: (?P<attached_language> [a-z]{2} )         # 23de
      | [/-] (?P<separate_language> [a-z]{2,3} )  # 23/ger
    )?
    (?: /[0-9-]{4,10} )?                          # 23/eng/20230717, the day when the number was assigned
    \.?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SUBJECT_GROUP_EDITIONS = ("sdnb", "kdnb")
_LANGUAGE_TAG = re.compile("[a-z]{2,3}(-[a-z0-9]{2,8})*")
# MARC's discontinued codes, which ISO 639-3 has since given to other languages, with their successors.
_SUCCESSOR_CODES = {
    "ajm": "spa", "cam": "khm", "esk": "esx", "esp": "epo", "eth": "gez", "far": "fao", "fri": "fry", "gae": "gla",
    "gag": "glg", "gal": "orm", "gua": "grn", "int": "ina", "iri": "gle", "kus": "kos", "lan": "oci", "lap": "smi",
    "max": "glv", "mla": "mlg", "sao": "smo", "sho": "sna", "snh": "sin", "sso": "sot", "swz": "ssw", "tag": "tgl",
    "taj": "tgk", "tar": "tat", "tru": "chk", "tsw": "tsn",
}  # fmt: skip
# langcodes follows CLDR, which takes Tagalog for Filipino and Montenegrin for Serbian.
_TAGS_THAT_CLDR_CHANGES = {"tgl": "tl", "tl": "tl", "cnr": "cnr"}
# "Undetermined" and "no linguistic content".
_NO_LANGUAGE = ("und", "zxx")


class Scheme(NamedTuple):
    """One edition of a scheme. A translation is an edition of its own.

    Records name the same edition in many ways, so make a scheme with `Scheme.of`, which gives them all one
    form. Any of the three parts may be unknown, and is then empty.
    """

    code: str = ""
    """The scheme's code, such as `ddc`."""
    number: str = ""
    """The edition's number, such as `23`, or its designation as written if that is not understood."""
    language: str = ""
    """The MARC code of a translation's language. Empty for the original."""

    @classmethod
    @lru_cache(maxsize=256)
    def of(cls, code: str, designation: str = "", language: str = "") -> "Scheme":
        """Read a scheme as records name it.

        `of("ddc", "23de")`, `of("ddc", "23/ger")` and `of("DDC23", "", "ger")` are all the same edition.
        A `language` that is given wins over one in the designation.
        """
        code = code.lower()
        with_edition = _DEWEY_WITH_EDITION.fullmatch(code)
        if with_edition:
            code = DEWEY
            designation = designation or with_edition["number"]

        number = designation
        match = _EDITION_DESIGNATION.fullmatch(designation)
        if match:
            number = match["number"]
            language = language or match["attached_language"] or match["separate_language"] or ""
        language = marc_language(language)

        # Dewey is known to be written in English. Of another scheme, a language without an edition may
        # well be the original's.
        is_original = (language == "eng") if code == DEWEY else not number
        return cls(code=code, number=number, language="" if is_original else language)

    @property
    def edition(self) -> str:
        """The edition's label, as IRIs have it: `20`, `20-ita`."""
        if self.number and self.language:
            return f"{self.number}-{self.language}"
        return self.number or self.language

    @property
    def is_dewey(self) -> bool:
        """Whether the numbers are Dewey's."""
        return self.code == DEWEY

    @property
    def is_subject_groups(self) -> bool:
        """Whether these are the German National Library's subject groups (`$2 23sdnb`, `$2 23kdnb`).

        Records put them where Dewey numbers go, and they look like Dewey numbers, but are a scheme of their own.
        """
        return self.code == DEWEY and self.number.lower().rstrip(".").endswith(_SUBJECT_GROUP_EDITIONS)

    @property
    def name(self) -> str:
        """The scheme and the edition in words: "Dewey Decimal Classification, edition 20-ita"."""
        name = _NAMES.get(self.code, self.code.upper())
        return f"{name}, edition {self.edition}" if self.edition else name


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Return the BCP 47 tag for a MARC language code (`ger` is `de`), or "" if it names no language.

    A BCP 47 tag is accepted too. The result is in lower case, because stores write tags so, and every output
    should have the same graph.
    """
    import langcodes  # Slow to import, and Bibliographic records seldom need it.

    code = code.lower()
    code = _SUCCESSOR_CODES.get(code, code)
    if not _LANGUAGE_TAG.fullmatch(code) or not langcodes.tag_is_valid(code):
        return ""
    language, hyphen, subtags = code.partition("-")
    if language in _TAGS_THAT_CLDR_CHANGES:
        return _TAGS_THAT_CLDR_CHANGES[language] + hyphen + subtags
    tag = langcodes.standardize_tag(code).lower()
    return "" if tag in _NO_LANGUAGE else tag


@lru_cache(maxsize=1024)
def marc_language(code: str) -> str:
    """Return the MARC code for a two-letter language code (`de` is `ger`), and any other code in lower case."""
    if len(code) != 2 or not language_tag(code):
        return code.lower()
    import langcodes

    # MARC uses ISO 639-2's bibliographic variant: ger, and not deu.
    return langcodes.Language.get(language_tag(code), normalize=False).to_alpha3(variant="B")
