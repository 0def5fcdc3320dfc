"""Answers and reports in a notebook."""

import lxml.html
import pandas as pd
import polars as pl
import pytest

import marc2rdf
from tests.support.running import lines

MARKUP = "<script>alert(1)</script> & co"
with_each_data_frame = pytest.mark.parametrize(
    "data_frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"]
)


def catalogue(count, *, faulty=False):
    """Return records r0, r1... of agency A. A faulty record has one error: its 086 names no scheme."""
    indicator = "#" if faulty else "0"
    records = [
        lines(f"001 r{index}", f"086 {indicator}#$aA 1.{index + 1}:", f"245 00$a{MARKUP}")
        for index in range(count)
    ]
    return b"".join(records)


@pytest.fixture(scope="module", params=["answer", "report"])
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def full(kind):
    """An answer or a report with 25 rows."""
    if kind == "report":
        return marc2rdf.validate(catalogue(25, faulty=True))
    return marc2rdf.query("documents", catalogue(25), parameters={"agency": "A"})


@pytest.fixture(scope="module")
def empty(kind):
    """An answer or a report without rows."""
    if kind == "report":
        return marc2rdf.validate(catalogue(1))
    return marc2rdf.query("documents", catalogue(25), parameters={"agency": "I"})


def test_the_length_is_the_number_of_rows(full, empty):
    assert len(full) == 25
    assert len(empty) == 0


def test_an_index_gives_a_row(full):
    assert full[0]["record"] == "r0"
    assert full[-1]["record"] == "r24"
    with pytest.raises(IndexError):
        full[25]


def test_a_slice_gives_rows_that_can_be_sliced_again(full):
    assert [row["record"] for row in full[20::2][1:]] == ["r22", "r24"]


def test_the_columns_are_known_without_any_row(full, empty):
    assert full[:0].columns == full.columns
    assert empty.columns == full.columns


@with_each_data_frame
def test_to_dict_gives_a_data_frame_with_every_row(full, data_frame):
    frame = data_frame(full.to_dict())
    assert frame.shape == (25, len(full.columns))
    assert list(frame["record"]) == [f"r{index}" for index in range(25)]


@with_each_data_frame
def test_to_dict_gives_a_data_frame_with_columns_even_without_rows(full, empty, data_frame):
    frame = data_frame(empty.to_dict())
    assert list(frame.columns) == full.columns
    assert len(frame) == 0


@with_each_data_frame
def test_a_data_frame_made_directly_has_every_row_or_is_refused(full, data_frame):
    if data_frame is pl.DataFrame and isinstance(full, marc2rdf.Report):
        with pytest.raises(TypeError):
            data_frame(full)
    else:
        assert data_frame(full).shape == (25, len(full.columns))


def assert_shows_first_20_rows(text):
    assert "The first 20 of 25 rows." in text
    assert "r19" in text
    assert "r20" not in text


def test_the_first_rows_show_as_a_table_of_text(full):
    heading = repr(full).splitlines()[0]
    assert heading.split() == full.columns
    assert_shows_first_20_rows(repr(full))


def test_the_first_rows_show_as_a_table_of_html(full):
    page = lxml.html.fromstring(full._repr_html_())
    assert page.xpath("//th/text()") == full.columns
    assert len(page.xpath("//tbody/tr")) == 20
    assert_shows_first_20_rows(" ".join(page.itertext()))


def test_markup_in_a_cell_stays_text():
    answer = marc2rdf.query("documents", catalogue(1))
    page = lxml.html.fromstring(answer._repr_html_())
    assert MARKUP in page.xpath("//td/text()")


def test_the_notes_of_an_answer_are_shown_and_survive_slicing():
    records = catalogue(1) + lines("001 bare", "086 ##$aA 2:")
    answer = marc2rdf.query("documents", records, parameters={"agency": "A"})
    page = lxml.html.fromstring(answer._repr_html_())
    assert answer.notes
    assert page.xpath("//p/text()") == answer.notes
    assert answer[:1].notes == answer.notes


def test_a_report_that_passed_is_true_although_it_has_no_rows():
    report = marc2rdf.validate(catalogue(1))
    assert report
    assert len(report) == 0


def test_a_report_that_failed_is_false_although_it_has_rows():
    report = marc2rdf.validate(catalogue(1, faulty=True))
    assert not report
    assert len(report) == 1
    assert report[0]["suggestion"] == "086 0#$aA 1.1:"


def test_a_report_shows_its_summary_under_its_table():
    report = marc2rdf.validate(catalogue(1, faulty=True))
    assert str(report).endswith("Failed: 1 error, 0 warnings, 0 for information.")
    assert repr(report).endswith(str(report))
