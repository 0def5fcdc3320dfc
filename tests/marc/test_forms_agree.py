"""The same records give the same graph in every form, however a tool has saved the file.

`FORMS` has a function for each form and dialect, which writes pymarc records as a file. What marc2rdf makes
of that file is compared with what it makes of the pymarc records themselves.
"""

import codecs
import unicodedata

import pytest
from hypothesis import given

from tests.support.records import CLASS, FORMS, record
from tests.support.running import converted
from tests.support.strategies import sound_records

SAMPLE = [
    record("001 é 1", "086 0#$aA 1.1:$zB 2", "245 10$aCafé für “Ärzte” at {dollar}5"),
    record("084 0#$addc$c23", "153 ##$a510$jMathématiques", "683 1#$iPar année", leader=CLASS),
]
ODD_RECORDS = [
    # A repeated 001, which in a text form might be taken for the start of another record.
    record("001 first", "001 5", "086 0#$aA 1.1:"),
    # Aleph's mark of deletion.
    record("001 deleted", "086 0#$aA 1.2:", "DEL ##$aY"),
    # Invisible marks, both in a number and in words.
    record("001 kept", "086 0#$a\u200eA\xa01.\u200b3:", "245 10$aשלום\u200f!", "DEL ##$aN"),
]

TEXT_FORMS = [form for form in FORMS if form != "iso2709"]
WAYS_TO_SAVE = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "NFD": lambda text: unicodedata.normalize("NFD", text).encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "empty lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


def sample_text(form):
    return FORMS[form](SAMPLE).decode()


@given(sound_records)
def test_random_records_give_the_same_graph_in_every_form(records):
    expected = converted(records).triples
    for form, write in FORMS.items():
        assert converted(write(records)).triples == expected, form


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("form", TEXT_FORMS)
def test_the_way_that_text_is_saved_changes_nothing(form, way):
    save = WAYS_TO_SAVE[way]
    result = converted(save(sample_text(form)))
    assert result.triples == converted(SAMPLE).triples
    assert result.findings == []


# Connexion's delimiter, ǂ, does not exist in Windows-1252.
@pytest.mark.parametrize("form", [form for form in TEXT_FORMS if form != "connexion"])
def test_windows_1252_gives_the_same_graph_with_at_most_a_warning(form):
    result = converted(sample_text(form).encode("cp1252"))
    assert result.triples == converted(SAMPLE).triples
    assert {finding.rule for finding in result.findings} <= {"encoding-mismatch"}


# In Aleph, the system number serves as the id.
@pytest.mark.parametrize("form", [form for form in FORMS if form != "aleph"])
def test_a_record_without_an_id_gets_the_same_id_in_every_form(form):
    records = [record("008 960101s1996    dcu", "086 0#$aA 1:", "500 ##$aNote")]
    [expected_id] = converted(records).ids
    assert converted(FORMS[form](records)).ids == [expected_id]


def test_odd_fields_neither_split_a_record_nor_hide_a_deletion():
    result = converted(ODD_RECORDS)
    assert result.ids == ["first", "kept"]
    assert result.summary.passed_over == {"deleted": 1}


def test_invisible_marks_are_dropped_from_numbers_and_kept_in_words():
    triples = converted(ODD_RECORDS).triples.decode()
    assert '"086 0#$aA 1.3:"' in triples
    assert "שלום\u200f!" in triples


@pytest.mark.parametrize("form", FORMS)
def test_odd_fields_give_the_same_graph_in_every_form(form):
    assert converted(FORMS[form](ODD_RECORDS)).triples == converted(ODD_RECORDS).triples
