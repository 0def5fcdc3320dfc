"""A cataloguer's own corrections, from a sheet of findings."""

import errno
import io

import openpyxl
import pytest

import marc2rdf
from tests.support.files import as_text
from tests.support.records import iso2709, record
from tests.support.running import converted, graph_of, run, values

# A slip that only a cataloguer can correct: a slash for the period.
SLIP = "086 0#$aA 13/28:AN 4"
CORRECTED = "086 0#$aA 13.28:AN 4"
WITHOUT_SCHEME = "086 ##$aA 1.2:5D00"
RECORDS = iso2709(
    [
        record("001 007", SLIP),
        record("001 0007", SLIP),
        record("001 0042", SLIP),
        record("001 both", WITHOUT_SCHEME),
    ]
)


def fix_with_rows(tmp_path, *rows, records=RECORDS):
    """Apply a sheet that has a title, a heading, and then `rows` from row 3. Return the output and the mending."""
    sheet = tmp_path / "edits.csv"
    sheet.write_text(as_text([["Corrections"], ["Suggestion", "Record", "Field", "position"], *rows], ";"))
    output = io.BytesIO()
    mending = marc2rdf.fix(io.BytesIO(records), output, apply=sheet)
    return output.getvalue(), mending


def numbers_of(record_id, marc):
    graph = graph_of(converted(marc).triples)
    return values(graph, "bf:classification", "rdfs:label", start=f"{record_id}#Work")


def test_corrections_typed_into_the_workbook_of_findings_are_applied(tmp_path):
    (tmp_path / "in.mrc").write_bytes(RECORDS)
    run("validate", "in.mrc", "-o", "findings.xlsx", cwd=tmp_path)

    workbook = openpyxl.load_workbook(tmp_path / "findings.xlsx")
    workbook.active["C4"] = 42  # The id, as Excel leaves it without its zeros.
    workbook.active["I4"] = f"{CORRECTED}\n086 0# $a A 1.1:"  # The suggestion.
    workbook.active.delete_rows(2)
    workbook.save(tmp_path / "findings.xlsx")

    done = run("fix", "in.mrc", "--apply", "findings.xlsx", "-o", "out.xml", cwd=tmp_path)
    assert done.returncode == 0
    assert numbers_of("0042", tmp_path / "out.xml") == ["A 1.1:", "A 13.28:AN 4"]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        pytest.param([CORRECTED, "43", SLIP], "no record '43'", id="unknown-record"),
        pytest.param(
            [CORRECTED, "42", "086 0#$aA 1.1:"], "record 0042 does not have this field", id="unknown-field"
        ),
        pytest.param([CORRECTED, "7", SLIP], "it fits the records 0007, 007", id="ambiguous-id"),
        pytest.param(["A 13.28:AN 4", "42", SLIP], "is not a field", id="bare-number"),
        pytest.param(["086 7#$aX", "42", SLIP], "breaks the rule indicator-1", id="new-error"),
        pytest.param([CORRECTED, "", SLIP], "names no record", id="no-id"),
    ],
)
def test_a_row_that_is_not_applied_is_reported_by_its_number(row, problem, tmp_path):
    row_without_suggestion = ["", "42", SLIP]
    output, mending = fix_with_rows(tmp_path, row_without_suggestion, row)
    assert list(mending.unapplied) == [4]
    assert problem in mending.unapplied[4]
    assert not mending.complete
    assert mending.mended["correction"] == 0
    assert numbers_of("0042", output) == ["A 13/28:AN 4"]


def test_of_two_rows_that_disagree_neither_is_applied(tmp_path):
    _, mending = fix_with_rows(tmp_path, [CORRECTED, "42", SLIP], ["086 0#$aA 1.1:", "0042", SLIP])
    assert list(mending.unapplied) == [3, 4]
    assert mending.mended["correction"] == 0


def test_the_position_decides_between_ids_that_differ_only_in_their_zeros(tmp_path):
    output, mending = fix_with_rows(tmp_path, [CORRECTED, "7", SLIP, "2"])
    assert mending.complete
    assert numbers_of("0007", output) == ["A 13.28:AN 4"]
    assert numbers_of("007", output) == ["A 13/28:AN 4"]


def test_applying_a_sheet_again_changes_nothing(tmp_path):
    rows = [[CORRECTED, "7", SLIP, "2"], [CORRECTED, "42", SLIP]]
    first_output, first_mending = fix_with_rows(tmp_path, *rows)
    second_output, second_mending = fix_with_rows(tmp_path, *rows, records=first_output)
    assert first_mending.mended["correction"] == 2
    assert second_output == first_output
    assert second_mending.complete


def test_what_was_typed_counts_before_what_was_suggested(tmp_path):
    suggested = ["086 0#$aA 1.2:5D00", "both", WITHOUT_SCHEME]
    typed = ["086 ##$aA 1.2:5 D", "both", WITHOUT_SCHEME]
    output, mending = fix_with_rows(tmp_path, suggested, typed)
    assert mending.complete
    assert numbers_of("both", output) == ["A 1.2:5 D"]
    assert mending.mended == {"correction": 1, "source-missing": 1}


def test_a_field_that_is_its_own_suggestion_is_not_mended(tmp_path):
    output, mending = fix_with_rows(tmp_path, [WITHOUT_SCHEME, "both", WITHOUT_SCHEME])
    assert mending.complete
    assert output == RECORDS


def test_a_sheet_without_the_columns_is_refused(tmp_path):
    (tmp_path / "edits.csv").write_text("id,number\n1,A 1.1:\n")
    with pytest.raises(marc2rdf.InputError, match="record, field, suggestion"):
        marc2rdf.fix(RECORDS, io.BytesIO(), apply=tmp_path / "edits.csv")


def test_a_stream_that_fails_while_it_is_set_aside_is_named_as_the_cause(tmp_path):
    class FailingStream:
        name = "tape"

        def read(self, size):
            raise OSError(errno.EIO, "Input/output error")

    (tmp_path / "edits.csv").write_text("record,field,suggestion\n")
    with pytest.raises(marc2rdf.InputError, match=r"^tape: "):
        marc2rdf.fix(FailingStream(), io.BytesIO(), apply=tmp_path / "edits.csv")
