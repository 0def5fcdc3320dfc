"""Every form gives the same graph, and damage to one record costs no other."""

import codecs
import json
import unicodedata

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.support import records
from tests.support.records import FORMS
from tests.support.running import converted
from tests.support.strategies import sound_records

SAMPLE = [
    records.record("001 é 1", "086 0#$aA 1.1:$zB 2", "245 10$aCafé für “Ärzte” at {dollar}5"),
    records.record(
        "084 0#$addc$c23", "153 ##$a510$jMathématiques", "683 1#$iPar année", leader=records.CLASS
    ),
]
SAVINGS = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "NFD": lambda text: unicodedata.normalize("NFD", text).encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "empty lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


@given(sound_records)
def test_random_records_give_one_graph(drawn):
    expected = converted(drawn).triples
    assert {name for name, write in FORMS.items() if converted(write(drawn)).triples != expected} == set()


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", [form for form in FORMS if form != "iso2709"])
def test_text_as_tools_save_it(form, saving):
    if (form, saving) == ("connexion", "Windows-1252"):
        form = "double-dagger"  # That code page has no ǂ.
    result = converted(SAVINGS[saving](FORMS[form](SAMPLE).decode()))
    assert result.triples == converted(SAMPLE).triples
    assert {finding.rule for finding in result.findings} <= (
        {"encoding-mismatch"} if "1252" in saving else set()
    )


def test_a_record_without_an_id_gets_the_same_one_in_every_form():
    unnamed = [records.record("008 960101s1996    dcu", "086 0#$aA 1:", "500 ##$aNote")]
    ids = {converted(write(unnamed)).ids[0] for name, write in FORMS.items() if name != "aleph"}
    assert len(ids) == 1


@pytest.mark.parametrize("form", FORMS)
def test_odd_fields_neither_split_a_record_nor_hide_a_deletion(form):
    drawn = [
        records.record("001 first", "001 5", "086 0#$aA 1.1:"),
        records.record("001 deleted", "086 0#$aA 1.2:", "DEL ##$aY"),
        records.record("001 kept", "086 0#$a\u200eA\xa01.\u200b3:", "245 10$aשלום\u200f!", "DEL ##$aN"),
    ]
    expected = converted(drawn)
    assert (expected.ids, expected.summary.passed_over) == (["first", "kept"], {"deleted": 1})
    assert '"086 0#$aA 1.3:"' in expected.triples.decode()
    assert "שלום\u200f!" in expected.triples.decode()
    assert converted(FORMS[form](drawn)).triples == expected.triples


@st.composite
def damaged(draw, content):
    at = draw(st.integers(0, len(content) - 1))
    return draw(
        st.sampled_from(
            [
                content[: at + 1],
                content[:at] + content[at + draw(st.integers(1, 30)) :],
                content[:at]
                + (noise := draw(st.binary(min_size=1, max_size=5)))
                + content[at + len(noise) :],
                b"%05d" % draw(st.integers(0, 99_999)) + content[5:],
            ]
        )
    )


LAYOUTS = {
    "iso2709": (b"", lambda one: one.as_marc(), b"", b""),
    "marcxml": (b"<collection>", lambda one: records.xml_record(one).encode(), b"\n", b"</collection>"),
    "json-array": (b"[", lambda one: one.as_json().encode(), b",", b"]"),
    "json-lines": (b"", lambda one: one.as_json().encode(), b"\n", b""),
    "flat": (b"", lambda one: records.flat([one]), b"\n\n*** DOCUMENT BOUNDARY ***\n", b""),
    "sierra": (b'{"entries": [', lambda one: json.dumps(records.sierra_entry(one)).encode(), b",", b"]}"),
    "marcedit": (b"", lambda one: records.marcedit([one]), b"\n\n", b""),
    "standard": (b"", lambda one: FORMS["standard"]([one]), b"\n\n", b""),
}


@pytest.mark.parametrize("form", LAYOUTS)
@settings(max_examples=150)
@given(data=st.data(), victim=st.integers(0, 3))
def test_damage_costs_no_other_record(form, data, victim):
    start, write, between, end = LAYOUTS[form]
    originals = records.documents(4, start=1000)
    pieces = list(map(write, originals))
    pieces[victim] = data.draw(damaged(pieces[victim]))
    content = start + between.join(pieces) + end
    # A file whose first bytes become another kind's signature is taken for that kind.
    assume(
        not content.startswith(
            (b"%PDF-", b"\x1f\x8b", b"PK\x03\x04", b"\xff", b"\xfe", b"\x89", b"GIF8", b"Rar!")
        )
    )
    assume(b"\0" not in content[:4])
    result = converted(content)
    survivors = converted(originals[:victim] + originals[victim + 1 :]).triples
    assert set(survivors.splitlines()) <= set(result.triples.splitlines())
