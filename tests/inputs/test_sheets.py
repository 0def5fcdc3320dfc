"""Sheets and lists, as people save them."""

import io

import pytest
import xlsxwriter

import marc2rdf
from marc2rdf import InputError, LimitError, NotMarcError, OptionError, Options
from tests.support.files import as_text, as_workbook, zipped
from tests.support.records import documents, iso2709
from tests.support.running import converted, graph_of, values

HEADING = ["Title", "SuDoc number", "Record ID"]
TREES = ["Trees; shrubs", "A 13.2:T 71", "0042"]
CAFE = ['Café, "large"', "A 1.2:F 22, v.2", "7"]
WORKS = [HEADING, TREES, CAFE]
WORKS_IN_SHELF_ORDER = [["7", "A 1.2:F 22, v.2", 'Café, "large"'], ["0042", "A 13.2:T 71", "Trees; shrubs"]]


def shelf_list(content, shown=("record", "number", "title"), **options):
    """Return some columns of the question `documents`, asked of a sheet."""
    answer = marc2rdf.query("documents", content, options=Options(**options), listener=marc2rdf.Listener())
    return [[row[column] for column in shown] for row in answer]


def as_csv(table):
    return as_text(table).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_any_separator_and_encoding_gives_the_same_works(separator, encoding):
    assert shelf_list(as_text(WORKS, separator).encode(encoding)) == WORKS_IN_SHELF_ORDER


