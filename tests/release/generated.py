"""What is generated from the product: the tables in the docs, and the list of public names."""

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


def ontology():
    return rdflib.Graph().parse(packaged.ONTOLOGY)


def terms():
    return re.findall(r"^mc:(\w+) a", packaged.ONTOLOGY.read_text("utf-8"), re.MULTILINE)


def columns(name):
    return marc2rdf.query(name, EXAMPLES / "documents.txt").columns


def _table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    # A page that renders mathematics would take two dollar signs for a formula.
    return "".join(f"| {' | '.join(line)} |\n".replace("$", "\\$") for line in lines)


def _terms_table():
    graph = ontology()

    def row(name):
        term = rdflib.URIRef(MC.iri + name)
        (english,) = (text for text in graph.objects(term, SKOS.definition) if text.language == "en")
        return graph.value(term, DCTERMS.source), f"`mc:{name}`", english

    return _table(["MARC", "term", "meaning"], map(row, terms()))


def _rules_table():
    rules = rulebook().by_id.values()
    rows = (
        [
            f"`{rule.id}`",
            rule.severity,
            rule.message("en").replace("{?value}", "…"),
            "yes" * (rule.id in MENDS),
        ]
        for rule in rules
    )
    return _table(["rule", "severity", "message", "mend"], rows)


def _questions_table():
    rows = (
        [f"`{name}`", question.title, ", ".join(question.parameters), ", ".join(columns(name))]
        for name, question in marc2rdf.questions().items()
    )
    return _table(["name", "question", "parameters", "columns"], rows)


def with_tables(page):
    tables = {"terms": _terms_table, "rules": _rules_table, "questions": _questions_table}
    return re.sub(r"(?s)(<!-- (\w+) -->\n).*?(<!-- end -->)", lambda m: m[1] + tables[m[2]]() + m[3], page)


def _signature(name, function):
    yield name
    for at, each in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if each.kind is each.KEYWORD_ONLY else at
        yield f"{name}({place}: {each.name}{'' if each.default is each.empty else f'={each.default!r}'})"


def _api():
    for name in marc2rdf.__all__:
        thing = getattr(marc2rdf, name)
        if not inspect.isclass(thing):
            yield from _signature(name, thing)
            continue
        # Rows is no public name, but its members are public in the classes that have them.
        bases = [object if base is Rows else base for base in thing.__bases__]
        yield f"{name}({', '.join(base.__name__ for base in bases)})"
        owners = [thing, Rows] if issubclass(thing, Rows) else [thing]
        for member in dict.fromkeys(
            key for each in owners for key in [*inspect.get_annotations(each), *vars(each)]
        ):
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                yield from (
                    _signature(f"{name}.{member}", value)
                    if inspect.isroutine(value)
                    else [f"{name}.{member}"]
                )


def surface():
    """List the public names, one promise a line."""
    yield from (f"api {line}" for line in _api())
    for name, command in cli.commands.items():
        for parameter in command.params:
            yield from (f"command {name} {flag}" for flag in parameter.opts)
            yield from (
                f"command {name} {parameter.opts[-1]} {each}"
                for each in getattr(parameter.type, "choices", ())
            )
    yield from (f"route {route.path}" for route in ROUTES)
    yield from (f"term {name}" for name in terms())
    yield from (f"rule {name}" for name in [*READING_RULES, *(rule.id for rule in rulebook().rules.values())])
    yield from (f"reason {name}" for name in REASONS)
    for name, question in marc2rdf.questions().items():
        yield from (f"query {name} parameter {each}" for each in question.parameters)
        yield from (f"query {name} column {each}" for each in columns(name))
