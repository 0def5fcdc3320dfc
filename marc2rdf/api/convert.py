"""`convert` and `to_graph`: MARC records as RDF or JSKOS."""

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

_FORMAT_BY_SUFFIX = {
    **syntaxes.SYNTAX_BY_SUFFIX,
    "ndjson": "jskos",
    **{format: format for format in JSKOS_FORMATS},
}


def convert(
    sources: Sources,
    output: Output,
    *,
    format: str | None = None,
    graph: str | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Summary:
    """Convert MARC records to RDF or JSKOS, and return the counts of what was read and converted.

        summary = marc2rdf.convert("records.mrc", "records.ttl")

    `sources` is a path, bytes, a binary stream or a pymarc record, or several of these. `output` is a path
    or a binary stream. Records are written as they are read, so the input may be of any size, but a file
    appears under its name only when it is complete.

    Without `format`, the ending of the output's name decides, and the default is Turtle. `graph` is the IRI
    of a named graph to write into, which needs the format `nq`, `trig`, `jsonld` or `jsonld-compact`.

    A damaged record does not stop the run. It is reported to `listener`, and `summary.complete` is then false.
    """
    format = choose_format(format, output, _FORMAT_BY_SUFFIX, "ttl")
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
    """Convert MARC records, and return the triples as an rdflib graph that has marc2rdf's prefixes.

        graph = marc2rdf.to_graph("records.mrc")

    The whole graph is in memory, so prefer `convert` or `load` for a large catalogue. The counts go to
    `listener.on_summary`. Without a listener, every kind of fault in the input becomes a Python warning.
    """
    import rdflib  # It is slow to import, and `convert` does without it.

    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, iri in PREFIXES.items():
        graph.bind(prefix, iri)
    run = Run(sources, Converter(options or Options()), listener)
    for chunk in chunks_of(run):
        graph.parse(data=chunk, format="nt")
    listener_or(WarningListener, listener).on_summary(run.summary)
    return graph
