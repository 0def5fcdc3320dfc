"""`validate` recommends `fix` only for findings in input that `fix` takes."""

import io
import re
import shlex
from pathlib import Path

import pytest

import marc2rdf
from tests.support.files import as_workbook, zipped
from tests.support.running import converted, lines, run

MENDABLE_MARC = lines("001 marc", "086 ##$aA 1.1:")
MENDABLE_RDF = converted(lines("001 rdf1", "086 ##$aA 1.2:") + lines("001 rdf2", "086 ##$aA 1.3:")).triples
MENDABLE_SHEET = [["id", "call number"], ["row", "A1.2:F22"]]

FILES = {
    "marc.txt": MENDABLE_MARC,
    "faultless.txt": lines("001 faultless", "086 0#$aA 1.1:"),
    "graph.nt": MENDABLE_RDF,
    "sheets.xlsx": as_workbook(MENDABLE_SHEET, [["id", "call number"], ["other", "A 1.1:"]]),
    "both/marc.txt": MENDABLE_MARC,
    "both/graph.nt": MENDABLE_RDF,
    "graphs/graph.nt": MENDABLE_RDF,
    "both.zip": zipped(**{"marc.txt": MENDABLE_MARC, "graph.nt": MENDABLE_RDF}),
    "graphs.zip": zipped(**{"graph.nt": MENDABLE_RDF}),
}


@pytest.fixture(autouse=True)
def folder_of_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(content)


def page_of(report):
    page = io.BytesIO()
    report.write(page, "html")
    return page.getvalue().decode()


@pytest.mark.parametrize(
    ("inputs", "inputs_to_fix"),
    [
        (["marc.txt"], ["marc.txt"]),
        (["graph.nt", "marc.txt"], ["marc.txt"]),
        (["sheets.xlsx", "graph.nt"], ["sheets.xlsx"]),
        (["./both/", "graphs"], ["./both/"]),
        (["graphs.zip", "both.zip"], ["both.zip"]),
    ],
    ids=["marc", "marc-and-rdf", "sheets", "folders", "archives"],
)
def test_the_recommended_command_mends_as_much_as_it_promises(inputs, inputs_to_fix):
    report = marc2rdf.validate(inputs)
    page = page_of(report)
    assert report.fixable == 1
    assert "To mend the 1 that" in page

    (arguments,) = re.findall(r"marc2rdf fix (.*) -o mended.mrc --log", page)
    assert shlex.split(arguments) == inputs_to_fix
    assert marc2rdf.fix(inputs_to_fix, io.BytesIO()).mended.total() == 1


@pytest.mark.parametrize("inputs", [["graph.nt"], ["graphs"], ["graph.nt", "faultless.txt"]], ids=" ".join)
def test_fix_is_not_recommended_when_all_findings_are_in_rdf(inputs):
    report = marc2rdf.validate(inputs)
    page = page_of(report)
    assert len(report) == 2
    assert report.fixable == 0
    assert "marc2rdf fix" not in page
    assert "Fix mends" not in page


def test_streams_of_marc_and_of_rdf_are_told_apart():
    assert marc2rdf.validate([MENDABLE_RDF, MENDABLE_MARC]).fixable == 1


def test_the_command_does_not_recommend_fix_for_rdf():
    assert "marc2rdf fix" not in run("validate", "graph.nt").message


def test_the_command_counts_only_the_findings_in_marc():
    assert "'marc2rdf fix' would mend 1 of these." in run("validate", "graph.nt", "marc.txt").message
