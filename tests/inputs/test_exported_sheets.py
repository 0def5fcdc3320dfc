"""Sheets as library systems export them, and what marc2rdf says about their rows."""

import io
import re
import zipfile

import pytest

import marc2rdf
from marc2rdf import NotMarcError, Options
from marc2rdf.inputs.sheets.call_numbers import call_numbers_in
from tests.support.files import as_text, as_workbook
from tests.support.running import converted, graph_of, values

TREES = "A 13.2:T 71"
PEOPLE = "C 3.2:P 81"
VOLUMES = [["I 19.3:1200", volume] for volume in ("v.1", "v.2", "v.3")]


def as_csv(*rows):
    return as_text(rows).encode()


def numbers_in(content):
    return values(graph_of(converted(content).triples), "bf:classification", "rdfs:label")


@pytest.mark.parametrize(
    "cell",
    [
        f"{TREES}; {PEOPLE}",
        f"{TREES}|{PEOPLE}",
        f"{TREES}\n{PEOPLE}",
        f'"{TREES}";"{PEOPLE}"',
        f'"{TREES}" "{PEOPLE}"',
        f"['{TREES}', '{PEOPLE}']",
        "|aA 13.2:|bT 71|aC 3.2:|bP 81",
        f"Docs {TREES}; MICROFICHE {PEOPLE}",
    ],
)
def test_a_cell_may_hold_several_numbers(cell):
    assert call_numbers_in(cell) == [TREES, PEOPLE]


@pytest.mark.parametrize(
    "cell",
    [
        "A 13.2:\nT 71",
        "A 13.2:T\n71",
        "|aA 13.2:|bT 71",
        "A 13.2:|bT 71",
        "$aA 13.2:T 71$zA 13.2:T 17",
        f"['{TREES}']",
        f"Docs {TREES}",
        f"US DOC {TREES}",
        f"MICROFICHE {TREES}",
        f"Docs\n{TREES}",
    ],
)
def test_one_number_is_found_whatever_surrounds_it(cell):
    assert call_numbers_in(cell) == [TREES]


@pytest.mark.parametrize("cell", ["A 13.2;T 75", "Pr Ex 2.8:990", "REF E 185.61 .K5", "A 1.2:F 22; v.2"])
def test_what_only_looks_like_a_prefix_or_a_second_number_stays(cell):
    assert call_numbers_in(cell) == [cell]


def test_sierras_repeated_values_do_not_shift_the_columns():
    content = f'"RECORD #(BIBLIO)","CALL #","TITLE"\n"b1","{TREES}";"{PEOPLE}","Trees"\n'.encode()
    assert numbers_in(content) == [TREES, PEOPLE]
    assert converted(content).faults == []


@pytest.mark.parametrize("record_id", ["b100", ""])
def test_rows_that_differ_in_any_cell_are_different_works(record_id):
    result = converted(as_csv(["SuDoc", "Volume", "Id"], *([*row, record_id] for row in VOLUMES)))
    assert values(graph_of(result.triples), "bf:classification", "rdfs:label") == ["I 19.3:1200"] * 3
    assert result.faults == []


def test_a_row_that_repeats_every_cell_counts_once():
    summary = converted(as_csv(["SuDoc", "Volume"], *VOLUMES, VOLUMES[1])).summary
    assert summary.converted == 3
    assert summary.passed_over == {"repeated": 1}


def test_an_update_replaces_all_the_rows_with_one_id(tmp_path):
    def volumes(count):
        return as_csv(["SuDoc", "Volume", "Id"], *([*row, "b100"] for row in VOLUMES[:count]))

    marc2rdf.load(volumes(3), tmp_path)
    marc2rdf.load(volumes(2), tmp_path, update=True)
    assert len(marc2rdf.query("documents", store=tmp_path)) == 2


@pytest.mark.parametrize("digits", ["9912345678906420", "9912345678906421", "991234567890642123"])
def test_a_long_id_in_a_numeric_cell_keeps_its_digits(digits):
    # XlsxWriter would round the number itself, so the digits go straight into the workbook's XML.
    original = zipfile.ZipFile(io.BytesIO(as_workbook([["MMS Id", "SuDoc"], [12345, TREES]])))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as changed:
        for name in original.namelist():
            changed.writestr(name, original.read(name).replace(b">12345<", f">{digits}<".encode()))
    assert converted(content.getvalue()).ids == [digits]


def test_a_rounded_id_is_reported_and_not_used():
    result = converted(as_csv(["MMS Id", "SuDoc"], ["9.91214E+15", TREES], ["9.91214E+15", PEOPLE]))
    assert result.faults == [("id-rounded", 2), ("id-rounded", 3)]
    assert len(set(result.ids)) == 2


MIXED = as_csv(["Call Number"], [TREES], [PEOPLE], ["A 13.2;T 75"], ["QE75 .B9"], ["573 H857s"])


def test_a_slip_is_told_from_a_number_of_another_scheme():
    found = [(finding.position, finding.rule) for finding in marc2rdf.validate(MIXED).findings()]
    assert found == [(4, "sudoc-malformed"), (5, "source-missing"), (6, "source-missing")]


def test_a_report_on_a_sheet_speaks_of_rows_and_never_of_marc():
    content = as_csv(
        ["Call Number", "Title"], ["a13.2:t71.", ""], ["QE75 .B9", ""], ["", "Trees"], ["A 13.2;T 75"]
    )
    output = io.BytesIO()
    marc2rdf.validate(content).write(output, "text")
    report = output.getvalue().decode()
    assert "row 4" in report
    assert re.findall(r"\b0[08][156]\b|\$[a-z0-9]|indicator|subfield|\bfield|\brecord", report) == []


@pytest.mark.parametrize("columns", [(), ("number=1",)])
@pytest.mark.parametrize("read", [marc2rdf.to_graph, marc2rdf.shelve])
def test_a_list_of_deletions_is_refused_with_the_option_that_takes_it(read, columns):
    content = as_csv(["System Number", "OCLC Number"], ["000702084", "5581524"], ["000702085", "5581525"])
    with pytest.raises(NotMarcError, match="load --delete"):
        read(content, options=Options(columns=columns))
