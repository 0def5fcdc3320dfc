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
        (["validate", EXAMPLES, "-o", "out.ods"], "it is one of text, jsonl, csv, xlsx, ttl, html"),
        (["query", "summary", EXAMPLES, "-o", "out.html"], "it is one of table, csv, tsv, xlsx, json"),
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


@pytest.mark.parametrize("command", [["describe"], ["query", "CONSTRUCT WHERE { ?s ?p ?o }"]])
def test_no_output_replaces_rdf_in_a_folder_that_is_read(command, tmp_path):
    marc2rdf.convert(RECORDS, tmp_path / "in.ttl")
    before = (tmp_path / "in.ttl").read_bytes()
    assert "in.ttl: is an input" in run(*command, ".", "-o", "in.ttl", cwd=tmp_path).message
    with pytest.raises(marc2rdf.OutputError, match="is an input"):
        marc2rdf.describe(tmp_path, output=tmp_path / "in.ttl")
    assert (tmp_path / "in.ttl").read_bytes() == before


def test_export_keeps_an_edited_file(tmp_path):
    original = marc2rdf.export(tmp_path)[1].read_bytes()
    for count in (1, 2):
        (tmp_path / "shapes.ttl").write_text(f"# Mine {count}")
        assert f"is kept as shapes.ttl.edited-{count}" in run("export", ".", cwd=tmp_path).message
    assert [path.read_bytes() for path in sorted(tmp_path.glob("shapes*"))] == [
        original,
        b"# Mine 1",
        b"# Mine 2",
    ]


def test_an_update_of_a_missing_store_is_said_even_when_quiet(tmp_path):
    messages = [
        run("load", EXAMPLES, "--store", "typo", "--update", "-q", cwd=tmp_path).message for _ in "12"
    ]
    assert messages == ["warning: There was no store at typo to update, so one was made.\n", ""]
