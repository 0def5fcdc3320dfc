"""Hypothesis strategies for random records.

`sound_records` and `faulty_records` each draw a list of one to four pymarc records, which are works and
classes with random fields of the kinds that marc2rdf maps. Sound records have ordinary values and defined
subfield codes, though they may still break rules. Faulty records also have undefined indicators and codes,
empty subfields and malformed values.
"""

from hypothesis import strategies as st

from tests.support.records import BOOK, CLASS, SERIAL, record

# The subfield codes that the standard defines for each field.
CODES = {
    "085": "abcfrstuvwyz0168",
    "765": "abcfrstuvwyz68",
    "086": "az01268",
    "683": "aciptyz568",
    "686": "abciotyz2568",
}

# Text with signs that need escaping somewhere, and with no blanks that a text form would lose.
words = (
    st.text("abcXYZ019 .,:/()<>&\"'%éßŁжあ", min_size=1, max_size=12)
    .map(lambda text: " ".join(text.split()))
    .filter(bool)
)

# These agree with one another and with the records' 082 and 153, so that random fields often make sense.
_likely_values = st.sampled_from(
    [
        *["1", "2", "09", "94"],  # Tables, and digits from them.
        *["500", "510", "599", "599.09", "599.0994"],  # Class numbers.
        *["1.1", "1.2", "2\\u"],  # Field links.
        *["20", "21"],  # Editions.
        "253",  # A tag.
        "Caption",
    ]
)
_unlikely_values = st.sampled_from(
    ["", "A1.1:", "A 1.1:9.", "sudocs", "nosuch", "880-01", "http://a b", "urn:x:y", "(", "{dollar}5"]
)
_scheme_fields = st.sampled_from(["084 8#$addc$c20$eita", "084 0#$alcc", "040 ##$bfre"])
_class_number_fields = st.sampled_from(
    ["153 ##$a599.0994$jCaption", "153 ##$z2$a94", "153 ##$a510$c599", "153 ##$jCaption"]
)


def _field_line(tag, first_indicator, second_indicator, subfields):
    body = "".join(f"${code}{value}" for code, value in subfields)
    return f"{tag} {first_indicator}{second_indicator}{body}"


def _field(tag, values, indicators, extra_codes):
    """Return a strategy for one field, as a line. Its second indicator is blank four times in five."""
    subfield = st.tuples(st.sampled_from(CODES[tag] + extra_codes), values)
    return st.builds(
        _field_line,
        st.just(tag),
        st.sampled_from(indicators),
        st.sampled_from("####" + indicators[-1]),
        st.lists(subfield, min_size=1, max_size=6),
    )


def _numbered_records(drafts):
    """Make records of drafts, each a leader, the fields that give context, and the random fields."""
    return [
        record(f"001 r{number}", *context_fields, *random_fields, leader=leader)
        for number, (leader, context_fields, random_fields) in enumerate(drafts)
    ]


def _records(values, indicators, extra_codes=""):
    def fields(*tags):
        any_field = st.one_of([_field(tag, values, indicators, extra_codes) for tag in tags])
        return st.lists(any_field, min_size=1, max_size=4)

    work_draft = st.tuples(
        st.sampled_from([BOOK, SERIAL]),
        words.map(lambda title: ["082 04$81$a599.0994$223", f"245 10$a{title}"]),
        fields("085", "086"),
    )
    class_draft = st.tuples(
        st.just(CLASS),
        st.tuples(_scheme_fields, _class_number_fields),
        fields("683", "686", "765"),
    )
    return st.lists(work_draft | class_draft, min_size=1, max_size=4).map(_numbered_records)


sound_records = _records(_likely_values | words | st.just("US{dollar}5"), indicators="#012")
faulty_records = _records(
    _likely_values | _likely_values | _unlikely_values, indicators="#012349", extra_codes="e9"
)
