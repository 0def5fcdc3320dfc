"""What the commands print, where they print it, and the status with which they end."""

import json
import os
import subprocess
import sys

import pytest

from marc2rdf.cli import cli
from marc2rdf.marc import writing
from marc2rdf.rdf.syntaxes import SYNTAXES
from marc2rdf.validation.engines import ENGINES
from marc2rdf.validation.formats import WRITERS
from tests.remote.test_stand_ins import GRAPH, StandIn
from tests.support import servers
from tests.support.needs import EXAMPLES
from tests.support.records import documents, iso2709
from tests.support.running import converted, run

ASCII_LOCALE = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
SECOND_RECORD_CUT_OFF = iso2709(documents(2))[:-5]


def test_data_goes_to_standard_output_and_the_summary_to_standard_error():
    result = run("convert", "-", "-f", "nt", input=iso2709(documents(2)))
    assert result.returncode == 0
    assert result.stdout == converted(documents(2)).triples
    assert result.message.splitlines() == [
        "2 records read: 2 converted.",
        "Fields converted: 086 (2). Triples: 74.",
    ]


@pytest.mark.parametrize(
    "command", ["convert", "validate", "query summary", "describe", "load --store store"]
)
def test_an_unreadable_record_gives_status_1_even_when_quiet(command, tmp_path):
    result = run(
        *command.split(), "-", "-q", "--findings", "all.jsonl", input=SECOND_RECORD_CUT_OFF, cwd=tmp_path
    )
    assert result.returncode == 1
    assert "<stdin>, record 2 (d2)" in result.message + result.stdout.decode()
    assert json.loads((tmp_path / "all.jsonl").read_text())["rule"] == "record-unreadable"


FAILURES = {
    "missing file": (["convert", "missing.mrc"], "missing.mrc: No such file or directory"),
    "PDF after good files": (
        ["convert", EXAMPLES, "paper.pdf"],
        "paper.pdf: not MARC: it seems to be a PDF document",
    ),
    "input is the output": (
        ["convert", "old.ttl"],
        "old.ttl: is an input, so it cannot be the output as well",
    ),
    "unknown encoding": (["convert", EXAMPLES, "--encoding", "klingon"], "the encoding 'klingon' is unknown"),
    "wrong encoding": (
        ["convert", EXAMPLES / "documents.txt", "--encoding", "utf-16"],
        f"{EXAMPLES / 'documents.txt'}: not MARC",
    ),
    "malformed id field": (["convert", EXAMPLES, "--id-field", "35a"], "the id field '35a' is not a tag"),
    "PDF to validate": (["validate", "paper.pdf"], "paper.pdf: not MARC or RDF"),
    "nothing to query": (["query", "summary"], "give either files, or a store, or an endpoint"),
    "nothing to describe": (["describe"], "give either files or a store"),
    "missing store": (["query", "summary", "--store", "nowhere"], "nowhere: there is no such store"),
}


@pytest.mark.parametrize(("arguments", "message"), FAILURES.values(), ids=FAILURES)
def test_a_failure_is_one_line_and_leaves_the_old_output(arguments, message, tmp_path):
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4")
    (tmp_path / "old.ttl").write_text("old")

    result = run(*arguments, "-o", "old.ttl", cwd=tmp_path)

    assert result.returncode == 2
    assert len(result.message.splitlines()) == 1
    assert result.message.startswith(f"marc2rdf: {message}")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.ttl", "paper.pdf"]
    assert (tmp_path / "old.ttl").read_text() == "old"


@pytest.mark.parametrize(
    ("field", "flags", "status"),
    [
        pytest.param("086 0#$aA1:", [], 0, id="warning"),
        pytest.param("086 0#$aA1:", ["--strict"], 1, id="warning with --strict"),
        pytest.param("086 ##$aA", [], 1, id="error"),
    ],
)
def test_the_status_of_validate_follows_the_severity(field, flags, status):
    result = run("validate", "-", *flags, input=field.encode())
    assert result.returncode == status
    assert field in result.stdout.decode()


def test_an_answer_is_utf8_in_any_locale():
    result = run("query", "instructions", EXAMPLES, env=ASCII_LOCALE)
    assert "può" in result.stdout.decode()


def test_a_report_is_utf8_in_any_locale():
    result = run("validate", "-", "--lang", "fr", input=b"086 ##$aA", env=ASCII_LOCALE)
    assert "système" in result.stdout.decode()


def test_a_store_with_an_accent_in_its_name_opens_in_any_locale(tmp_path):
    store = tmp_path / "dépôt"
    run("load", EXAMPLES, "--store", store, env=ASCII_LOCALE)
    assert run("query", "summary", "--store", store, env=ASCII_LOCALE).returncode == 0


def test_an_update_says_when_it_replaced_nothing(tmp_path):
    result = run("load", EXAMPLES, "--store", tmp_path, "--update")
    assert "0 replaced, 0 removed" in result.message


def test_query_lists_the_questions_with_their_parameters():
    assert "-p agency=" in run("query", "--list").stdout.decode()


def test_query_shows_the_sparql_with_its_parameters_bound():
    result = run("query", "documents", "--show", "-p", "agency=nas")
    assert '    VALUES ?agency { "NAS" }' in result.stdout.decode()


def test_publishing_to_explicit_urls_takes_the_password_from_the_environment():
    stand_in = StandIn(authorization="Basic YW5uOnNlc2FtZQ==")  # ann:sesame
    with_password = os.environ | {"MARC2RDF_PASSWORD": "sesame"}
    with servers.serving(stand_in) as url:
        arguments = [
            *["publish", EXAMPLES, "--server", "generic", "--graph", GRAPH, "--user", "ann"],
            *["--graph-store-url", f"{url}/ds/data"],
            *["--update-url", f"{url}/ds/update"],
            *["--query-url", f"{url}/ds/query"],
        ]
        assert "set MARC2RDF_PASSWORD" in run(*arguments, stdin=subprocess.DEVNULL).message

        assert "Dry run: would replace" in run(*arguments, "--dry-run", env=with_password).message
        assert len(stand_in.store) == 0

        assert "triples arrived" in run(*arguments, env=with_password).message
    assert stand_in.holds_only(EXAMPLES)


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        pytest.param("starlette", ["serve", EXAMPLES], "serve", id="serve"),
        pytest.param(
            "distributed", ["convert", EXAMPLES, "--scheduler", "tcp://127.0.0.1:1"], "dask", id="dask"
        ),
    ],
)
def test_a_missing_extra_is_named(module, arguments, extra):
    # None in `sys.modules` makes the import fail.
    script = f"import sys; sys.modules['{module}'] = None; import marc2rdf.cli; marc2rdf.cli.main()"
    result = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)
    assert result.returncode == 2
    assert f'pip install "marc2rdf[{extra}]"' in result.stderr


@pytest.mark.parametrize(
    ("command", "option_name", "implemented"),
    [
        ("describe", "format", SYNTAXES),
        ("fix", "format", writing.WRITERS),
        ("validate", "format", WRITERS),
        ("validate", "engine", ENGINES),
    ],
)
def test_an_options_choices_are_those_that_the_library_implements(command, option_name, implemented):
    # The command line keeps its own lists, so that --help need not load the library.
    options = {option.name: option for option in cli.commands[command].params}
    assert list(options[option_name].type.choices) == list(implemented)


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "marc2rdf", "--help"]
    result = subprocess.run(command, capture_output=True, text=True)
    # Every import is logged as "import time: 120 | 450 | click".
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint({"rdflib", "pymarc", "pyoxigraph", "lxml", "httpx", "rich", "jinja2"})
