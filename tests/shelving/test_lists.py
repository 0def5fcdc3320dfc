"""A list comes back whole, in shelf order and checked."""

import csv
import io
import json
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import marc2rdf
from marc2rdf import InputError, NotMarcError, Options, OutputError
from tests.support.files import as_text, as_workbook
from tests.support.running import lines, run


def as_csv(*rows):
    return as_text(rows).encode()


def written(shelving, format):
    output = io.BytesIO()
    shelving.write(output, format)
    return output.getvalue()


def csv_rows(shelving):
    return list(csv.reader(io.StringIO(written(shelving, "csv").decode(), newline="")))


def first_sheet(shelving):
    return openpyxl.load_workbook(io.BytesIO(written(shelving, "xlsx"))).active


def column(shelving, name):
    return shelving.to_dict()[name]


WEEDING = as_csv(
    ["Call Number", "Volume"],
    ["", "leaflet"],
    ["QE75 .B9", ""],
    ["I 19.3:1200", "v.2"],
    ["i19.3: 1200", "v.1"],
    ["A 13.28:F 76", ""],
    ["A 13.2;T 75", ""],
)


def test_rows_with_one_number_keep_their_order_and_those_without_a_sudoc_number_come_last():
    assert column(marc2rdf.shelve(WEEDING), "source_row") == [7, 6, 4, 5, 3, 2]


def test_the_added_columns_follow_the_lists_own():
    assert marc2rdf.shelve(WEEDING)[3] == {
        "Call Number": "i19.3: 1200",
        "Volume": "v.1",
        "shelf_number": "I 19.3:1200",
        "office": "I 19",
        "office_name": "Geological Survey",
        "problem": None,
        "source_row": 5,
    }


@pytest.mark.parametrize(
    ("typed", "regular"),
    [
        ("hs5.102: F65/6", "HS 5.102:F 65/6"),
        ("A 13. 2 :t71 / v2", "A 13.2:T 71/V 2"),
        ("e9.17:NREL/CP-6A20-79705", "E 9.17:NREL/CP-6A20-79705"),
        ("A 13.2 1985", "A 13.2 1985"),
    ],
)
def test_the_shelf_number_has_regular_spacing_and_capitals(typed, regular):
    assert column(marc2rdf.shelve(as_csv(["SuDoc"], [typed])), "shelf_number") == [regular]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("", "no call number"),
        ("573 H857s", "Library of Congress or Dewey"),
        ("IN PROCESS", "not a SuDoc number"),
        ("A 13.2 T 75", "colon"),
        ("A l3.2:T 71", "l was typed for 1"),
        ("HE 2O.7002:H 88", "O for 0"),
        ("A 1.2:F 22; A 13,2:T 75", "In A 13,2:T 75: "),
    ],
)
def test_the_problem_says_what_is_wrong(cell, words):
    (problem,) = column(marc2rdf.shelve(as_csv(["SuDoc", "Title"], [cell, "Trees"])), "problem")
    assert words in problem


NUMBERS = [
    *("A 1.10:", "A 1.9:B 2", "a1.9:998", "94-2:H.RP.862", "X 96-1:H.rp.560", "Y 4.SCI 2/11:5", "XJH:117"),
    *("EP 1.8:981", "EP 1.8:/9:981", "EP 1.8:/9", "EP 1.8:EP 1.8:981", "Y 4.49:F 27", "A 13.2;T 75"),
    *("QE75 .B9", "NONE", "573 H857s"),
]


@pytest.mark.parametrize("heading", ["SuDoc", "Call Number"])
def test_the_order_and_the_offices_are_those_of_documents(heading):
    content = as_csv([heading], *([number] for number in NUMBERS))
    answer = marc2rdf.query("documents", content)
    shelving = marc2rdf.shelve(content)
    assert column(shelving, heading) == column(answer, "number")
    assert column(shelving, "office") == column(answer, "office")
    assert column(shelving, "office_name") == column(answer, "office_name")


def test_the_rows_with_a_problem_are_those_that_validate_reports():
    content = as_csv(["SuDoc"], *([number] for number in NUMBERS))
    findings = marc2rdf.validate(content).findings()
    reported = {
        finding.position for finding in findings if finding.rule in ("sudoc-malformed", "source-missing")
    }
    assert {row["source_row"] for row in marc2rdf.shelve(content) if row["problem"]} == reported


def test_a_column_with_one_of_our_names_is_kept_beside_ours():
    shelving = marc2rdf.shelve(
        as_csv(["SuDoc", "office", "Note", "Note", ""], ["A 13.2:", "Room 4", "a", "b", "c"])
    )
    heading, row = csv_rows(shelving)
    assert heading[:7] == ["SuDoc", "office", "Note", "Note", "", "shelf_number", "office_2"]
    assert row[:7] == ["A 13.2:", "Room 4", "a", "b", "c", "A 13.2:", "A 13"]


def test_a_shelved_list_can_be_shelved_again():
    again = marc2rdf.shelve(written(marc2rdf.shelve(WEEDING), "xlsx"))
    assert column(again, "source_row_2") == [2, 3, 4, 5, 6, 7]


