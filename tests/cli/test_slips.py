import pytest

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.records import documents, iso2709
from tests.support.running import run

RECORDS = iso2709(documents(2))


@pytest.mark.parametrize(
    "command", [["convert", "--findings"], ["query", "summary", "-o"], ["validate", "-o"]]
)
@pytest.mark.parametrize("source", [".", EXAMPLES], ids=["among the inputs", "elsewhere"])
def test_no_output_replaces_marc(command, source, tmp_path):
    (tmp_path / "in.mrc").write_bytes(RECORDS)
    assert "in.mrc: holds MARC records" in run(*command, "in.mrc", source, cwd=tmp_path).message
    assert (tmp_path / "in.mrc").read_bytes() == RECORDS


@pytest.mark.parametrize(
    ("command", "endings"),
    [
        (["convert"], "ttl nt nq trig jsonld rdf xml.gz"),
        (["validate"], "txt jsonl csv ttl html"),
        (["query", "documents"], "txt csv tsv json"),
    ],
)
def test_an_earlier_result_is_replaced(command, endings, tmp_path):
    for ending in endings.split():
        arguments = [*command, "-", "-o", tmp_path / f"out.{ending}", "--findings", tmp_path / "findings"]
        assert [run(*arguments, input=b"086 0#$aA1.").returncode for _ in range(2)] == [0, 0], ending


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", EXAMPLES, "-o", "a", "--findings", "./a"], "a: cannot take both"),
        (["convert", EXAMPLES, "out.ttl"], "an output is named with -o"),
        (["convert", EXAMPLES, "-o", "out.ttl.zip"], "out.ttl.zip: the format here cannot be zip"),
        (["validate", EXAMPLES, "-o", "out.xlsx"], "it is one of text, jsonl, csv, ttl, html"),
        (["query", "summary", EXAMPLES, "-o", "out.html"], "it is one of table, csv, tsv, json"),
        (["query", "summary", "store"], "store: is a store"),
        (["query", "documents", "--store", "store", "-p", "stem=A", "1.2:"], "the files given are ['1.2:']"),
    ],
)
def test_a_slip_is_explained_and_writes_nothing(arguments, message, tmp_path):
    marc2rdf.load(RECORDS, tmp_path / "store")
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, message in done.message) == (2, True), done.message
    assert [path.name for path in tmp_path.iterdir()] == ["store"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        (
            "--default-source=sudoc",
            "warning: 'sudoc' is not a known classification scheme source code; did you mean sudocs?",
        ),
        ("--default-scheme=dewey/23", "warning: 'dewey' is not a known classification scheme source code"),
        ("--default-scheme=DDC/23", ""),
    ],
)
def test_a_misspelt_scheme_gets_a_warning(option, message):
    assert run("convert", "-", "-q", option, input=RECORDS).message.strip() == message
