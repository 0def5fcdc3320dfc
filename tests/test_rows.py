"""Answers and reports in a notebook."""

import lxml.html
import pandas as pd
import polars as pl
import pytest

import marc2rdf
from tests.support.running import lines

MARKUP = "<script>alert(1)</script> & co"
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])


def catalogue(count, indicator):
    return b"".join(
        lines(f"001 r{n}", f"086 {indicator}#$aA 1.{n + 1}:", f"245 00$a{MARKUP}") for n in range(count)
    )


@pytest.fixture(scope="module", params=["answer", "report"])
def tables(request):
    """One of 25 rows, and one of none."""
    if request.param == "report":
        return marc2rdf.validate(catalogue(25, "#")), marc2rdf.validate(catalogue(1, "0"))
    return [marc2rdf.query("documents", catalogue(25, "0"), parameters={"agency": each}) for each in "AI"]


def test_an_index_gives_a_row_and_a_slice_gives_rows(tables):
    full, empty = tables
    assert [full[0]["record"], full[-1]["record"], len(full), len(empty)] == ["r0", "r24", 25, 0]
    assert [row["record"] for row in full[20::2][1:]] == ["r22", "r24"]
    assert full[:0].columns == full.columns == empty.columns
    with pytest.raises(IndexError):
        full[25]


@FRAMES
def test_a_frame_has_the_columns_even_without_rows(tables, frame):
    full, empty = tables
    assert frame(full.to_dict()).shape == (25, len(full.columns))
    assert list(frame(full.to_dict())["record"]) == [f"r{n}" for n in range(25)]
    assert (list(frame(empty.to_dict()).columns), len(frame(empty.to_dict()))) == (full.columns, 0)


@FRAMES
def test_a_frame_made_directly_has_every_row_or_is_refused(tables, frame):
    full, _ = tables
    if frame is pl.DataFrame and isinstance(full, marc2rdf.Report):
        with pytest.raises(TypeError):
            frame(full)
    else:
        assert frame(full).shape == (25, len(full.columns))


def test_the_first_rows_show_as_a_table(tables):
    full, _ = tables
    page = lxml.html.fromstring(full._repr_html_())
    assert page.xpath("//th/text()") == repr(full).split("\n")[0].split() == full.columns
    assert len(page.xpath("//tbody/tr")) == 20
    for shown in (repr(full), " ".join(page.itertext())):
        assert "The first 20 of 25 rows." in shown
        assert "r19" in shown
        assert "r20" not in shown


def test_text_stays_text_and_notes_are_shown():
    records = catalogue(1, "0") + lines("001 bare", "086 ##$aA 2:")
    answer = marc2rdf.query("documents", records, parameters={"agency": "A"})
    page = lxml.html.fromstring(answer._repr_html_())
    assert MARKUP in page.xpath("//td/text()")
    assert page.xpath("//p/text()") == answer[:1].notes != []


def test_a_report_is_true_when_it_passed_and_prints_its_summary():
    failed, passed = marc2rdf.validate(catalogue(1, "#")), marc2rdf.validate(catalogue(1, "0"))
    assert (bool(failed), len(failed), bool(passed), len(passed)) == (False, 1, True, 0)
    assert failed[0]["suggestion"] == "086 0#$aA 1.1:"
    assert repr(failed).endswith(str(failed))
    assert str(failed).endswith("Failed: 1 error, 0 warnings, 0 for information.")
