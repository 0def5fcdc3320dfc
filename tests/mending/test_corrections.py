"""A cataloguer's own corrections, from a sheet of findings."""

import io

import openpyxl
import pytest

import marc2rdf
from tests.support.files import as_text
from tests.support.records import iso2709, record
from tests.support.running import converted, graph_of, run, values

SLIP, RIGHT = "086 0#$aA 13/28:AN 4", "086 0#$aA 13.28:AN 4"
RECORDS = iso2709(
    [record(f"001 {name}", SLIP) for name in ("007", "0007", "0042")]
    + [record("001 both", "086 ##$aA 1.2:5D00")]
)


def applied(tmp_path, *rows, sources=RECORDS):
    (tmp_path / "edits.csv").write_text(
        as_text([["Corrections"], ["Suggestion", "Record", "Field", "position"], *rows], ";")
    )
    mending = marc2rdf.fix(io.BytesIO(sources), output := io.BytesIO(), apply=tmp_path / "edits.csv")
    return output.getvalue(), mending


def numbers(output, name):
    return values(
        graph_of(converted(output).triples), "bf:classification", "rdfs:label", start=f"{name}#Work"
    )


def test_the_findings_go_through_excel_and_back(tmp_path):
    (tmp_path / "in.mrc").write_bytes(RECORDS)
    run("validate", "in.mrc", "-o", "findings.xlsx", cwd=tmp_path)
    book = openpyxl.load_workbook(tmp_path / "findings.xlsx")
    book.active["C4"], book.active["I4"] = 42, f"{RIGHT}\n086 0# $a A 1.1:"
    book.active.delete_rows(2)
    book.save(tmp_path / "findings.xlsx")
    done = run("fix", "in.mrc", "--apply", "findings.xlsx", "-o", "out.xml", cwd=tmp_path)
    assert (done.returncode, numbers(tmp_path / "out.xml", "0042")) == (0, ["A 1.1:", "A 13.28:AN 4"])


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ([RIGHT, "43", SLIP], "no record '43'"),
        ([RIGHT, "42", "086 0#$aA 1.1:"], "record 0042 does not have this field"),
        ([RIGHT, "7", SLIP], "it fits the records 0007, 007"),
        (["A 13.28:AN 4", "42", SLIP], "is not a field"),
        (["086 7#$aX", "42", SLIP], "breaks the rule indicator-1"),
        ([RIGHT, "", SLIP], "names no record"),
    ],
)
def test_a_row_that_is_not_applied_is_reported_by_its_number(row, problem, tmp_path):
    output, mending = applied(tmp_path, ["", "42", SLIP], row)
    assert (list(mending.unapplied), mending.complete, mending.mended["correction"]) == ([4], False, 0)
    assert problem in mending.unapplied[4]
    assert numbers(output, "0042") == ["A 13/28:AN 4"]


def test_rows_that_disagree_are_both_left(tmp_path):
    _, mending = applied(tmp_path, [RIGHT, "42", SLIP], ["086 0#$aA 1.1:", "0042", SLIP])
    assert (list(mending.unapplied), mending.mended["correction"]) == ([3, 4], 0)


def test_a_position_decides_between_ids_and_a_second_run_changes_nothing(tmp_path):
    output, mending = applied(tmp_path, [RIGHT, "7", SLIP, "2"], [RIGHT, "42", SLIP])
    assert (mending.complete, numbers(output, "0007"), numbers(output, "007")) == (
        True,
        ["A 13.28:AN 4"],
        ["A 13/28:AN 4"],
    )
    again, mending = applied(tmp_path, [RIGHT, "7", SLIP, "2"], [RIGHT, "42", SLIP], sources=output)
    assert (again, mending.complete) == (output, True)


def test_what_was_typed_counts_before_what_was_suggested(tmp_path):
    field = "086 ##$aA 1.2:5D00"
    output, mending = applied(
        tmp_path, ["086 0#$aA 1.2:5D00", "both", field], ["086 ##$aA 1.2:5 D", "both", field]
    )
    assert (mending.complete, numbers(output, "both")) == (True, ["A 1.2:5 D"])
    assert mending.mended == {"correction": 1, "source-missing": 1}


def test_a_sheet_without_the_columns(tmp_path):
    (tmp_path / "edits.csv").write_text("id,number\n1,A 1.1:\n")
    with pytest.raises(marc2rdf.InputError, match="record, field, suggestion"):
        marc2rdf.fix(RECORDS, io.BytesIO(), apply=tmp_path / "edits.csv")
