"""The docs say what the product does: their examples run, and their tables agree with the code."""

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
README = ROOT / "README.md"
TUTORIAL = DOCS / "tutorial.md"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
SERVER_BY_ADDRESS = {"http://localhost:7878": servers.oxigraph, "http://localhost:8890": servers.virtuoso}
# Installing and benchmarking take too long for a test.
COMMANDS_NOT_RUN = ("python3 -m venv", "python -m benchmarks")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def find_in(page, pattern):
    """Return all matches of a pattern in a page. `^` and `$` match at every line."""
    return re.findall(pattern, page.read_text("utf-8"), re.MULTILINE)


def code_blocks(page, language):
    return find_in(page, rf"(?s)^```{language}\n(.*?)^```")


def commands_in(script):
    lines = script.replace("\\\n", " ").splitlines()
    return [line for line in lines if not line.startswith(COMMANDS_NOT_RUN)]


def shell_commands(page):
    return commands_in("".join(code_blocks(page, "sh")))


def assert_printed(shown, printed):
    """Assert that each line of a `text` block was printed. Blanks do not count, and "…" stands for any text."""
    printed_lines = [" ".join(line.split()) for line in printed.splitlines()]
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(piece.strip()) for piece in " ".join(line.split()).split("…"))
        assert any(re.fullmatch(pattern, printed_line) for printed_line in printed_lines), (line, printed)


def assert_succeeds(command, folder):
    """Run a command, and return all that it printed. One that is meant to end with status 1 says so in a comment."""
    environment = os.environ | {"PATH": SEARCH_PATH, "MARC2RDF_PASSWORD": "dba"}  # Virtuoso's default.
    result = subprocess.run(
        [program("sh"), "-e", "-c", command], cwd=folder, env=environment, capture_output=True, timeout=120
    )
    assert result.returncode == (1 if "# status 1" in command else 0), (command, result.stderr)
    return result.stdout.decode(errors="replace") + result.stderr.decode()


def assert_parses(command):
    _, name, *arguments = shlex.split(command)
    assert cli.commands[name].make_context(name, arguments).params


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Work in a temporary folder that has the files which the examples read."""
    for folder in (EXAMPLES, DOCS):
        shutil.copytree(folder, tmp_path / folder.name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, checkout):
    """A `text` block shows lines that the `sh` block before it prints."""
    if "\nmarc-bibframe " in page.read_text("utf-8"):
        program("marc-bibframe")
    printed = ""
    for language, block in find_in(page, r"(?s)^```(sh|text)\n(.*?)^```"):
        if language == "text":
            assert_printed(block, printed)
            continue
        printed = ""
        for command in commands_in(block):
            involves_a_server = " serve " in command or "://localhost" in command
            if involves_a_server:  # Other tests run these.
                assert_parses(command)
            else:
                printed += assert_succeeds(command, checkout)
    for code in code_blocks(page, "python"):
        exec(code, {})


def test_the_tutorial_runs_in_an_empty_folder_with_a_real_oxigraph(tmp_path):
    program("curl")
    folder = tmp_path / "empty"
    folder.mkdir()
    printed = ""
    with servers.oxigraph(tmp_path) as url:
        for language, block in find_in(TUTORIAL, r"(?s)^```(sh|text)\n(.*?)^```"):
            if language == "sh":
                printed = assert_succeeds(block.replace("http://localhost:7878", url), folder)
            else:
                assert_printed(block, printed)


@pytest.mark.parametrize("address", SERVER_BY_ADDRESS)
def test_the_publishing_recipes_run(address, checkout):
    recipe = [command for command in shell_commands(DOCS / "publishing.md") if address in command]
    assert len(recipe) > 1
    with SERVER_BY_ADDRESS[address](checkout) as url:
        for command in recipe:
            assert_succeeds(command.replace(address, url), checkout)


@pytest.mark.parametrize("name", marc2rdf.questions())
def test_the_example_at_the_head_of_a_query_gives_rows(name):
    _, *arguments = shlex.split(marc2rdf.questions()[name].example)
    table = run(*arguments, cwd=ROOT).stdout
    assert len(table.splitlines()) > 2  # The first two lines are the heading.


@every_page
def test_the_generated_tables_are_current(page):
    text = page.read_text("utf-8")
    assert with_tables(text) == text, "run python -m tests.release.refresh"


@every_page
def test_links_lead_to_files_and_headings_that_exist(page):
    for target, anchor in find_in(page, r"\]\((?!https?:)([^)#]*)#?([^)]*)\)"):  # [text](api.md#heading)
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = find_in(linked, r"^#+ (.+)")
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, (target, anchor)


def test_the_readmes_triples_come_from_the_examples():
    turtle = code_blocks(README, "turtle")[0]
    shown = set(rdflib.Graph().parse(data=TURTLE_HEAD + turtle, format="turtle"))
    assert shown
    assert shown < set(marc2rdf.to_graph(EXAMPLES))


def test_the_input_page_lists_every_reading_rule_with_its_severity():
    listed = find_in(DOCS / "input.md", r"^\| `([\w-]+)` \| (error|warning|info) ")
    assert dict(listed) == READING_RULES


def test_the_serving_page_lists_every_route():
    listed = find_in(DOCS / "serving.md", r"`(/[^`?]*)")  # The "/-/search" of "`/-/search?q=...`".
    assert set(listed) == {route.path.replace(":path", "") for route in ROUTES}


def test_the_api_page_mentions_every_public_name():
    mentioned = find_in(DOCS / "api.md", r"`(\w+)`")
    assert set(mentioned) >= set(marc2rdf.__all__)


def test_the_mapping_page_shows_the_labels_that_cited_numbers_get():
    examples = find_in(DOCS / "mapping.md", r"^\| `(\$[az].+)` \| `(.+)` \|$")  # | `$z2$a4` | `T2--4` |
    assert examples
    for subfields, label in examples:
        graph = mapped("084 0#$addc", "153 ##$a100", f"683 0#{subfields}")
        assert values(graph, "mc:cites", "rdfs:label")[0] == label


def test_the_bibframe_query_joins_our_graph_to_that_of_marc_bibframe(tmp_path):
    base = "https://library.example/"
    marc = tmp_path / "records.mrc"
    record_with_awkward_id = record("001 (X)a b/c#1", "086 0#$aI 2:", "245 10$aTitle 2")
    marc.write_bytes(iso2709([*documents(1), record_with_awkward_id]))
    subprocess.run(
        [program("marc-bibframe"), marc, "--baseuri", base, "-o", tmp_path / "bibframe.ttl"], check=True
    )
    answer = marc2rdf.query(DOCS / "bibframe-join.rq", tmp_path, options=marc2rdf.Options(base=base))
    assert rows(answer) == [["Title 1", "A 1.1:", "Agriculture"], ["Title 2", "I 2:", "Interior"]]


def test_the_joining_page_prints_the_queries_that_it_runs():
    files = [DOCS / "joins" / "by-oclc.rq", DOCS / "joins" / "by-dewey.rq", DOCS / "bibframe-join.rq"]
    assert code_blocks(DOCS / "joining.md", "sparql") == [file.read_text("utf-8") for file in files]


def test_the_architecture_page_lists_the_packages_in_the_order_that_import_linter_checks():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    modules = []
    for layer in settings["tool"]["importlinter"]["contracts"][0]["layers"]:
        modules.extend(layer.split(" | "))
    packages = [name for name in reversed(modules) if (ROOT / "marc2rdf" / name).is_dir()]
    assert find_in(DOCS / "architecture.md", r"^\| `(\w+)` \|") == packages
