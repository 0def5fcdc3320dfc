"""What an answer leaves out, and why it may be empty."""

import difflib
from collections.abc import Iterator, Mapping

from pyoxigraph import Literal

from marc2rdf.numbers import sudoc
from marc2rdf.rdf.terms import BF, DCTERMS, MC, PROV, RDFS, SKOS, text
from marc2rdf.sparql.answers import Answer, Queryable
from marc2rdf.sparql.index import QuestionIndex
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.sparql.questions import Question
from marc2rdf.sparql.syntax import values
from marc2rdf.wording import counted

_KINDS = {
    "085": (MC.Synthesis, "085 or 765"),
    "086": (MC.GovernmentClassification, "086"),
    "683": (MC.ApplicationInstruction, "683"),
    "686": (MC.SourceRelationship, "686"),
}
_LABEL = f"?node {RDFS.label} ?value"
# Where the values of each parameter are.
_VALUES = {
    "agency": f"?node {MC.agency} ?value",
    "stem": f"?node {MC.stem} ?value",
    "cancelled": f"?field {MC.cancelledNumber} ?node . {_LABEL}",
    "cited": f"?field {MC.cites} ?node . {_LABEL}",
    "component": f"?synthesis {MC.component} ?node . {_LABEL}",
    "number": f"{{ ?synthesis {MC.analyses} ?node . {_LABEL} }} UNION {{ ?class {MC.instruction} ?note ; {SKOS.notation} ?value }}",
    "record": f"?synthesis a {MC.Synthesis} ; {MC.about} ?owner . ?owner {DCTERMS.identifier} ?value",
    "source_number": f"?field a {MC.SourceRelationship} ; {MC.sourceNumber}|{MC.instructionsAt} ?node . {_LABEL}",
}
_CANDIDATES = 999
_AGAIN = "load or publish the records again with --update."
_THROUGH_082 = ("component-usage", "works-affected", "works-by-component")
_BY_SCHEME = ("documents-by-agency", "documents-by-office")
_DEWEY_NUMBER = f"?work {BF.classification} ?node . ?node a {BF.ClassificationDdc}"
UNSCHEMED = f"""
    SELECT (COUNT(*) AS ?count) WHERE {{ ?field {MC.number} ?node MINUS {{ ?node {BF.source} ?source }} }}"""


def notes_on(
    answer: Answer,
    question: Question | None,
    given: Mapping[str, str],
    data: Queryable,
    spelling: ParameterResolver,
) -> list[str]:
    """Say what someone should know before trusting an answer."""
    if answer.boolean is not None:
        return []
    given = {name: typed for name, value in given.items() if (typed := value.strip())}
    notes = [] if answer else list(_why_empty(question, given, data, spelling))
    return notes + list(_gaps(answer, question.name, given, data, spelling)) if question else notes


def _gaps(
    answer: Answer, name: str, given: Mapping[str, str], data: Queryable, spelling: ParameterResolver
) -> Iterator[str]:
    """Name what the data lacks for a question, and the flag that supplies it."""
    if name in _BY_SCHEME or (name == "documents" and given):
        count = spelling.index.totals.get("unschemed", 0) if spelling.index else _unschemed(data)
        if count:
            yield (
                f"Left out: {counted(count, 'number')} without a scheme. If they are SuDoc numbers, "
                "read the records with --default-source sudocs."
            )
    if name == "number-parts" and _has(data, _without_parts(given, spelling)):
        yield f"Some numbers were stored without their parts. To add them, {_AGAIN}"
    if name in _THROUGH_082 and not answer and not _has(data, _DEWEY_NUMBER):
        yield "No work has a Dewey number. Records that have only an 082 or 083 are read with --all-dewey."
    column = next((each for each in ("office_name", "name") if each in answer.columns), "")
    rows = answer if column and "office" in answer.columns else ()
    if any(not row[column] and row["office"] in spelling.table for row in rows):
        yield f"Some offices have no name in this data. To add the names, {_AGAIN}"


