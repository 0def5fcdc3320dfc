"""Running marc2rdf, and looking at what it gives."""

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
TURTLE_HEAD = "@base <http://example.org/> .\n" + "".join(
    f"@prefix {p}: <{iri}> .\n" for p, iri in PREFIXES.items()
)


class Converted(NamedTuple):
    triples: bytes
    summary: marc2rdf.Summary
    findings: list

    @property
    def ids(self):
        return sorted(values(graph_of(self.triples), "dcterms:identifier"))

    @property
    def faults(self):
        return [(finding.rule, finding.position) for finding in self.findings]


class Collector(marc2rdf.Listener):
    def __init__(self):
        self.findings = []

    def on_finding(self, finding):
        self.findings.append(finding)


def lines(*fields):
    """Type one record."""
    return "\n".join(fields).encode() + b"\n\n"


def converted(sources, **options):
    output, collector = io.BytesIO(), Collector()
    summary = marc2rdf.convert(
        sources, output, format="nt", options=marc2rdf.Options(**options), listener=collector
    )
    return Converted(output.getvalue(), summary, collector.findings)


def graph_of(ntriples):
    return rdflib.Graph().parse(data=ntriples, format="nt")


def mapped(*fields, **options):
    return graph_of(converted(lines(*fields), **options).triples)


def term(name):
    prefix, _, local = name.partition(":")
    return rdflib.URIRef(PREFIXES[prefix] + local if prefix in PREFIXES else f"http://example.org/{name}")


def values(graph, *path, start=None):
    """Follow properties from a node, or from any, and give where they end as short text."""
    nodes = [term(start) if start else None]
    for name in path:
        nodes = [value for node in nodes for value in graph.objects(node, term(name))]
    return sorted(str(node).removeprefix("http://example.org/") for node in nodes)


def assert_graph(graph, turtle):
    """Compare whole graphs."""
    expected = rdflib.Graph().parse(data=TURTLE_HEAD + turtle, format="turtle")
    assert sorted(graph.serialize(format="nt").splitlines()) == sorted(
        expected.serialize(format="nt").splitlines()
    )


def rows(answer):
    return [list(row.values()) for row in answer]


def run(*arguments, **keywords):
    """Run the command. Whatever happens, it shows no traceback."""
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120} | keywords
    done = subprocess.run([*COMMAND, *map(str, arguments)], check=False, **keywords)
    done.message = done.stderr.decode()
    assert "Traceback" not in done.message
    assert "internal error" not in done.message
    return done


@contextmanager
def served(*arguments):
    """Run `serve`, and give a client of it."""
    command = [*COMMAND, "serve", *map(str, arguments), "--port", "0", "-q"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            with httpx.Client(
                base_url=server.stderr.readline().split()[2], timeout=60, trust_env=False
            ) as client:
                yield client
        finally:
            server.terminate()
        assert server.stderr.read() == ""
