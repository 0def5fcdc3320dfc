"""What MARC 21 defines for the fields that marc2rdf checks: their subfield codes, and how those may be used.

The shapes in `shapes/syntax.ttl` decide whether a field is faulty, and they state the same facts as regular
expressions. Python needs the facts to point at the faulty subfield and to mend it. When the standard changes,
change both places; `tests/validation/test_definitions.py` fails until they agree.
"""

from typing import NamedTuple

# Every field may hold a library's local data in $9.
LOCAL_CODE = "9"
# $6, the link to an 880, is not repeatable in any field.
_LINKAGE_CODE = "6"


class FieldDefinition(NamedTuple):
    """The subfields of one field. Each attribute is a set of subfield codes."""

    repeatable: frozenset[str]
    not_repeatable: frozenset[str]
    span_starts: frozenset[str] = frozenset()
    """The subfields that may hold the first number of a span, which a $c then ends."""

    def defines(self, code: str) -> bool:
        """Return whether the field may have a subfield with this code."""
        return code in self.repeatable or code in self.not_repeatable or code == LOCAL_CODE


FIELD_DEFINITIONS = {
    # Synthesized Classification Number Components
    "085": FieldDefinition(
        repeatable=frozenset("abcfrstuvwyz018"),
        not_repeatable=frozenset("6"),
        span_starts=frozenset("avw"),
    ),
    # Government Document Classification Number
    "086": FieldDefinition(
        repeatable=frozenset("z018"),
        not_repeatable=frozenset("a26"),
    ),
    # Application Instruction Note
    "683": FieldDefinition(
        repeatable=frozenset("aciptyz5"),
        not_repeatable=frozenset("68"),
        span_starts=frozenset("a"),
    ),
    # Relationship to Source Note
    "686": FieldDefinition(
        repeatable=frozenset("abciotyz25"),
        not_repeatable=frozenset("68"),
        span_starts=frozenset("abo"),
    ),
    # Synthesized Number Components
    "765": FieldDefinition(
        repeatable=frozenset("abcfrstuvwyz8"),
        not_repeatable=frozenset("6"),
        span_starts=frozenset("avw"),
    ),
}


def may_repeat(tag: str, code: str) -> bool:
    """Return whether a subfield may occur twice in a field: `may_repeat("086", "a")` is false.

    Of a field without a definition here, such as 880, only $6 is known not to repeat.
    """
    if tag in FIELD_DEFINITIONS:
        return code not in FIELD_DEFINITIONS[tag].not_repeatable
    return code != _LINKAGE_CODE
