"""Every command is listed under a heading, and its examples run as they are printed."""

import re
import shlex
import shutil

import pytest

import marc2rdf
from marc2rdf.cli import cli
from tests.harvesting.feed import Feed
from tests.support import servers
from tests.support.needs import ROOT
from tests.support.records import documents
from tests.support.running import run, served

# A line that starts with "marc2rdf ", perhaps after "Example:" or "Examples:".
EXAMPLE_LINE = re.compile(r"^ *(?:Examples?:)? *marc2rdf (.+)", re.MULTILINE)
COMMANDS_WITH_A_SERVER = {"publish", "harvest", "serve"}


def examples_in(help_text):
    """Return the arguments of every example in a help text, which must have at least one."""
    without_continuations = help_text.replace("\\\n", " ")
    examples = EXAMPLE_LINE.findall(without_continuations)
    assert examples
    return [shlex.split(example) for example in examples]


def examples_of(command_name):
    return examples_in(cli.commands[command_name].help)


def with_address(arguments, printed_address, real_address):
    return [argument.replace(printed_address, real_address) for argument in arguments]


@pytest.fixture(autouse=True)
def folder_with_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    marc2rdf.export("examples", records=True)
    shutil.copy(ROOT / "docs" / "weeding.csv", tmp_path)


@pytest.fixture(scope="module")
def main_help():
    return run("--help").stdout.decode()


def test_help_lists_every_command_under_a_heading(main_help):
    assert "Check and mend records:\n  validate " in main_help
    listed = re.findall(r"^  ([a-z][a-z-]+)  ", main_help, re.MULTILINE)
    assert sorted(listed) == sorted(cli.commands)


def test_help_tells_how_to_get_the_example_records(main_help, tmp_path):
    (example,) = examples_in(main_help)
    empty_folder = tmp_path / "elsewhere"
    empty_folder.mkdir()
    result = run(*example, cwd=empty_folder)
    assert result.message.startswith("3 files written to examples: dewey-works.txt")


@pytest.mark.parametrize("command_name", sorted(cli.commands.keys() - COMMANDS_WITH_A_SERVER))
def test_the_examples_run(command_name):
    for example in examples_of(command_name):
        assert example[0] == command_name
        result = run(*example)
        assert result.returncode == 0
        assert "\n0 rows" not in result.message


def test_the_example_of_publish_runs(tmp_path):
    (example,) = examples_of("publish")
    with servers.oxigraph(tmp_path) as url:
        result = run(*with_address(example, "http://localhost:7878", url))
    assert result.returncode == 0
    assert "triples arrived" in result.message


def test_the_example_of_harvest_runs():
    (example,) = examples_of("harvest")
    feed = Feed()
    feed.put("1", *documents(1))
    with servers.serving(feed) as url:
        result = run(*with_address(example, "http://localhost:8080", url))
    assert result.returncode == 0
    assert len(marc2rdf.query("documents", store="catalogue")) == 1


def test_the_example_of_serve_runs():
    (example,) = examples_of("serve")
    with served(*example[1:]) as client:
        assert client.get("/forest-guide").is_success
