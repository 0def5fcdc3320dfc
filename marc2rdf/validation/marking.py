"""Which part of a printed field a finding is about."""

import re

from marc2rdf.findings import Finding
from marc2rdf.rdf.terms import plain
from marc2rdf.validation.results import ShapeFinding

_FIRST, _SECOND = r"^... (.)", r"^... .(.)"
# The part to mark is the group. Other rules are about a number or a value, which their results name.
_PARTS = {
    **dict.fromkeys(
        ("indicator-1", "source-missing", "source-redundant", "source-doubtful", "lcc-note-type"), _FIRST
    ),
    **dict.fromkeys(("indicator-2", "indicator-obsolete"), _SECOND),
    "subfield-undefined": (
        r"(?:^086 .*?(?=\$[^az012689])|^683 .*?(?=\$[^aciptyz5689])|^686 .*?(?=\$[^abciotyz25689])"
        r"|^..5 .*?(?=\$[^abcfrstuvwyz01689])|^... ..(?=[^$]))(\$?[^$]*)"
    ),
    "subfield-repeated": r"(?=\$(?P<code>[a268])).+(\$(?P=code)[^$]*)",
    "subfield-empty": r"(\$[^$]\s*)(?:\$|$)",
    "span-start": r"(\$c[^$]*)",
    "span-table": r"(\$z[^$]*)\$c",
    "table-unused": r".*(\$z[^$]*)",
    "base-not-first": r"(\$b[^$]*)",
    "chain-broken": r"(\$b[^$]*)",
    "root-without-digits": r"(\$r[^$]*)",
    "sequence-repeated": r"(\$8[^$]*)",
    "linkage-unpaired": r"(\$6[^$]*)",
    "uri-invalid": r"(\$[01][^$]*)",
    "final-period": r"\$a[^$]*(\.)\s*(?:\$|$)",
    "corresponding-field-context": r"(\$p[^$]*)",
    "instructions-context": r"(\$o[^$]*)",
    "edition-context": r"(\$2[^$]*)",
    "edition-is-primary": r"(\$2[^$]*)",
    "topic-redundant": r"(\$t[^$]*)",
    "character-invalid": "(\ufffd+)",
}


def marked(finding: Finding) -> tuple[str, str, str]:
    """Cut a finding's field into what is before the fault, the fault, and the rest."""
    field = finding.field or finding.tag or ""
    pattern = _PARTS.get(finding.rule) or _named_by(finding)
    found = re.search(pattern, field) if pattern else None
    start, end = found.span(found.lastindex or 0) if found else (0, len(field))
    return field[:start], field[start:end], field[end:]


def _named_by(finding: Finding) -> str | None:
    if not isinstance(finding, ShapeFinding):
        return None
    if number := re.search(r"#\d+-[\d.]+-([a-z])(\d+)>$", finding.result.focus):
        return rf"(?:.*?\${number[1]}){{{int(number[2]) - 1}}}.*?(\${number[1]}[^$]*)"
    value = finding.result.value or ""
    return rf"(\$.\s*{re.escape(plain(value))})" if value.startswith('"') else None
