"""The docs say what the product does."""

import os
import re
import shlex
import shutil
import subprocess
import tomllib

import pytest
import rdflib

import marc2rdf
from marc2rdf.cli import cli
from marc2rdf.marc.faults import READING_RULES
from marc2rdf.web.app import ROUTES
from tests.release.generated import with_tables
from tests.support import servers
from tests.support.needs import EXAMPLES, ROOT, SEARCH_PATH, program
from tests.support.records import documents, iso2709, record
from tests.support.running import TURTLE_HEAD, mapped, rows, run, values

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
REAL_SERVERS = {"http://localhost:7878": servers.oxigraph, "http://localhost:8890": servers.virtuoso}


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if not line.startswith(("python3 -m venv", "python -m benchmarks"))]


def shell(command, folder):
    environment = os.environ | {"PATH": SEARCH_PATH, "MARC2RDF_PASSWORD": "dba"}
    done = subprocess.run(
        [program("sh"), "-c", command], cwd=folder, env=environment, capture_output=True, timeout=120
    )
    assert done.returncode == 0, (command, done.stderr)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in (EXAMPLES, DOCS):
        shutil.copytree(folder, tmp_path / folder.name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@every_page
def test_the_examples_run(page, checkout):
    for command in commands(page):
        if " serve " in command or "://localhost" in command:  # These are run elsewhere, but must parse.
            _, name, *arguments = shlex.split(command)
            assert cli.commands[name].make_context(name, arguments).params
        else:
            shell(command, checkout)
    for code in blocks(page, "python"):
        exec(code, {})


@pytest.mark.parametrize("address", REAL_SERVERS)
def test_the_publishing_recipes_run(address, checkout):
    recipe = [command for command in commands(DOCS / "publishing.md") if address in command]
    assert len(recipe) > 1
    with REAL_SERVERS[address](checkout) as url:
        for command in recipe:
            shell(command.replace(address, url), checkout)


@pytest.mark.parametrize("name", marc2rdf.questions())
def test_the_example_at_the_head_of_a_query_gives_rows(name):
    assert len(run(*shlex.split(marc2rdf.questions()[name].example)[1:], cwd=ROOT).stdout.splitlines()) > 2


@every_page
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert with_tables(text) == text, "run python -m tests.release.refresh"
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_the_readmes_triples_are_real():
    shown = rdflib.Graph().parse(data=TURTLE_HEAD + blocks(ROOT / "README.md", "turtle")[0], format="turtle")
    assert set() < set(shown) < set(marc2rdf.to_graph(EXAMPLES))


def test_the_tables_that_are_written_by_hand():
    def table(name, pattern):
        return re.findall(pattern, (DOCS / name).read_text("utf-8"), re.MULTILINE)

    assert dict(table("input.md", r"^\| `([\w-]+)` \| (error|warning|info) ")) == READING_RULES
    assert set(table("serving.md", r"`(/[^`?]*)")) == {route.path.replace(":path", "") for route in ROUTES}
    assert set(table("api.md", r"`(\w+)`")) >= set(marc2rdf.__all__)
    labels = table("mapping.md", r"^\| `(\$[az].+)` \| `(.+)` \|$")
    graphs = [mapped("084 0#$addc", "153 ##$a100", f"683 0#{subfields}") for subfields, _ in labels]
    assert (
        [values(graph, "mc:cites", "rdfs:label")[0] for graph in graphs]
        == [label for _, label in labels]
        != []
    )


def test_the_bibframe_join(tmp_path):
    path, base = tmp_path / "records.mrc", "https://library.example/"
    path.write_bytes(iso2709([*documents(1), record("001 (X)a b/c#1", "086 0#$aI 2:", "245 10$aTitle 2")]))
    subprocess.run(
        [program("marc-bibframe"), path, "--baseuri", base, "-o", tmp_path / "bibframe.ttl"], check=True
    )
    answer = marc2rdf.query(DOCS / "bibframe-join.rq", tmp_path, options=marc2rdf.Options(base=base))
    assert rows(answer) == [["Title 1", "A 1.1:", "Agriculture"], ["Title 2", "I 2:", "Interior"]]
    assert blocks(DOCS / "joining.md", "sparql") == [(DOCS / "bibframe-join.rq").read_text("utf-8")]


def test_the_architecture_page_lists_the_packages_in_the_order_that_import_linter_checks():
    listed = re.findall(r"^\| `(\w+)` \|", (DOCS / "architecture.md").read_text("utf-8"), re.MULTILINE)
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    layers = " | ".join(settings["tool"]["importlinter"]["contracts"][0]["layers"]).split(" | ")
    packages = [name for name in reversed(layers) if (ROOT / "marc2rdf" / name).is_dir()]
    assert listed == packages
