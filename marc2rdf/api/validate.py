"""MARC or RDF against the shapes."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from marc2rdf.errors import OptionError, ShapesError, cause_of
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.inputs.rdf_batches import batches
from marc2rdf.inputs.sources import Sources, as_sources
from marc2rdf.mending.mender import Mender
from marc2rdf.options import LANGUAGES, Options
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.triples import rdf_chunks
from marc2rdf.rdf.syntaxes import choose_syntax
from marc2rdf.rdf.terms import MC, RDF, RDFS
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.locator import Locator
from marc2rdf.validation.report import Recorder, Report
from marc2rdf.validation.rules import Rulebook, ShapesFile, rulebook

_SUBCLASS = re.compile(rb"^\S+ %s .*\n" % re.escape(RDFS.subClassOf).encode(), re.MULTILINE)


def validate(
    sources: Sources,
    *,
    strict: bool = False,
    ignore: Iterable[str] = (),
    lang: str = "en",
    shapes: Iterable[str | os.PathLike[str]] = (),
    engine: str | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Report:
    """Check MARC or RDF, in batches of whole records. `shapes` adds a library's own rules."""
    if lang not in LANGUAGES:
        raise OptionError(f"the language {lang!r} is not one of {', '.join(LANGUAGES)}")
    paths = [shapes] if isinstance(shapes, str | os.PathLike) else shapes
    own = tuple(_shapes_file(Path(path)) for path in paths)
    ignored = rulebook(own).known(ignore)
    checker = Mender(options or Options(), lang, engine=choose_engine(engine), shapes=own, ignore=ignored)
    if own:
        checker.results("")  # Unusable shapes are an error even when no record reaches them.
    sources = as_sources(sources)
    listed = sources if isinstance(sources, Sequence) else ()
    named = [os.fspath(each) for each in listed if isinstance(each, str | os.PathLike)]
    recorder = Recorder(listener_or(Listener, listener))
    run = Run(sources, checker, recorder, accept_rdf=True, ignore=ignored)
    for item in run:
        if isinstance(item, RdfDocument):
            _check_graph(run, checker, item)
    run.shared_triples()
    return Report(
        run.summary,
        recorder,
        strict=strict,
        language=lang,
        inputs=[*run.files, *(f.name for f in own)],
        named=named,
    )


def _check_graph(run: Run, checker: Mender, document: RdfDocument) -> None:
    subclasses: list[bytes] = []  # Every batch needs them.

    def chunks() -> Iterator[bytes]:
        for chunk in rdf_chunks(run, document):
            subclasses.extend(_SUBCLASS.findall(chunk) if b"subClassOf" in chunk else ())
            yield chunk

    # A library's own shapes may compare one record with another, so they get the graph whole.
    graphs, records = [b"".join(chunks()).decode()] if checker.shapes else batches(chunks()), 0
    for graph in map(_with_own_nodes_named, filter(None, graphs)):
        locator, own = Locator(graph, records), checker.results(graph + b"".join(subclasses).decode())
        for finding in checker.suggest(checker.findings(own, locator, document.file)):
            run.report(finding)
        records += locator.records
        run.summary.fields += locator.fields()
    run.summary.converted += records


def _with_own_nodes_named(graph: str) -> str:
    """Give IRIs to blank nodes that stand for fields and numbers, since an engine may relabel them."""
    own = set(re.findall(rf"^_:(\w+) (?:{re.escape(RDF.type)} )?<{re.escape(MC.iri)}", graph, re.MULTILINE))
    if not own:
        return graph
    blank = re.compile(r"^_:\w+|(?<=> )_:\w+(?= \.$)", re.MULTILINE)
    return blank.sub(lambda m: f"<urn:marc2rdf:blank:{m[0][2:]}>" if m[0][2:] in own else m[0], graph)


def _shapes_file(path: Path) -> ShapesFile:
    try:
        file = ShapesFile(str(path), choose_syntax(None, path), path.read_bytes())
    except OSError as error:
        raise ShapesError(f"{path}: {cause_of(error)}") from error
    if not Rulebook([file]).rules:
        raise ShapesError(f"{path}: holds no SHACL shapes")
    return file
