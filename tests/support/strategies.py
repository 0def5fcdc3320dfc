"""Random records."""

from hypothesis import strategies as st

from tests.support.records import BOOK, CLASS, SERIAL, record

CODES = {
    "085": "abcfrstuvwyz0168",
    "765": "abcfrstuvwyz68",
    "086": "az01268",
    "683": "aciptyz568",
    "686": "abciotyz2568",
}

words = (
    st.text("abcXYZ019 .,:/()<>&\"'%éßŁжあ", min_size=1, max_size=12)
    .map(lambda text: " ".join(text.split()))
    .filter(bool)
)
_likely = st.sampled_from(
    [
        "1",
        "2",
        "09",
        "94",
        "500",
        "510",
        "599",
        "599.09",
        "599.0994",
        "1.1",
        "1.2",
        "2\\u",
        "20",
        "21",
        "253",
        "Caption",
    ]
)
_unlikely = st.sampled_from(
    ["", "A1.1:", "A 1.1:9.", "sudocs", "nosuch", "880-01", "http://a b", "urn:x:y", "(", "{dollar}5"]
)


def _field(tag, values, indicators, extra_codes=""):
    subfields = st.lists(st.tuples(st.sampled_from(CODES[tag] + extra_codes), values), min_size=1, max_size=6)
    return st.builds(
        lambda first, second, pairs: (
            f"{tag} {first}{second}" + "".join(f"${code}{value}" for code, value in pairs)
        ),
        st.sampled_from(indicators),
        st.sampled_from("####" + indicators[-1]),
        subfields,
    )


def _records(values, indicators, extra_codes=""):
    def fields(*tags):
        return st.lists(
            st.one_of([_field(tag, values, indicators, extra_codes) for tag in tags]), min_size=1, max_size=4
        )

    work = st.tuples(
        st.sampled_from([BOOK, SERIAL]),
        words.map(lambda title: ["082 04$81$a599.0994$223", f"245 10$a{title}"]),
        fields("085", "086"),
    )
    concept = st.tuples(
        st.just(CLASS),
        st.tuples(
            st.sampled_from(["084 8#$addc$c20$eita", "084 0#$alcc", "040 ##$bfre"]),
            st.sampled_from(
                ["153 ##$a599.0994$jCaption", "153 ##$z2$a94", "153 ##$a510$c599", "153 ##$jCaption"]
            ),
        ),
        fields("683", "686", "765"),
    )
    return st.lists(work | concept, min_size=1, max_size=4).map(
        lambda drawn: [
            record(f"001 r{n}", *context, *own, leader=leader)
            for n, (leader, context, own) in enumerate(drawn)
        ]
    )


sound_records = _records(_likely | words | st.just("US{dollar}5"), "#012")
faulty_records = _records(_likely | _likely | _unlikely, "#012349", extra_codes="e9")
