"""Checking MARC or RDF against the shapes."""

import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path

from marc2rdf.errors import InputError, OptionError, ShapesError, cause_of
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.inputs.sources import Sources, as_sources
from marc2rdf.mending.mender import Mender
from marc2rdf.options import LANGUAGES, Options
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.triples import rdf_chunks
from marc2rdf.rdf.syntaxes import choose_syntax
from marc2rdf.validation.advice import FixAdviser
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.graphs import check_graph
from marc2rdf.validation.report import Recorder, Report
from marc2rdf.validation.rules import Rulebook, ShapesFile, rulebook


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
    """Check MARC or RDF against the standard, and return a report of the findings.

        report = marc2rdf.validate("records.mrc", ignore=["serial-stem"])
        for finding in report.findings():
            print(finding.place, finding.message, finding.suggestion)

    The report fails if there is an error, and with `strict` also if there is a warning. `ignore` names rules
    to leave out, and `lang` is the language of the messages, "en" or "fr". `shapes` names files with a
    library's own SHACL shapes. `engine` is "fast" or "pyshacl"; the default is the fast one, where installed.

    Records are checked in batches, so the input may be of any size. Only RDF that is checked against a
    library's own shapes is held in memory whole.
    """
    if lang not in LANGUAGES:
        raise OptionError(f"the language {lang!r} is not one of {', '.join(LANGUAGES)}")
    shapes_paths = [shapes] if isinstance(shapes, str | os.PathLike) else shapes
    local_shapes = tuple(_read_shapes(Path(path)) for path in shapes_paths)
    ignored = rulebook(local_shapes).checked_ids(ignore)
    # A mender is the validator that also gives each finding its suggestion.
    checker = Mender(
        options or Options(), lang, engine=choose_engine(engine), shapes=local_shapes, ignore=ignored
    )
    if local_shapes:
        checker.results("")  # Unusable shapes are an error even when no record reaches them.

    sources = as_sources(sources)
    adviser = FixAdviser(_named_paths(sources))
    recorder = Recorder(listener_or(Listener, listener))
    run = Run(sources, checker, recorder, accept_rdf=True, ignore=ignored)
    for item in run:
        if isinstance(item, RdfDocument):
            _check_graph(run, checker, item, adviser)
        elif item.is_derived:  # The run has validated this batch, and has reported its findings.
            for outcome in item.outcomes:
                for finding in outcome.findings:
                    adviser.rdf_findings.add(finding)
        else:
            adviser.marc_files.add(item.file)
    nothing_to_use = run.items.nothing_to_use()
    if nothing_to_use and not (run.summary.records or run.summary.findings.counts or local_shapes):
        raise InputError(nothing_to_use)
    run.shared_triples()  # So that the summary counts the triples as `convert` does.

    return Report(
        run.summary,
        recorder,
        strict=strict,
        language=lang,
        input_files=[*run.files, *(file.name for file in local_shapes)],
        fix_advice=adviser.advice(run.summary.findings),
    )


def _check_graph(run: Run, checker: Mender, document: RdfDocument, adviser: FixAdviser) -> None:
    """Validate one RDF input, report its findings to the run, and count its records and fields."""
    if document.is_only_bibframe and not checker.shapes:
        return  # Its works come as records. The built-in shapes have nothing to say of its own triples.
    with closing(check_graph(checker, document.file, rdf_chunks(run, document))) as parts:
        for part in parts:
            for finding in part.findings:
                run.report(finding)
                adviser.rdf_findings.add(finding)
            if not document.is_only_bibframe:
                run.bookkeeper.count_rdf_records(part.records, part.fields)


def _named_paths(sources: Iterable[object]) -> list[str]:
    """Return the sources that are paths. An iterator gives none, because it can be read only once."""
    if not isinstance(sources, Sequence):
        return []
    return [os.fspath(source) for source in sources if isinstance(source, str | os.PathLike)]


def _read_shapes(path: Path) -> ShapesFile:
    try:
        file = ShapesFile(name=str(path), syntax=choose_syntax(None, path), content=path.read_bytes())
    except OSError as error:
        raise ShapesError(f"{path}: {cause_of(error)}") from error
    if not Rulebook([file]).rules:
        raise ShapesError(f"{path}: holds no SHACL shapes")
    return file
