"""Writing a report for a person, a program, a spreadsheet, a SHACL tool or a browser.

Each format is one function in `WRITERS`, which takes the report's contents and a binary stream. A writer
streams the findings, since there may be more of them than fit in memory.
"""

import itertools
import shlex
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from marc2rdf.files.outputs import Output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_table
from marc2rdf.findings import FINDING_KEYS, Finding, Tally, cells_of, tally_lines
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.row_findings import ROW_MESSAGES
from marc2rdf.rdf.terms import DCTERMS, RDFS, RULES, SH, plain, text
from marc2rdf.validation.advice import FixAdvice
from marc2rdf.validation.marking import marked
from marc2rdf.validation.results import ShapeFinding, ShapeResult
from marc2rdf.validation.rules import SEVERITY_TERMS, rulebook
from marc2rdf.validation.validator import MESSAGE_VARIABLE

# More rows than this for one rule make a page that browsers open slowly and nobody reads.
_MAX_ROWS_FOR_RULE = 20_000
# A command that would name more paths than this says "FILE..." instead.
_MAX_PATHS_IN_COMMAND = 6
# Stands in for the details of a fault of reading. No message has more than four.
_DETAILS_LEFT_OUT = ("…",) * 4


class ReportContents(NamedTuple):
    """What every format draws on."""

    tally: Tally
    findings: Callable[[str | None], Iterator[Finding]]
    """Yields the findings of one rule, or for None all the findings, in input order."""
    conclusion: list[str]
    """Lines that say how much was checked. The last line is the verdict."""
    language: str
    fix_advice: FixAdvice | None


def _write_text(contents: ReportContents, stream: IO[bytes]) -> None:
    """Write each rule's count with a few examples."""
    lines = [*tally_lines(contents.tally, hint="-f csv lists them all"), *contents.conclusion]
    stream.write("".join(f"{line}\n" for line in lines).encode())


def _write_rows(format: str, contents: ReportContents, stream: IO[bytes]) -> None:
    """Write a table with a row for each finding."""
    if format == "csv":
        stream.write("\ufeff".encode())  # Without the mark, Excel takes UTF-8 for a legacy code page.
    write_table(stream, format, FINDING_KEYS, map(cells_of, contents.findings(None)))


def _write_turtle(contents: ReportContents, stream: IO[bytes]) -> None:
    """Write the validation report that the SHACL standard defines."""
    # In SHACL a result of any severity means that the data does not conform.
    conforms = "false" if contents.tally.counts else "true"
    head = (
        f"@prefix dcterms: <{DCTERMS.iri}> .\n"
        f"@prefix rdfs: <{RDFS.iri}> .\n"
        f"@prefix sh: <{SH.iri}> .\n"
        "\n"
        "[] a sh:ValidationReport ;\n"
        f"    sh:conforms {conforms} ;\n"
        f"    rdfs:comment {text(' '.join(contents.conclusion), 'en')}"
    )
    stream.write(head.encode())
    for finding in contents.findings(None):
        stream.write(f" ;\n    sh:result {_turtle_result(finding, contents.language)}".encode())
    stream.write(b" .\n")


def _turtle_result(finding: Finding, language: str) -> str:
    """Return a finding as a blank node in Turtle."""
    result = _result_of(finding)
    properties = {
        "sh:resultSeverity": plain(SEVERITY_TERMS[finding.severity]).replace(SH.iri, "sh:"),
        "sh:sourceShape": result.shape,
        "sh:sourceConstraintComponent": result.component,
        "sh:focusNode": result.focus,
        "sh:resultPath": result.path,
        "sh:value": result.value,
        "sh:resultMessage": text(finding.message, language),
        "dcterms:source": text(finding.place),
    }
    body = "".join(f" ;\n        {name} {value}" for name, value in properties.items() if value)
    return f"[\n        a sh:ValidationResult{body}\n    ]"


def _result_of(finding: Finding) -> ShapeResult:
    if isinstance(finding, ShapeFinding):
        return finding.result
    # A fault of reading has no node, so its place in the file stands in for one.
    rule = f"<{RULES.iri}{finding.rule}>"
    return ShapeResult(focus=text(finding.place), shape=rule, component=rule, path=None, value=None)


def _write_html(contents: ReportContents, stream: IO[bytes]) -> None:
    """Write one page that needs no other file: an overview by rule, and then the findings, to be filtered."""
    from marc2rdf.templates import templates

    def first_findings(rule: str) -> Iterator[Finding]:
        return itertools.islice(contents.findings(rule), _MAX_ROWS_FOR_RULE)

    meanings = {
        rule: _meaning(examples[0], contents.language) for rule, examples in contents.tally.examples.items()
    }
    template = templates().get_template("report.html")
    pieces = template.generate(
        tally=contents.tally,
        conclusion=contents.conclusion,
        language=contents.language,
        findings=first_findings,
        max_rows=_MAX_ROWS_FOR_RULE,
        meanings=meanings,
        marked=marked,
        fix_advice=contents.fix_advice,
        as_arguments=_as_arguments,
    )
    stream.writelines(piece.encode() for piece in pieces)


def _as_arguments(paths: list[str]) -> str:
    """Return paths as they would be typed in a command."""
    if 0 < len(paths) <= _MAX_PATHS_IN_COMMAND:
        return shlex.join(paths)
    return "FILE..."


def _meaning(example: Finding, language: str) -> str:
    """Return what a finding's rule means in general: its message, with "…" in place of the particulars."""
    if example.is_row and example.rule in ROW_MESSAGES:
        return example.message
    built_in_rule = rulebook().by_id.get(example.rule)
    message = built_in_rule.message(language) if built_in_rule else None
    return MESSAGE_VARIABLE.sub("…", message or _nearest_reading_message(example, language))


def _nearest_reading_message(example: Finding, language: str) -> str:
    """Return the general wording of a fault of reading. For a library's own rule, return the example's.

    A rule of reading has a message for each of its causes. The one that shares most words with the example wins.
    """
    causes = [cause for cause in Cause if cause.rule == example.rule]
    messages = [Fault(cause, _DETAILS_LEFT_OUT).message(language) for cause in causes]
    example_words = set(example.message.split())

    def shared_words(message: str) -> int:
        return len(example_words.intersection(message.split()))

    return max(messages, key=shared_words, default=example.message)


WRITERS: dict[str, Callable[[ReportContents, IO[bytes]], None]] = {
    "text": _write_text,
    "jsonl": partial(_write_rows, "jsonl"),
    "csv": partial(_write_rows, "csv"),
    "xlsx": partial(_write_rows, "xlsx"),
    "ttl": _write_turtle,
    "html": _write_html,
}
_FORMAT_BY_SUFFIX = {name: name for name in WRITERS} | {"htm": "html", "json": "jsonl", "ndjson": "jsonl"}


def report_format(name: str | None, output: Output | None) -> str:
    """Return the format that is asked for, else the one that the output's name implies, else "text"."""
    return choose_format(name, output, _FORMAT_BY_SUFFIX, "text")
