"""Sheets and lists, as people save them."""

import io

import pytest
import xlsxwriter

import marc2rdf
from marc2rdf import InputError, LimitError, NotMarcError, OptionError, Options
from tests.support.files import as_text, as_workbook, zipped
from tests.support.records import documents, iso2709
from tests.support.running import converted, graph_of, values

WORKS = [
    ["Title", "SuDoc number", "Record ID"],
    ["Trees; shrubs", "A 13.2:T 71", "0042"],
    ['Café, "large"', "A 1.2:F 22, v.2", "7"],
]
EXPECTED = [["7", "A 1.2:F 22, v.2", 'Café, "large"'], ["0042", "A 13.2:T 71", "Trees; shrubs"]]


def listed(content, *shown, **options):
    answer = marc2rdf.query("documents", content, options=Options(**options), listener=marc2rdf.Listener())
    return [[row[column] for column in shown or ("record", "number", "title")] for row in answer]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_separator_and_encoding(separator, encoding):
    assert listed(as_text(WORKS, separator).encode(encoding)) == EXPECTED


@pytest.mark.parametrize("save", [lambda table: as_text(table).encode(), as_workbook])
@pytest.mark.parametrize(
    "table",
    [
        [["SuDoc weeding list"], [], *WORKS],
        [["SuDocs", "", ""], WORKS[0], ["", "", ""], WORKS[1], [], WORKS[0], WORKS[2], []],
        [[f" {cell.upper()} " for cell in WORKS[0]], *WORKS[1:]],
        [["TITLE", "Call #", "Bib no."], *WORKS[1:]],
        [["Title", "Where it stands", "id"], *WORKS[1:]],
        [["SuDoc weeding list"], ["Title", "Where it stands", "id"], *WORKS[1:]],
        [["Shelf of", "A 1.1:"], *WORKS],
    ],
)
def test_any_layout(table, save):
    assert listed(save(table)) == EXPECTED


def test_a_position_is_the_row_that_a_spreadsheet_shows():
    result = converted(as_workbook([*WORKS, ["No id", "A 1.3:"]], corner=(3, 2)))
    assert result.faults == [("id-missing", 7)]


def test_a_bare_list_needs_no_ids():
    content = b"To weed\r\nA 13/28:AN 4\r\nD 1.12:\r\nd 1.3:a 1, v.2\r\n\r\nD 1.122:\r\n"
    assert listed(content, "number") == [["A 13/28:AN 4"], ["d 1.3:a 1, v.2"], ["D 1.12:"], ["D 1.122:"]]
    assert converted(content).findings == []


def test_call_numbers_of_other_schemes_are_not_taken_for_sudocs():
    graph = graph_of(converted(b"Call number\nA 1.2:F 22\nQA76.73 .P98\n599.09 SMI\n").triples)
    assert values(graph, "mc:marc") == ["086 ##$a599.09 SMI", "086 ##$aQA76.73 .P98", "086 0#$aA 1.2:F 22"]


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx"])
def test_an_answer_can_be_read_again(format):
    table = [WORKS[0], ["=SUM(1)", "A 1.2:", "007"]]
    marc2rdf.query("documents", as_text(table).encode()).write(saved := io.BytesIO(), format)
    assert listed(saved.getvalue()) == [["007", "A 1.2:", "=SUM(1)"]]


def test_unclear_columns_are_named_and_can_be_chosen():
    content = b"Old SuDoc,New SuDoc,Name\nA 1.1:,A 1.2:,Report\n"
    with pytest.raises(NotMarcError, match=r"'Old SuDoc', 'New SuDoc'.*--columns"):
        converted(content)
    for choice in (["number=new sudoc", "title=Name"], "number=2,title=3"):
        assert listed(content, "number", "title", columns=choice) == [["A 1.2:", "Report"]]
    with pytest.raises(NotMarcError, match="the columns 'Old SuDoc', 'New SuDoc', 'Name'"):
        converted(content, columns=["number=Shelf"])
    with pytest.raises(OptionError, match="the roles are"):
        converted(content, columns=["shelf=2"])


def test_captions_give_classes():
    table = [
        ["Caption", "Notation"],
        ["Germany", "t2—43"],
        ["Languages", "420–490"],
        ["Networks", 4.6],
        ["Software", 5],
    ]
    result = converted(as_workbook(table), default_scheme="ddc/23")
    graph = graph_of(result.triples)
    assert values(graph, "skos:notation") == ["004.6", "005", "420-490", "T2--43"]
    assert values(graph, "skos:prefLabel", start="class/ddc/23/T2--43") == ["Germany"]
    assert result.faults == [("record-malformed", 5)]
    with pytest.raises(NotMarcError, match="--default-scheme"):
        converted(as_workbook(table))


def test_the_first_captions_are_not_taken_for_control_fields():
    content = b"notation\tcaption\n001\tKnowledge\n002\tThe book\n003\tSystems\n"
    assert converted(content, default_scheme="ddc").summary.converted == 3


def test_rows_that_went_wrong_are_reported():
    result = converted(b'Title,SuDoc\nFarms, large,A 1.2:\nTrees,A 1.3:\nNone,\n"Open,A 1.4:\nLost,A 1.5:\n')
    assert result.faults == [("record-malformed", 2), ("record-unreadable", 5)]
    assert result.summary.passed_over == {"without-fields": 1}


def test_each_sheet_of_a_workbook_is_read_or_named():
    result = converted(as_workbook([["Notes"], ["Ask first"]], WORKS, []))
    assert result.ids == ["0042", "7"]
    assert [(each.rule, each.file) for each in result.findings] == [("file-skipped", "<stream>/Sheet1")]


def test_a_sheet_is_read_only_when_it_is_named(tmp_path):
    (tmp_path / "a.mrc").write_bytes(iso2709(documents(1)))
    (tmp_path / "b.csv").write_text(as_text(WORKS), "utf-8")
    (tmp_path / "c.xlsx").write_bytes(as_workbook(WORKS))
    result = converted(tmp_path)
    assert (result.ids, result.faults) == (["d1"], [("file-skipped", None)] * 2)


def test_a_filled_far_corner_is_refused_before_memory_runs_out():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "SuDoc")
        sheet.write("XFD1048576", "x")
    with pytest.raises(LimitError, match="20,000,000 cells"):
        converted(content.getvalue())


def test_a_damaged_workbook():
    with pytest.raises(InputError, match="the workbook is damaged"):
        converted(zipped(**{"xl/workbook.xml": "<workbook"}))
