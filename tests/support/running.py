"""Running marc2rdf in a test, and looking at what comes out.

Most tests of the mapping need only two of these:

    graph = mapped("001 7", "086 0#$aA 1.1:")
    assert values(graph, "bf:classification", "rdfs:label") == ["A 1.1:"]

`run` and `served` start a process, which is slow. Use them only to test the command line itself.
"""

import io
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import rdflib

import marc2rdf
from marc2rdf.rdf.terms import PREFIXES

COMMAND = [sys.executable, "-m", "marc2rdf"]

_BASE = "http://example.org/"
# What a piece of Turtle needs before it, to use short IRIs and marc2rdf's prefixes.
TURTLE_HEAD = f"@base <{_BASE}> .\n" + "".join(
    f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()
)


class Converted(NamedTuple):
    """All that a conversion gives."""

    triples: bytes
    summary: marc2rdf.Summary
    findings: list

    @property
    def ids(self):
        """The ids of the records that were converted, sorted."""
        return sorted(values(graph_of(self.triples), "dcterms:identifier"))

    @property
    def faults(self):
        """The findings, as pairs of a rule and the record's position in its file."""
        return [(finding.rule, finding.position) for finding in self.findings]


class Collector(marc2rdf.Listener):
    """A listener that keeps every finding."""

    def __init__(self):
        self.findings = []

    def on_finding(self, finding):
        self.findings.append(finding)


def lines(*fields):
    """Return one record as typed text, which marc2rdf reads like any file. Join several with `+`."""
    return "\n".join(fields).encode() + b"\n\n"


def converted(sources, **options):
    """Convert to N-Triples in memory. The keywords are those of `Options`."""
    output = io.BytesIO()
    collector = Collector()
    summary = marc2rdf.convert(
        sources, output, format="nt", options=marc2rdf.Options(**options), listener=collector
    )
    return Converted(triples=output.getvalue(), summary=summary, findings=collector.findings)


def graph_of(ntriples):
    return rdflib.Graph().parse(data=ntriples, format="nt")


def mapped(*fields, **options):
    """Return the rdflib graph of one record, whose fields are given as lines."""
    return graph_of(converted(lines(*fields), **options).triples)


def term(name):
    """Return the IRI for a prefixed name such as "mc:stem", or for a path under the default base."""
    prefix, _, local_name = name.partition(":")
    if prefix in PREFIXES:
        return rdflib.URIRef(PREFIXES[prefix] + local_name)
    return rdflib.URIRef(_BASE + name)


def values(graph, *path, start=None):
    """Follow a path of properties from the node `start`, or from any node, and return where it ends.

    The values are sorted, and are plain text without the default base.
    """
    nodes = [term(start) if start else None]  # To rdflib, None is any subject.
    for property_name in path:
        next_nodes = []
        for node in nodes:
            next_nodes.extend(graph.objects(node, term(property_name)))
        nodes = next_nodes
    return sorted(str(node).removeprefix(_BASE) for node in nodes)


def assert_graph(graph, turtle):
    """Assert that a graph has exactly the triples of some Turtle, which needs no prefix declarations."""
    expected = rdflib.Graph().parse(data=TURTLE_HEAD + turtle, format="turtle")
    assert _sorted_lines(graph) == _sorted_lines(expected)


def _sorted_lines(graph):
    return sorted(graph.serialize(format="nt").splitlines())


def rows(answer):
    """Return the rows of an answer as lists, without the names of the columns."""
    return [list(row.values()) for row in answer]


def run(*arguments, **keywords):
    """Run the command, and assert that it shows no traceback. The keywords go to `subprocess.run`.

    Return the `CompletedProcess`, with its standard error as text in the added attribute `message`.
    """
    defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120}
    result = subprocess.run([*COMMAND, *map(str, arguments)], check=False, **(defaults | keywords))
    result.message = result.stderr.decode()
    assert "Traceback" not in result.message
    assert "internal error" not in result.message
    return result


@contextmanager
def served(*arguments):
    """Run `marc2rdf serve` on a free port, and yield an HTTP client for it. The server must log no error."""
    command = [*COMMAND, "serve", *map(str, arguments), "--port", "0", "-q"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            announcement = server.stderr.readline()  # "Serving at URL (Ctrl-C stops)"
            url = announcement.split()[2]
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                yield client
        finally:
            server.terminate()
        assert server.stderr.read() == ""
