"""ISO 2709: wrong lengths, records that are cut off, and encodings."""

import pytest

from tests.support.records import documents, iso2709, raw_iso2709
from tests.support.running import converted, graph_of, values

# Each has an 001, an 086 and a 245. So the leader is bytes 0-23, and the directory's entries start at 24, 36 and 48.
FIRST, SECOND, THIRD = (record.as_marc() for record in documents(3))
FIELD_086 = (b"086", b"0 \x1faA 1:")

# Leader/09.
SAYS_MARC8 = b" "
SAYS_UTF8 = b"a"


def record_with_title(title, coding):
    return raw_iso2709([(b"001", b"1"), FIELD_086, (b"245", b"10\x1fa" + title)], coding)


def titles_in(result):
    return values(graph_of(result.triples), "rdfs:label", start="1#Work")


@pytest.mark.parametrize(
    "second",
    [
        pytest.param(b"\r\n" + SECOND + b"\n", id="line ends around it"),
        pytest.param(
            SECOND[:24] + SECOND[48:60] + SECOND[24:48] + SECOND[60:], id="directory in another order"
        ),
    ],
)
def test_an_unusual_but_sound_record_is_read_without_a_finding(second):
    result = converted(FIRST + second + THIRD)
    assert result.triples == converted(documents(3)).triples
    assert result.faults == []


@pytest.mark.parametrize(
    "second",
    [
        pytest.param(b"00010" + SECOND[5:], id="wrong record length"),
        pytest.param(b"?????" + SECOND[5:], id="no record length"),
        pytest.param(SECOND[:39] + b"0099" + SECOND[43:], id="wrong length of the 086"),
        pytest.param(SECOND[:17] + SECOND[20:], id="short leader"),
        pytest.param(SECOND[:-1], id="no record terminator"),
    ],
)
def test_a_malformed_record_whose_fields_can_be_found_is_read_with_a_warning(second):
    result = converted(FIRST + second + THIRD)
    assert result.triples == converted(documents(3)).triples
    assert result.faults == [("record-malformed", 2)]


def test_a_record_over_99999_bytes_is_read_with_a_warning():
    long_notes = [(b"500", b"  \x1fa" + b"x" * 9000)] * 12
    result = converted(raw_iso2709([(b"001", b"big"), *long_notes, FIELD_086]) + FIRST)
    assert result.ids == ["big", "d1"]
    assert result.faults == [("record-malformed", 1)]


@pytest.mark.parametrize(
    "second",
    [pytest.param(SECOND[:-9], id="in its last field"), pytest.param(SECOND[:40], id="in its directory")],
)
def test_a_record_that_is_cut_off_is_lost_alone(second):
    result = converted(FIRST + second + THIRD)
    assert result.ids == ["d1", "d3"]
    assert result.faults == [("record-unreadable", 2)]


def test_a_file_that_is_cut_off_names_the_lost_record():
    result = converted(iso2709(documents(2))[:-5])
    assert result.ids == ["d1"]
    assert result.findings[0].record == "d2"
    assert result.summary.complete is False


@pytest.mark.parametrize(
    ("written", "title"),
    [
        pytest.param(b"Caf\xe2e \xa1\xe2od\xe2z", "Café Łódź", id="diacritics"),
        pytest.param(
            b"H\x1bb2\x1bsO \x1b(NMIR\x1b(B \x1b$1!0!\x1b(B", "H₂O мир 一", id="other character sets"
        ),
        pytest.param(b"a &#x2013; b", "a – b", id="reference to a character"),
    ],
)
def test_marc8_is_decoded(written, title, capfd):
    result = converted(record_with_title(written, SAYS_MARC8))
    assert titles_in(result) == [title]
    assert result.findings == []
    # pymarc's own decoder would print its complaints.
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("written", "coding", "title", "rule"),
    [
        pytest.param("Café".encode(), SAYS_MARC8, "Café", "encoding-mismatch", id="UTF-8 declared as MARC-8"),
        pytest.param(b"Caf\xe2e", SAYS_UTF8, "Café", "encoding-mismatch", id="MARC-8 declared as UTF-8"),
        pytest.param(b"a\xffb", SAYS_MARC8, "a\ufffdb", "character-invalid", id="unmapped byte"),
        pytest.param(b"a\x19b", SAYS_UTF8, "ab", "character-invalid", id="control character"),
        pytest.param(b"a\x1db", SAYS_UTF8, "ab", "character-invalid", id="stray record terminator"),
    ],
)
def test_faulty_characters_are_read_as_well_as_possible_and_reported(written, coding, title, rule, capfd):
    result = converted(record_with_title(written, coding))
    assert titles_in(result) == [title]
    assert result.faults == [(rule, 1)]
    assert capfd.readouterr() == ("", "")


def test_the_encoding_option_overrules_the_leader():
    result = converted(record_with_title("Café".encode("cp1252"), SAYS_MARC8), encoding="windows-1252")
    assert titles_in(result) == ["Café"]
    assert result.findings == []
