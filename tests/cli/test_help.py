"""Every command is listed under a job, and its examples run as they are printed."""

import re
import shlex

import pytest

import marc2rdf
from marc2rdf.cli import cli
from tests.harvesting.feed import Feed
from tests.support import servers
from tests.support.records import documents
from tests.support.running import run, served


def examples(text):
    commands = re.findall(r"(?m)^ *(?:Examples?:)? *marc2rdf (.+)", text.replace("\\\n", " "))
    assert commands
    return [shlex.split(command) for command in commands]


def examples_of(name):
    return examples(cli.commands[name].help)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    marc2rdf.export("examples", records=True)


def test_help_groups_the_commands_and_tells_how_to_get_the_examples(tmp_path):
    shown = run("--help").stdout.decode()
    assert "Check and mend records:\n  validate " in shown
    assert sorted(re.findall(r"(?m)^  ([a-z]+)  ", shown)) == sorted(cli.commands)
    (export,) = examples(shown)
    (elsewhere := tmp_path / "elsewhere").mkdir()
    assert run(*export, cwd=elsewhere).message.startswith("3 files written to examples: dewey-works.txt")


@pytest.mark.parametrize("name", sorted(cli.commands.keys() - {"publish", "harvest", "serve"}))
def test_the_examples_run(name):
    for example in examples_of(name):
        done = run(*example)
        assert (example[0], done.returncode) == (name, 0)
        assert "\n0 rows" not in done.message


def test_the_example_of_publish_runs(tmp_path):
    (example,) = examples_of("publish")
    with servers.oxigraph(tmp_path) as url:
        done = run(*(each.replace("http://localhost:7878", url) for each in example))
    assert (done.returncode, "triples arrived" in done.message) == (0, True)


def test_the_example_of_harvest_runs():
    (example,), feed = examples_of("harvest"), Feed()
    feed.put("1", *documents(1))
    with servers.serving(feed) as url:
        assert run(*(each.replace("http://localhost:8080", url) for each in example)).returncode == 0
    assert len(marc2rdf.query("documents", store="catalogue")) == 1


def test_the_example_of_serve_runs():
    ((_, *arguments),) = examples_of("serve")
    with served(*arguments) as client:
        assert client.get("/forest-guide").is_success
