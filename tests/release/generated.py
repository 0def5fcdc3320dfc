"""What is generated from the product: the tables in the docs, and the list of public names.

`refresh.py` writes both to their files, and the tests check that the files are current.
"""

import inspect
import re

import rdflib
from rdflib import DCTERMS, SKOS

import marc2rdf
from marc2rdf.cli import cli
from marc2rdf.files import packaged
from marc2rdf.marc.faults import READING_RULES
from marc2rdf.mending.mends import MENDS
from marc2rdf.pipeline.summary import REASONS
from marc2rdf.rdf.terms import MC
from marc2rdf.rows import Rows
from marc2rdf.validation.rules import rulebook
from marc2rdf.web.app import ROUTES
from tests.support.needs import EXAMPLES, ROOT

SURFACE = ROOT / "tests" / "release" / "surface.txt"

# In a page of the docs, a generated table stands between `<!-- rules -->`, for example, and `<!-- end -->`.
_GENERATED_TABLE = re.compile(r"<!-- (?P<name>\w+) -->\n.*?<!-- end -->", re.DOTALL)


def ontology():
    return rdflib.Graph().parse(packaged.ONTOLOGY)


def terms():
    """Return the local names of the ontology's terms, in the order of its file."""
    return re.findall(r"^mc:(\w+) a", packaged.ONTOLOGY.read_text("utf-8"), re.MULTILINE)


def columns(question_name):
    return marc2rdf.query(question_name, EXAMPLES / "documents.txt").columns


# The tables in the docs


def with_tables(page):
    """Return the text of a page with its generated tables brought up to date."""
    table_makers = {"terms": _terms_table, "rules": _rules_table, "questions": _questions_table}

    def current_table(match):
        name = match["name"]
        return f"<!-- {name} -->\n{table_makers[name]()}<!-- end -->"

    return _GENERATED_TABLE.sub(current_table, page)


def _terms_table():
    graph = ontology()
    rows = []
    for name in terms():
        term = rdflib.URIRef(MC.iri + name)
        (definition,) = (text for text in graph.objects(term, SKOS.definition) if text.language == "en")
        rows.append([graph.value(term, DCTERMS.source), f"`mc:{name}`", definition])
    return _markdown_table(["MARC", "term", "meaning"], rows)


def _rules_table():
    rows = []
    for rule in rulebook().by_id.values():
        message = rule.message("en").replace("{?value}", "…")
        has_mend = "yes" if rule.id in MENDS else ""
        rows.append([f"`{rule.id}`", rule.severity, message, has_mend])
    return _markdown_table(["rule", "severity", "message", "mend"], rows)


def _questions_table():
    rows = [
        [f"`{name}`", question.title, ", ".join(question.parameters), ", ".join(columns(name))]
        for name, question in marc2rdf.questions().items()
    ]
    return _markdown_table(["name", "question", "parameters", "columns"], rows)


def _markdown_table(heading, rows):
    rule = ["---"] * len(heading)
    table = "".join(f"| {' | '.join(cells)} |\n" for cells in [heading, rule, *rows])
    # A page that renders mathematics would take two dollar signs for a formula.
    return table.replace("$", "\\$")


# The public names


def surface():
    """Yield the lines of `surface.txt`. Each is one promise, such as `command convert --format nt`."""
    for name in marc2rdf.__all__:
        for promise in _api_promises(name):
            yield f"api {promise}"
    yield from _command_promises()
    for route in ROUTES:
        yield f"route {route.path}"
    for name in terms():
        yield f"term {name}"
    for rule_id in READING_RULES:
        yield f"rule {rule_id}"
    for rule in rulebook().rules.values():
        yield f"rule {rule.id}"
    for reason in REASONS:
        yield f"reason {reason}"
    yield from _question_promises()


def _api_promises(name):
    public_object = getattr(marc2rdf, name)
    if inspect.isclass(public_object):
        return _class_promises(name, public_object)
    return _function_promises(name, public_object)


def _function_promises(name, function):
    """Yield the name, and a line for each parameter, such as `convert(keyword: format=None)`."""
    yield name
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def _class_promises(name, public_class):
    # Rows is no public name, but its members are public in the classes that inherit them.
    base_names = ["object" if base is Rows else base.__name__ for base in public_class.__bases__]
    yield f"{name}({', '.join(base_names)})"
    member_names = _public_member_names(public_class)
    if issubclass(public_class, Rows):
        member_names |= _public_member_names(Rows)
    for member_name in sorted(member_names):
        member = getattr(public_class, member_name, None)
        if inspect.isroutine(member):
            yield from _function_promises(f"{name}.{member_name}", member)
        else:
            yield f"{name}.{member_name}"


def _public_member_names(owner):
    names = [*inspect.get_annotations(owner), *vars(owner)]
    return {name for name in names if not name.startswith("_")}


def _command_promises():
    for name, command in cli.commands.items():
        for parameter in command.params:
            for flag in parameter.opts:
                yield f"command {name} {flag}"
            long_flag = parameter.opts[-1]
            for choice in getattr(parameter.type, "choices", ()):
                yield f"command {name} {long_flag} {choice}"


def _question_promises():
    for name, question in marc2rdf.questions().items():
        for parameter in question.parameters:
            yield f"query {name} parameter {parameter}"
        for column in columns(name):
            yield f"query {name} column {column}"
