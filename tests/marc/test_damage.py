"""Damage to one record costs no other record, which is what framing before parsing is for."""

import json
from collections.abc import Callable
from typing import NamedTuple

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.support.records import FORMS, documents, flat, marcedit, sierra_entry, xml_record
from tests.support.running import converted

RECORD_COUNT = 4
# A file whose first bytes become one of these is rightly taken for a PDF, an archive, UTF-16 or a picture.
OTHER_SIGNATURES = (b"%PDF-", b"\x1f\x8b", b"PK\x03\x04", b"\xff", b"\xfe", b"\x89", b"GIF8", b"Rar!")


class Layout(NamedTuple):
    """How to put a file together from single records, so that one record's bytes can be damaged."""

    write_record: Callable
    start: bytes = b""
    between: bytes = b""
    end: bytes = b""


LAYOUTS = {
    "iso2709": Layout(lambda record: record.as_marc()),
    "marcxml": Layout(
        lambda record: xml_record(record).encode(), start=b"<collection>", between=b"\n", end=b"</collection>"
    ),
    "json-array": Layout(lambda record: record.as_json().encode(), start=b"[", between=b",", end=b"]"),
    "json-lines": Layout(lambda record: record.as_json().encode(), between=b"\n"),
    "flat": Layout(lambda record: flat([record]), between=b"\n\n*** DOCUMENT BOUNDARY ***\n"),
    "sierra": Layout(
        lambda record: json.dumps(sierra_entry(record)).encode(),
        start=b'{"entries": [',
        between=b",",
        end=b"]}",
    ),
    "marcedit": Layout(lambda record: marcedit([record]), between=b"\n\n"),
    "standard": Layout(lambda record: FORMS["standard"]([record]), between=b"\n\n"),
}


@st.composite
def damaged(draw, content):
    """Draw a record's bytes with one of four kinds of damage."""
    position = draw(st.integers(0, len(content) - 1))
    gap = draw(st.integers(1, 30))
    noise = draw(st.binary(min_size=1, max_size=5))
    stated_length = draw(st.integers(0, 99_999))

    cut_off = content[: position + 1]
    with_gap = content[:position] + content[position + gap :]
    overwritten = content[:position] + noise + content[position + len(noise) :]
    with_wrong_length = b"%05d" % stated_length + content[5:]
    return draw(st.sampled_from([cut_off, with_gap, overwritten, with_wrong_length]))


@pytest.mark.parametrize("form", LAYOUTS)
@settings(max_examples=150)
@given(data=st.data(), damaged_index=st.integers(0, RECORD_COUNT - 1))
def test_damage_costs_no_other_record(form, data, damaged_index):
    layout = LAYOUTS[form]
    records = documents(RECORD_COUNT, start=1000)
    pieces = [layout.write_record(record) for record in records]
    pieces[damaged_index] = data.draw(damaged(pieces[damaged_index]))
    content = layout.start + layout.between.join(pieces) + layout.end
    assume(not content.startswith(OTHER_SIGNATURES))
    # A zero among the first bytes suggests UTF-16 or UTF-32.
    assume(b"\0" not in content[:4])

    other_records = records[:damaged_index] + records[damaged_index + 1 :]
    expected_triples = set(converted(other_records).triples.splitlines())
    assert expected_triples <= set(converted(content).triples.splitlines())
