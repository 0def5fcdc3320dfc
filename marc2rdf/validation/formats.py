"""A report for a person, a program, a spreadsheet, a SHACL tool or a browser."""

import itertools
import re
import shlex
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from marc2rdf.files.outputs import Output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_table
from marc2rdf.findings import FINDING_KEYS, Finding, Tally, cells_of, tally_lines
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.rdf.terms import DCTERMS, RDFS, RULES, SH, text
from marc2rdf.validation.marking import marked
from marc2rdf.validation.results import ShapeFinding, ShapeResult
from marc2rdf.validation.rules import SEVERITY_TERMS, rulebook

# More rows than this for one rule make a page that browsers open slowly and nobody reads.
_ROWS_IN_PAGE = 20_000
_FILES_IN_COMMAND = 6


class ReportContents(NamedTuple):
    """What every format draws on."""

    tally: Tally
    findings: Callable[[str | None], Iterator[Finding]]
    conclusion: list[str]
    language: str
    files: list[str]
    """As a command would name them."""


def _text(contents: ReportContents, stream: IO[bytes]) -> None:
    lines = [*tally_lines(contents.tally, hint="-f csv lists them all"), *contents.conclusion]
    stream.write("".join(f"{line}\n" for line in lines).encode())


def _table(format: str, contents: ReportContents, stream: IO[bytes]) -> None:
    if format == "csv":
        stream.write("\ufeff".encode())  # Without the mark, Excel takes UTF-8 for a legacy code page.
    write_table(stream, format, FINDING_KEYS, map(cells_of, contents.findings(None)))


def _turtle(contents: ReportContents, stream: IO[bytes]) -> None:
    prefixes = {"dcterms": DCTERMS, "rdfs": RDFS, "sh": SH}
    head = "".join(f"@prefix {prefix}: <{namespace.iri}> .\n" for prefix, namespace in prefixes.items())
    # In SHACL a result of any severity means that the data does not conform.
    head += (
        f"\n[] a sh:ValidationReport ;\n    sh:conforms {'false' if contents.tally.counts else 'true'} ;\n"
    )
    stream.write(f"{head}    rdfs:comment {text(' '.join(contents.conclusion), 'en')}".encode())
    for finding in contents.findings(None):
        result = _result_of(finding)
        statements = {
            "sh:resultSeverity": SEVERITY_TERMS[finding.severity].replace(f"<{SH.iri}", "sh:").rstrip(">"),
            "sh:sourceShape": result.shape,
            "sh:sourceConstraintComponent": result.component,
            "sh:focusNode": result.focus,
            "sh:resultPath": result.path,
            "sh:value": result.value,
            "sh:resultMessage": text(finding.message, contents.language),
            "dcterms:source": text(finding.place),
        }
        body = "".join(f" ;\n        {name} {value}" for name, value in statements.items() if value)
        stream.write(f" ;\n    sh:result [\n        a sh:ValidationResult{body}\n    ]".encode())
    stream.write(b" .\n")


def _result_of(finding: Finding) -> ShapeResult:
    if isinstance(finding, ShapeFinding):
        return finding.result
    # A fault of reading has no node, so its place in the file stands in for one.
    rule = f"<{RULES.iri}{finding.rule}>"
    return ShapeResult(text(finding.place), rule, rule, None, None)


def _html(contents: ReportContents, stream: IO[bytes]) -> None:
    from marc2rdf.templates import templates

    def first_findings(rule: str) -> Iterator[Finding]:
        return itertools.islice(contents.findings(rule), _ROWS_IN_PAGE)

    def meaning(rule: str) -> str:
        stated = rulebook().by_id.get(rule)
        causes = (
            Fault(cause, ("…",) * 4).message(contents.language) for cause in Cause if cause.value[0] == rule
        )
        message = stated.message(contents.language) if stated else None
        own = contents.tally.examples[rule][0].message
        # Of a rule of reading, take the wording that its first finding has.
        general = message or max(
            causes, key=lambda each: len(set(each.split()) & set(own.split())), default=own
        )
        return re.sub(r"\{[?$]\w+\}", "…", general)

    files = shlex.join(contents.files) if 0 < len(contents.files) <= _FILES_IN_COMMAND else "FILE..."
    parts = (
        templates()
        .get_template("report.html")
        .generate(
            contents._asdict(),
            findings=first_findings,
            most=_ROWS_IN_PAGE,
            meaning=meaning,
            marked=marked,
            files=files,
        )
    )
    stream.writelines(part.encode() for part in parts)


WRITERS: dict[str, Callable[[ReportContents, IO[bytes]], None]] = {
    "text": _text,
    **{name: partial(_table, name) for name in ("jsonl", "csv", "xlsx")},
    "ttl": _turtle,
    "html": _html,
}
_BY_SUFFIX = {name: name for name in WRITERS} | {"htm": "html", "json": "jsonl", "ndjson": "jsonl"}


def report_format(name: str | None, output: Output | None) -> str:
    """Take the format that is asked for, else the one that the output's name implies, else text."""
    return choose_format(name, output, _BY_SUFFIX, "text")