def _without_parts(given: Mapping[str, str], spelling: ParameterResolver) -> str:
    paths = {
        "number": f"?number {RDFS.label}",
        "record": f"?node {MC.about} ?owner . ?owner {DCTERMS.identifier}",
    }
    asked = "".join(
        f"{values(f'wanted_{name}', map(Literal, spelling.of(name, typed)))} {paths[name]} ?wanted_{name} ."
        for name, typed in given.items()
    )
    return f"""
        {asked} ?node {MC.analyses} ?number . ?number a {BF.ClassificationDdc}
        FILTER NOT EXISTS {{ ?part {PROV.wasDerivedFrom} ?node }}"""


def _unschemed(data: Queryable) -> int:
    (row,) = data.query(UNSCHEMED)
    return int(row["count"] or 0)


def _why_empty(
    question: Question | None, given: Mapping[str, str], data: Queryable, spelling: ParameterResolver
) -> Iterator[str]:
    lacking = [
        words
        for kind, words in (_KINDS[tag] for tag in (question.fields if question else ()) if tag in _KINDS)
        if not _has(data, f"?node a {kind}")
    ]
    if lacking:
        yield f"The data has no {' and no '.join(lacking)}, which this question asks about."
    elif not _has(data, "?node ?p ?o"):
        yield "The data is empty."
    elif question is None:
        yield "Nothing matches the query's pattern; the question 'summary' shows what the data has."
    elif reasons := list(filter(None, (_unmatched(*each, data, spelling) for each in given.items()))):
        yield from reasons
    elif given.keys() >= {"from", "to"} and spelling.of("from", given["from"]) > spelling.of(
        "to", given["to"]
    ):
        yield f"{given['from']!r} files after {given['to']!r}, so nothing lies between them."
    elif given:
        yield f"Nothing matches {' together with '.join(f'{name}={value!r}' for name, value in given.items())}."
    else:
        yield "The data has the fields that this question asks about, but none of this kind."


def _unmatched(name: str, typed: str, data: Queryable, spelling: ParameterResolver) -> str | None:
    """Name the values that are close to one which the data does not have."""
    if name not in (*_VALUES, "office"):
        return None
    if name == "component" and not any(map(str.isdigit, typed)):
        return (
            "A component is a number, such as T2--43 for Germany; 'component-usage' lists those in the data."
        )
    spellings = spelling.of(name, typed)
    start = spellings[-1].upper() if name != "record" else typed
    # Ever shorter beginnings bring the nearest values first, however many there are.
    for length in sorted({len(start) - 1, len(start) // 2, 0}, reverse=True):
        if held := _held("stem" if name == "office" else name, start[:length].upper(), data, spelling.index):
            break
    held = sorted(set(filter(None, map(sudoc.office_of, held)))) if name == "office" else held
    if set(held) & set(spellings):
        return None
    close = difflib.get_close_matches(start, held, n=5, cutoff=0.5)
    if name in ("agency", "office") and not any(map(str.isdigit, typed)):
        names = {each.upper(): f"{each} ({symbol})" for symbol, each in spelling.names}
        close = [names[each] for each in difflib.get_close_matches(typed.upper(), names, cutoff=0.7)] or close
    return f"Nothing matches {name}={typed!r}." + (f" These are close: {'; '.join(close)}." if close else "")


def _held(name: str, beginning: str, data: Queryable, index: QuestionIndex | None) -> list[str]:
    if index and (known := index.held(name, beginning)) is not None:
        return known[:_CANDIDATES]
    begins = f"FILTER (STRSTARTS(UCASE(STR(?value)), {text(beginning)}))"
    rows = data.query(f"SELECT DISTINCT ?value WHERE {{ {_VALUES[name]} {begins} }} LIMIT {_CANDIDATES}")
    return [str(row["value"]) for row in rows]


def _has(data: Queryable, pattern: str) -> bool:
    return bool(data.query(f"SELECT ?node WHERE {{ {pattern} }} LIMIT 1"))
