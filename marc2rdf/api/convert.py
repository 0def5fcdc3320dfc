"""MARC to RDF."""

from typing import TYPE_CHECKING

from marc2rdf.errors import OptionError
from marc2rdf.files.outputs import Output, open_output, output_path
from marc2rdf.files.suffixes import choose_format
from marc2rdf.inputs.sources import Sources
from marc2rdf.options import JSKOS_FORMATS, Options
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener, WarningListener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.pipeline.triples import chunks_of
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import PREFIXES

if TYPE_CHECKING:
    import rdflib


def convert(
    sources: Sources,
    output: Output,
    *,
    format: str | None = None,
    graph: str | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Summary:
    """Write MARC records as RDF or JSKOS, as a stream. Without `format`, the output's name decides, else Turtle."""
    by_suffix = syntaxes.SYNTAX_BY_SUFFIX | {"ndjson": "jskos"} | {name: name for name in JSKOS_FORMATS}
    format = choose_format(format, output, by_suffix, "ttl")
    if graph is not None and format in JSKOS_FORMATS:
        raise OptionError(f"a graph name needs the format nq, trig or jsonld, not {format}")
    run = Run(sources, Converter(options or Options()), listener, output=output_path(output))
    with open_output(output) as stream:
        if format in JSKOS_FORMATS:
            from marc2rdf.jskos.lines import jskos_lines

            stream.writelines(jskos_lines(run, format))
        else:
            syntaxes.write(chunks_of(run), stream, format, graph)
    return run.summary


def to_graph(
    sources: Sources, *, options: Options | None = None, listener: Listener | None = None
) -> "rdflib.Graph":
    """Convert MARC records into an rdflib graph. Without a listener, faults of reading become warnings."""
    import rdflib

    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, iri in PREFIXES.items():
        graph.bind(prefix, iri)
    run = Run(sources, Converter(options or Options()), listener)
    for chunk in chunks_of(run):
        graph.parse(data=chunk, format="nt")
    listener_or(WarningListener, listener).on_summary(run.summary)
    return graph
