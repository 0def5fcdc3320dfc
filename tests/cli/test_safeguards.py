"""A mistyped command is explained, and destroys nothing."""

import pytest

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.records import documents, iso2709
from tests.support.running import run

RECORDS = iso2709(documents(2))


@pytest.mark.parametrize("command", ["convert --findings", "query summary -o", "validate -o"])
@pytest.mark.parametrize("input_folder", [".", EXAMPLES], ids=["among the inputs", "elsewhere"])
def test_no_output_replaces_marc(command, input_folder, tmp_path):
    (tmp_path / "in.mrc").write_bytes(RECORDS)
    result = run(*command.split(), "in.mrc", input_folder, cwd=tmp_path)
    assert "in.mrc: holds MARC records" in result.message
    assert (tmp_path / "in.mrc").read_bytes() == RECORDS


@pytest.mark.parametrize(
    ("command", "endings"),
    [
        ("convert", "ttl nt nq trig jsonld rdf xml.gz"),
        ("validate", "txt jsonl csv ttl html"),
        ("query documents", "txt csv tsv json"),
    ],
)
def test_an_earlier_result_is_not_taken_for_marc(command, endings, tmp_path):
    for ending in endings.split():
        arguments = [*command.split(), "-", "-o", f"out.{ending}", "--findings", "findings"]
        first_run = run(*arguments, input=b"086 0#$aA1.", cwd=tmp_path)
        second_run = run(*arguments, input=b"086 0#$aA1.", cwd=tmp_path)
        assert first_run.returncode == 0, ending
        assert second_run.returncode == 0, ending


MISTAKES = {
    "one file for two outputs": (
        ["convert", EXAMPLES, "-o", "a", "--findings", "./a"],
        "a: cannot take both",
    ),
    "output without -o": (["convert", EXAMPLES, "out.ttl"], "an output is named with -o"),
    "zip as output": (
        ["convert", EXAMPLES, "-o", "out.ttl.zip"],
        "out.ttl.zip: the format here cannot be zip",
    ),
    "unknown format of report": (
        ["validate", EXAMPLES, "-o", "out.ods"],
        "it is one of text, jsonl, csv, xlsx, ttl, html",
    ),
    "unknown format of answer": (
        ["query", "summary", EXAMPLES, "-o", "out.html"],
        "it is one of table, csv, tsv, xlsx, json",
    ),
    "store without --store": (["query", "summary", "store"], "store: is a store"),
    "parameter without quotes": (
        ["query", "documents", "--store", "store", "-p", "stem=A", "1.2:"],
        "the files given are ['1.2:']",
    ),
}


@pytest.mark.parametrize(("arguments", "message"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_explained_and_writes_nothing(arguments, message, tmp_path):
    marc2rdf.load(RECORDS, tmp_path / "store")
    result = run(*arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert message in result.message
    assert [path.name for path in tmp_path.iterdir()] == ["store"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        pytest.param(
            "--default-source=sudoc",
            "warning: 'sudoc' is not a known classification scheme source code; did you mean sudocs?",
            id="like a known code",
        ),
        pytest.param(
            "--default-scheme=dewey/23",
            "warning: 'dewey' is not a known classification scheme source code",
            id="like no known code",
        ),
        pytest.param("--default-scheme=DDC/23", "", id="a known code in capitals"),
    ],
)
def test_only_an_unknown_scheme_code_gets_a_warning(option, message):
    assert run("convert", "-", "-q", option, input=RECORDS).message.strip() == message


@pytest.fixture
def rdf_file(tmp_path):
    marc2rdf.convert(RECORDS, tmp_path / "in.ttl")
    return tmp_path / "in.ttl"


@pytest.mark.parametrize(
    "command", [["describe"], ["query", "CONSTRUCT WHERE { ?s ?p ?o }"]], ids=["describe", "query"]
)
def test_no_output_replaces_rdf_in_a_folder_that_is_read(command, rdf_file):
    before = rdf_file.read_bytes()
    result = run(*command, ".", "-o", "in.ttl", cwd=rdf_file.parent)
    assert "in.ttl: is an input" in result.message
    assert rdf_file.read_bytes() == before


def test_the_api_does_not_replace_rdf_in_a_folder_that_is_read(rdf_file):
    before = rdf_file.read_bytes()
    with pytest.raises(marc2rdf.OutputError, match="is an input"):
        marc2rdf.describe(rdf_file.parent, output=rdf_file)
    assert rdf_file.read_bytes() == before


def test_export_keeps_every_edited_file(tmp_path):
    marc2rdf.export(tmp_path)
    shapes = tmp_path / "shapes.ttl"
    original = shapes.read_bytes()

    shapes.write_text("# Mine 1")
    assert "is kept as shapes.ttl.edited-1" in run("export", ".", cwd=tmp_path).message
    shapes.write_text("# Mine 2")
    assert "is kept as shapes.ttl.edited-2" in run("export", ".", cwd=tmp_path).message

    assert {path.name: path.read_bytes() for path in tmp_path.glob("shapes*")} == {
        "shapes.ttl": original,
        "shapes.ttl.edited-1": b"# Mine 1",
        "shapes.ttl.edited-2": b"# Mine 2",
    }


def test_an_update_of_a_missing_store_warns_even_when_quiet(tmp_path):
    arguments = ["load", EXAMPLES, "--store", "typo", "--update", "-q"]
    first_run = run(*arguments, cwd=tmp_path)
    second_run = run(*arguments, cwd=tmp_path)
    assert first_run.message == "warning: There was no store at typo to update, so one was made.\n"
    assert second_run.message == ""