LAYOUTS = {
    "title above the heading": [["SuDoc weeding list"], [], *WORKS],
    "empty rows and a repeated heading": [
        ["SuDocs", "", ""],
        HEADING,
        ["", "", ""],
        TREES,
        [],
        HEADING,
        CAFE,
        [],
    ],
    "headings in padded capitals": [[f" {cell.upper()} " for cell in HEADING], TREES, CAFE],
    "other usual headings": [["TITLE", "Call #", "Bib no."], TREES, CAFE],
    "unknown heading of the numbers": [["Title", "Where it stands", "id"], TREES, CAFE],
    "title above an unknown heading": [
        ["SuDoc weeding list"],
        ["Title", "Where it stands", "id"],
        TREES,
        CAFE,
    ],
    "number in the title": [["Shelf of", "A 1.1:"], *WORKS],
}


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize("table", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout_gives_the_same_works(table, save):
    assert shelf_list(save(table)) == WORKS_IN_SHELF_ORDER


def test_a_position_is_the_row_that_a_spreadsheet_shows():
    starting_at_c4 = as_workbook([*WORKS, ["No call number"]], corner=(3, 2))
    assert converted(starting_at_c4).faults == [("call-number-missing", 7)]


def test_a_bare_list_needs_no_heading_and_no_ids():
    content = b"To weed\r\nA 13/28:AN 4\r\nD 1.12:\r\nd 1.3:a 1, v.2\r\n\r\nD 1.122:\r\n"
    numbers = shelf_list(content, shown=["number"])
    assert numbers == [["A 13/28:AN 4"], ["d 1.3:a 1, v.2"], ["D 1.12:"], ["D 1.122:"]]
    assert converted(content).findings == []


def test_call_numbers_of_other_schemes_are_not_taken_for_sudocs():
    graph = graph_of(converted(b"Call number\nA 1.2:F 22\nQA76.73 .P98\n599.09 SMI\n").triples)
    assert values(graph, "mc:marc") == ["086 ##$a599.09 SMI", "086 ##$aQA76.73 .P98", "086 0#$aA 1.2:F 22"]


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx"])
def test_a_saved_answer_can_be_read_again(format):
    answer = marc2rdf.query("documents", as_csv([HEADING, ["=SUM(1)", "A 1.2:", "007"]]))
    saved = io.BytesIO()
    answer.write(saved, format)
    assert shelf_list(saved.getvalue()) == [["007", "A 1.2:", "=SUM(1)"]]


TWO_SUDOC_COLUMNS = b"Old SuDoc,New SuDoc,Name\nA 1.1:,A 1.2:,Report\n"


def test_columns_that_fit_equally_well_are_named():
    with pytest.raises(NotMarcError, match=r"'Old SuDoc', 'New SuDoc'.*--columns"):
        converted(TWO_SUDOC_COLUMNS)


@pytest.mark.parametrize(
    "choices", [["number=new sudoc", "title=Name"], "number=2,title=3"], ids=["by heading", "by position"]
)
def test_columns_can_be_chosen(choices):
    assert shelf_list(TWO_SUDOC_COLUMNS, shown=["number", "title"], columns=choices) == [["A 1.2:", "Report"]]


@pytest.mark.parametrize("choice", ["number=Shelf", "number=0"])
def test_choosing_a_column_that_is_not_there_lists_the_columns(choice):
    with pytest.raises(NotMarcError, match="the columns 'Old SuDoc', 'New SuDoc', 'Name'"):
        converted(TWO_SUDOC_COLUMNS, columns=[choice])


def test_choosing_an_unknown_role_lists_the_roles():
    with pytest.raises(OptionError, match="the roles are number, id, title, notation, caption"):
        converted(TWO_SUDOC_COLUMNS, columns=["shelf=2"])


CLASSES = [
    ["Caption", "Notation"],
    ["Germany", "t2—43"],
    ["Languages", "420–490"],
    # A spreadsheet has taken 004.6 and 005 for numbers.
    ["Networks", 4.6],
    ["Software", 5],
]


def test_a_table_of_captions_gives_classes():
    graph = graph_of(converted(as_workbook(CLASSES), default_scheme="ddc/23").triples)
    assert values(graph, "skos:notation") == ["004.6", "005", "420-490", "T2--43"]
    assert values(graph, "skos:prefLabel", start="class/ddc/23/T2--43") == ["Germany"]


def test_zeros_restored_to_a_whole_number_are_reported():
    assert converted(as_workbook(CLASSES), default_scheme="ddc/23").faults == [("record-malformed", 5)]


def test_a_table_of_captions_needs_a_scheme():
    with pytest.raises(NotMarcError, match="--default-scheme"):
        converted(as_workbook(CLASSES))


def test_the_first_captions_are_not_taken_for_control_fields():
    content = b"notation\tcaption\n001\tKnowledge\n002\tThe book\n003\tSystems\n"
    assert converted(content, default_scheme="ddc").summary.converted == 3


def test_rows_that_went_wrong_are_reported():
    lines = [
        b"Title,SuDoc\n",
        b"Farms, large,A 1.2:\n",  # A comma without quotation marks.
        b"Trees,A 1.3:\n",
        b"None,\n",  # No call number.
        b'"Open,A 1.4:\n',  # A quotation mark that swallows the next row.
        b"Lost,A 1.5:\n",
    ]
    result = converted(b"".join(lines))
    assert result.faults == [("record-malformed", 2), ("call-number-missing", 4), ("record-unreadable", 5)]
    assert result.summary.passed_over == {"without-fields": 1}


def test_every_sheet_of_a_workbook_is_read_or_reported_unless_it_is_empty():
    notes = [["Notes"], ["Ask first"]]
    result = converted(as_workbook(notes, WORKS, []))
    assert result.ids == ["0042", "7"]
    assert [(finding.rule, finding.file) for finding in result.findings] == [
        ("file-skipped", "<stream>/Sheet1")
    ]


def test_a_sheet_in_a_folder_is_not_read(tmp_path):
    (tmp_path / "a.mrc").write_bytes(iso2709(documents(1)))
    (tmp_path / "b.csv").write_bytes(as_csv(WORKS))
    (tmp_path / "c.xlsx").write_bytes(as_workbook(WORKS))
    result = converted(tmp_path)
    assert result.ids == ["d1"]
    assert result.faults == [("file-skipped", None), ("file-skipped", None)]


def workbook_with_last_cell_filled():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "SuDoc")
        sheet.write("XFD1048576", "x")
    return content.getvalue()


def test_a_filled_far_corner_is_refused_before_memory_runs_out():
    with pytest.raises(LimitError, match="20,000,000 cells"):
        converted(workbook_with_last_cell_filled())


def test_a_sheet_of_offices_that_is_past_a_limit_is_named(tmp_path):
    offices = tmp_path / "offices.xlsx"
    offices.write_bytes(workbook_with_last_cell_filled())
    with pytest.raises(LimitError, match=r"offices\.xlsx: a sheet reaches past"):
        converted(as_csv(WORKS), offices=str(offices))


def test_a_damaged_workbook_is_refused():
    with pytest.raises(InputError, match="the workbook is damaged"):
        converted(zipped(**{"xl/workbook.xml": "<workbook"}))
