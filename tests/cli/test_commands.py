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
CUT = iso2709(documents(2))[:-5]


def test_data_goes_to_standard_output_and_the_summary_to_standard_error():
    done = run("convert", "-", "-f", "nt", input=iso2709(documents(2)))
    assert (done.returncode, done.stdout) == (0, converted(documents(2)).triples)
    assert done.message.splitlines() == [
        "2 records read: 2 converted.",
        "Fields converted: 086 (2). Triples: 65.",
    ]


@pytest.mark.parametrize(
    "command", [["convert"], ["validate"], ["query", "summary"], ["describe"], ["load", "--store", "store"]]
)
def test_an_unreadable_record_gives_status_1_even_when_quiet(command, tmp_path):
    done = run(*command, "-", "-q", "--findings", "all.jsonl", input=CUT, cwd=tmp_path)
    assert done.returncode == 1
    assert "<stdin>, record 2 (d2)" in done.message + done.stdout.decode()
    assert json.loads((tmp_path / "all.jsonl").read_text())["rule"] == "record-unreadable"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", "missing.mrc"], "missing.mrc: No such file or directory"),
        (["convert", EXAMPLES, "paper.pdf"], "paper.pdf: not MARC: it seems to be a PDF document"),
        (["convert", "old.ttl"], "old.ttl: is an input, so it cannot be the output as well"),
        (["convert", EXAMPLES, "--encoding", "klingon"], "the encoding 'klingon' is unknown"),
        (
            ["convert", EXAMPLES / "documents.txt", "--encoding", "utf-16"],
            f"{EXAMPLES / 'documents.txt'}: not MARC",
        ),
        (["convert", EXAMPLES, "--id-field", "35a"], "the id field '35a' is not a tag"),
        (["validate", "paper.pdf"], "paper.pdf: not MARC or RDF"),
        (["query", "summary"], "give either files, or a store, or an endpoint"),
        (["describe"], "give either files or a store"),
        (["query", "summary", "--store", "nowhere"], "nowhere: there is no such store"),
    ],
)
def test_a_failure_is_one_line_and_leaves_the_output(arguments, message, tmp_path):
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4")
    (tmp_path / "old.ttl").write_text("old")
    done = run(*arguments, "-o", "old.ttl", cwd=tmp_path)
    assert (done.returncode, len(done.message.splitlines())) == (2, 1)
    assert done.message.startswith(f"marc2rdf: {message}")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.ttl", "paper.pdf"]
    assert (tmp_path / "old.ttl").read_text() == "old"


@pytest.mark.parametrize(
    ("field", "flags", "status"),
    [("086 0#$aA1:", [], 0), ("086 0#$aA1:", ["--strict"], 1), ("086 ##$aA", [], 1)],
)
def test_the_status_of_a_pasted_field(field, flags, status):
    done = run("validate", "-", *flags, input=field.encode())
    assert done.returncode == status
    assert field in done.stdout.decode()


def test_output_is_utf8_in_any_locale():
    assert "può" in run("query", "instructions", EXAMPLES, env=ASCII_LOCALE).stdout.decode()
    report = run("validate", "-", "--lang", "fr", input=b"086 ##$aA", env=ASCII_LOCALE).stdout
    assert "système" in report.decode()


def test_a_store_with_an_accent_in_its_name_opens_in_any_locale(tmp_path):
    run("load", EXAMPLES, "--store", tmp_path / "dépôt", env=ASCII_LOCALE)
    assert run("query", "summary", "--store", tmp_path / "dépôt", env=ASCII_LOCALE).returncode == 0


def test_an_update_says_when_it_replaced_nothing(tmp_path):
    assert "0 replaced, 0 removed" in run("load", EXAMPLES, "--store", tmp_path, "--update").message


def test_listing_and_showing_questions():
    assert "-p agency=" in run("query", "--list").stdout.decode()
    assert (
        '    VALUES ?agency { "NAS" }'
        in run("query", "documents", "--show", "-p", "agency=nas").stdout.decode()
    )


def test_publishing_to_explicit_urls_with_a_password_from_the_environment():
    store = StandIn(authorization="Basic YW5uOnNlc2FtZQ==")
    with servers.serving(store) as url:
        arguments = ["publish", EXAMPLES, "--server", "generic", "--graph", GRAPH, "--user", "ann"]
        arguments += [
            "--graph-store-url",
            f"{url}/ds/data",
            "--update-url",
            f"{url}/ds/update",
            "--query-url",
            f"{url}/ds/query",
        ]
        assert "set MARC2RDF_PASSWORD" in run(*arguments, stdin=subprocess.DEVNULL).message
        environment = os.environ | {"MARC2RDF_PASSWORD": "sesame"}
        assert "Dry run: would replace" in run(*arguments, "--dry-run", env=environment).message
        assert len(store.store) == 0
        assert "triples arrived" in run(*arguments, env=environment).message
    assert store.holds_only(EXAMPLES)


@pytest.mark.parametrize(
    ("module", "arguments", "extra"),
    [
        ("starlette", ["serve", EXAMPLES], "serve"),
        ("distributed", ["convert", EXAMPLES, "--scheduler", "tcp://127.0.0.1:1"], "dask"),
    ],
)
def test_a_missing_extra_is_named(module, arguments, extra):
    script = f"import sys; sys.modules['{module}'] = None; import marc2rdf.cli; marc2rdf.cli.main()"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)
    assert (done.returncode, f'pip install "marc2rdf[{extra}]"' in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("command", "name", "known"),
    [
        ("describe", "format", SYNTAXES),
        ("fix", "format", writing.WRITERS),
        ("validate", "format", WRITERS),
        ("validate", "engine", ENGINES),
    ],
)
def test_the_choices_that_help_lists_without_loading_the_library_are_its_own(command, name, known):
    (option,) = (each for each in cli.commands[command].params if each.name == name)
    assert list(option.type.choices) == list(known)


def test_help_loads_no_heavy_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "marc2rdf", "--help"], capture_output=True, text=True
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"rdflib", "pymarc", "pyoxigraph", "lxml", "httpx", "rich", "jinja2"})
