import pytest

from tests.support.records import documents, iso2709, raw_iso2709
from tests.support.running import converted, graph_of, values

ONE, TWO, THREE = (each.as_marc() for each in documents(3))
NUMBER = (b"086", b"0 \x1faA 1:")


def title_of(content, coding=b" ", **options):
    result = converted(
        raw_iso2709([(b"001", b"1"), NUMBER, (b"245", b"10\x1fa" + content)], coding), **options
    )
    return values(graph_of(result.triples), "rdfs:label", start="1#Work")[0], [
        each.rule for each in result.findings
    ]


@pytest.mark.parametrize(
    ("second", "rules"),
    [
        (b"\r\n" + TWO + b"\n", []),
        (TWO[:24] + TWO[48:60] + TWO[24:48] + TWO[60:], []),
        (b"00010" + TWO[5:], ["record-malformed"]),
        (b"?????" + TWO[5:], ["record-malformed"]),
        (TWO[:39] + b"0099" + TWO[43:], ["record-malformed"]),
        (TWO[:17] + TWO[20:], ["record-malformed"]),
        (TWO[:-1], ["record-malformed"]),
    ],
    ids=[
        "newlines",
        "directory order",
        "length",
        "no length",
        "field length",
        "short leader",
        "no terminator",
    ],
)
def test_a_record_whose_fields_can_be_found_is_read(second, rules):
    result = converted(ONE + second + THREE)
    assert result.triples == converted(documents(3)).triples
    assert result.faults == [(rule, 2) for rule in rules]


def test_a_record_over_99999_bytes():
    notes = [(b"500", b"  \x1fa" + b"x" * 9000)] * 12
    result = converted(raw_iso2709([(b"001", b"big"), *notes, NUMBER]) + ONE)
    assert (result.ids, result.faults) == (["big", "d1"], [("record-malformed", 1)])


@pytest.mark.parametrize("content", [ONE + TWO[:-9] + THREE, ONE + TWO[:40] + THREE])
def test_a_cut_record_is_lost_alone(content):
    result = converted(content)
    assert (result.ids, result.faults) == (["d1", "d3"], [("record-unreadable", 2)])


def test_a_cut_file_names_the_record():
    result = converted(iso2709(documents(2))[:-5])
    assert (result.ids, result.findings[0].record, result.summary.complete) == (["d1"], "d2", False)


@pytest.mark.parametrize(
    ("content", "coding", "title", "rules"),
    [
        (b"Caf\xe2e \xa1\xe2od\xe2z", b" ", "Café Łódź", []),
        (b"H\x1bb2\x1bsO \x1b(NMIR\x1b(B \x1b$1!0!\x1b(B", b" ", "H₂O мир 一", []),
        (b"a &#x2013; b", b" ", "a – b", []),
        ("Café".encode(), b" ", "Café", ["encoding-mismatch"]),
        (b"Caf\xe2e", b"a", "Café", ["encoding-mismatch"]),
        (b"a\xffb", b" ", "a\ufffdb", ["character-invalid"]),
        (b"a\x19b", b"a", "ab", ["character-invalid"]),
        (b"a\x1db", b"a", "ab", ["character-invalid"]),
    ],
)
def test_characters(content, coding, title, rules, capfd):
    assert title_of(content, coding) == (title, rules)
    assert capfd.readouterr() == ("", "")


def test_the_encoding_can_be_overridden():
    assert title_of("Café".encode("cp1252"), encoding="windows-1252") == ("Café", [])
