"""Tables written as .xlsx, and read back with openpyxl."""

import io

import openpyxl
import pytest

import marc2rdf
from marc2rdf import OutputError
from marc2rdf.files import workbook_writer
from marc2rdf.files.tables import write_table


def written_workbook(columns, rows):
    content = io.BytesIO()
    write_table(content, "xlsx", columns, rows)
    return openpyxl.load_workbook(content)


def test_text_stays_text_in_a_workbook():
    texts = ["000702084", "599.10", "=A1", "{=A1}", "http://example.org/", "<r>&</r>", " é "]
    rows = [(text, 7) for text in texts]

    sheet = written_workbook(["text", "count"], rows).active

    assert list(sheet.values) == [("text", "count"), *rows]
    for cell in sheet["A"]:
        assert cell.data_type == "s"
        assert cell.number_format == "@"
        assert cell.hyperlink is None


def test_a_sheet_has_a_frozen_heading_and_a_filter():
    sheet = written_workbook(["text", "count"], [("a", 1), ("b", 2)]).active
    assert sheet.freeze_panes == "A2"
    assert sheet.auto_filter.ref == "A1:B3"


def test_rows_past_the_last_of_a_sheet_go_on_in_another(monkeypatch):
    monkeypatch.setattr(workbook_writer, "_MAX_ROWS", 301)

    workbook = written_workbook(["number"], ([number] for number in range(700)))

    assert [sheet.max_row for sheet in workbook] == [301, 301, 101]
    numbers = []
    for sheet in workbook:
        _heading, *rows = sheet.values
        numbers += [number for (number,) in rows]
    assert numbers == list(range(700))


def test_a_cell_that_excel_would_cut_is_refused():
    with pytest.raises(OutputError, match="row 2"):
        written_workbook(["text"], [["x" * 40_000]])


def test_findings_can_be_written_as_a_workbook(tmp_path):
    path = tmp_path / "findings.xlsx"
    marc2rdf.validate(b"001 007\n086 ##$aX 1").write(path)

    heading, row = openpyxl.load_workbook(path).active.values
    finding = dict(zip(heading, row, strict=True))
    assert finding["record"] == "007"
    assert finding["rule"] == "source-missing"