def test_a_title_that_is_left_out_is_named():
    shelving = marc2rdf.shelve(
        as_csv(["To weed in May"], ["", "1984", "A leaflet"], ["A 1.2:", "1990", "Farms"])
    )
    assert column(shelving, "column_3") == ["Farms", "A leaflet"]
    assert "Row 1 of <stream> stands above the list, and was left out: To weed in May" in str(shelving)


def test_the_sheets_of_a_workbook_are_joined_by_their_headings():
    stacks = [["SuDoc", "Title"], ["D 1.2:", "Defence"]]
    annex = [["Box", "SuDoc"], [7, "A 1.2:"]]
    shelving = marc2rdf.shelve(as_workbook(stacks, annex))
    assert column(shelving, "Box") == [7, None]
    assert column(shelving, "Title") == [None, "Defence"]
    assert column(shelving, "source_sheet") == ["Sheet2", "Sheet1"]


def test_a_workbook_highlights_the_rows_with_a_problem():
    sheet = first_sheet(marc2rdf.shelve(WEEDING))
    highlighted = [row[0].value for row in sheet.iter_rows() if row[1].fill.fill_type]
    assert highlighted == ["A 13.2;T 75", "QE75 .B9", None]


def test_a_barcode_keeps_its_leading_zeros():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Barcode", "SuDoc"])
        sheet.write(1, 0, 71, workbook.add_format({"num_format": "00000000"}))
        sheet.write(1, 1, "A 1.2:")
    shelving = marc2rdf.shelve(content.getvalue())
    assert csv_rows(shelving)[1][0] == "00000071"
    assert first_sheet(shelving)["A2"].value == 71
    assert first_sheet(shelving)["A2"].number_format == "00000000"


def test_json_has_the_form_that_query_writes():
    first_row = json.loads(written(marc2rdf.shelve(WEEDING), "json"))["results"]["bindings"][0]
    assert first_row["office"] == {"type": "literal", "value": "A 13"}


CALL_NUMBERS = st.sampled_from([*NUMBERS, "|aA 13.2:|bT 71", " Docs A 1.2:F 22 "])
# CSV cannot tell a carriage return from the end of a line, and text after an apostrophe may be a guarded formula.
TEXT = st.text(st.sampled_from('aZé東07 .,;|"\n\t<>&_=+-@'), max_size=8)
VALUES = st.one_of(
    TEXT,
    st.booleans(),
    st.integers(-(10**15) + 1, 10**15 - 1),
    st.integers(-(10**6), 10**6).map(lambda cents: cents / 100),
    st.dates(date(1901, 1, 1), date(2100, 1, 1)).map(lambda day: datetime.combine(day, time())),
    st.datetimes(datetime(1901, 1, 1), datetime(2100, 1, 1)).map(
        lambda moment: moment.replace(microsecond=0)
    ),
)
HEADING = ["Note", "Call Number", "Other"]


def rows_of(cells):
    return st.lists(st.tuples(cells, CALL_NUMBERS, cells), min_size=1, max_size=6)


@settings(max_examples=40)
@given(rows_of(VALUES))
def test_no_cell_of_a_workbook_is_lost_or_changed(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"strings_to_formulas": False, "default_date_format": "d/m/yy h:mm"}
    ) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADING, *rows]):
            sheet.write_row(number, 0, row)
    original = openpyxl.load_workbook(content).active

    _, *shelved_rows = first_sheet(marc2rdf.shelve(content.getvalue())).iter_rows()
    by_source_row = sorted(shelved_rows, key=lambda row: row[-1].value)
    assert [typed(row[:3]) for row in by_source_row] == [typed(row) for row in original.iter_rows(min_row=2)]


def typed(cells):
    return [(cell.value, cell.data_type) for cell in cells]


@given(rows_of(TEXT.filter(lambda text: not text.startswith('="'))), st.sampled_from(",;\t|"))
def test_no_cell_of_a_text_file_is_lost_or_changed(rows, separator):
    shelving = marc2rdf.shelve(as_text([HEADING, *rows], separator).encode())
    by_source_row = sorted(shelving, key=lambda row: row["source_row"])
    assert [tuple(row[name] or "" for name in HEADING) for row in by_source_row] == rows


def test_marc_is_refused_with_the_command_that_takes_it():
    with pytest.raises(NotMarcError, match="query documents"):
        marc2rdf.shelve(lines("001 a", "086 0#$aA 1.1:"))


def test_a_missing_list_is_named(tmp_path):
    with pytest.raises(InputError, match=r"none\.csv: No such file"):
        marc2rdf.shelve(tmp_path / "none.csv")


def test_the_list_is_not_overwritten(tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes(WEEDING)
    with pytest.raises(OutputError, match="is an input"):
        marc2rdf.shelve(path).write(path)


def test_the_librarys_own_office_names_are_used(tmp_path):
    offices = tmp_path / "offices.csv"
    offices.write_text("A 13,Woods\n")
    assert marc2rdf.shelve(WEEDING, options=Options(offices=str(offices)))[0]["office_name"] == "Woods"


def test_rows_lost_to_an_open_quotation_mark_give_status_1_even_when_quiet():
    result = run("shelve", "-", "-q", input=b'SuDoc,Title\nA 1.2:,"Open\nA 1.3:,Lost\n')
    assert result.returncode == 1
    assert "row 2" in result.message
