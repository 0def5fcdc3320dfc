import io

import openpyxl
import pytest

import marc2rdf
from marc2rdf import OutputError
from marc2rdf.files import tables


def workbook(columns, rows):
    tables.write_table(content := io.BytesIO(), "xlsx", columns, rows)
    return openpyxl.load_workbook(content)


def test_text_stays_text_in_a_workbook():
    texts = ["000702084", "599.10", "=A1", "{=A1}", "http://example.org/", "<r>&</r>", " é "]
    sheet = workbook(["text", "count"], [[text, 7] for text in texts]).active
    assert list(sheet.values) == [("text", "count"), *((text, 7) for text in texts)]
    assert {(cell.data_type, cell.number_format, cell.hyperlink) for cell in sheet["A"]} == {("s", "@", None)}
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:B8")


def test_rows_past_the_last_of_a_sheet_go_on_in_another(monkeypatch):
    monkeypatch.setattr(tables, "_EXCEL_ROWS", 301)
    book = workbook(["n"], ([n] for n in range(700)))
    assert [sheet.max_row for sheet in book] == [301, 301, 101]
    assert [row[0] for sheet in book for row in list(sheet.values)[1:]] == list(range(700))


def test_a_cell_that_excel_would_cut_is_refused():
    with pytest.raises(OutputError, match="row 2"):
        workbook(["text"], [["x" * 40_000]])


def test_findings_as_a_workbook(tmp_path):
    marc2rdf.validate(b"001 007\n086 ##$aX 1").write(tmp_path / "findings.xlsx")
    heading, row = openpyxl.load_workbook(tmp_path / "findings.xlsx").active.values
    assert dict(zip(heading, row, strict=True)).items() >= {"record": "007", "rule": "source-missing"}.items()
