"""Notes on an answer: what it leaves out, and why it may be empty.

An empty or partial answer looks like a fact about the catalogue, although the cause is often a slip in a
parameter or a flag that was left out when the records were read. Any empty answer gets its likeliest reason.
A question's heading asks for further checks with `hint` lines.
"""

import difflib

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.series_runs import SeriesRun
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDFS, SKOS, text
from marc2rdf.sparql import compat
from marc2rdf.sparql.answers import Answer, Queryable, has_match
from marc2rdf.sparql.heading import Check, Hint
from marc2rdf.sparql.index import QuestionIndex
from marc2rdf.sparql.kinds import ValueKind
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.sparql.questions import BoundQuestion
from marc2rdf.wording import counted

# For each tag under "Fields", the type of node that shows that the data has the field, and what to call the field.
_FIELDS = {
    "085": (MC.Synthesis, "085 or 765"),
    "086": (MC.GovernmentClassification, "086"),
    "683": (MC.ApplicationInstruction, "683"),
    "686": (MC.SourceRelationship, "686"),
}
# The patterns that bind ?value to the graph's values of each kind. Offices are worked out from the stems.
_LABEL = f"?node {RDFS.label} ?value"
_VALUE_PATTERNS = {
    ValueKind.SUDOC_AGENCY: f"?node {MC.agency} ?value",
    ValueKind.SUDOC_STEM: f"?node {MC.stem} ?value",
    ValueKind.CANCELLED_NUMBER: f"?field {MC.cancelledNumber} ?node . {_LABEL}",
    ValueKind.CITED_NUMBER: f"?field {MC.cites} ?node . {_LABEL}",
    ValueKind.COMPONENT: f"?synthesis {MC.component} ?node . {_LABEL}",
    ValueKind.CLASS_NUMBER: (
        f"{{ ?synthesis {MC.analyses} ?node . {_LABEL} }} "
        f"UNION {{ ?class {MC.instruction} ?note ; {SKOS.notation} ?value }}"
    ),
    ValueKind.RECORD_ID: f"?synthesis a {MC.Synthesis} ; {MC.about} ?owner . ?owner {DCTERMS.identifier} ?value",
    ValueKind.SOURCE_NUMBER: (
        f"?field a {MC.SourceRelationship} ; {MC.sourceNumber}|{MC.instructionsAt} ?node . {_LABEL}"
    ),
}
# Only --all-dewey gives such a work.
_WORK_WITHOUT_085 = f"""
    ?node a {BF.ClassificationDdc} . ?work {BF.classification} ?node . ?node {MC.about} ?work
    FILTER NOT EXISTS {{ ?synthesis {MC.about} ?work FILTER EXISTS {{ ?synthesis a {MC.Synthesis} }} }}"""
_COUNT_UNSCHEMED = f"""
    SELECT (COUNT(*) AS ?count) WHERE {{ ?field {MC.number} ?node MINUS {{ ?node {BF.source} ?source }} }}"""
_NONE_OF_THIS_KIND = "The data has the fields that this question asks about, but no record fits it."

# Not a round number, which at an endpoint would look like an answer that the server has cut short.
_MAX_CANDIDATES = 999
_MAX_CLOSE_VALUES = 5
# How alike two texts must be for difflib, from 0 to 1. Names share many words, so they must be more alike.
_MIN_VALUE_LIKENESS = 0.5
_MIN_NAME_LIKENESS = 0.7


def notes_on(answer: Answer, bound: BoundQuestion | None, data: Queryable) -> list[str]:
    """Return what someone should know before trusting an answer. `bound` is None for a query without a heading."""
    if answer.boolean is not None:
        return []
    gaps = []
    if bound is not None:
        for hint in bound.declarations.hints:
            note = _note_for(hint, answer, bound, data)
            if note:
                gaps.append(note)
    if answer:
        return gaps
    reasons = _reasons_for_no_rows(bound, data)
    if gaps:  # Then nobody can say that there are none.
        reasons = [reason for reason in reasons if not reason.startswith(_NONE_OF_THIS_KIND)]
    return reasons + gaps


def _note_for(hint: Hint, answer: Answer, bound: BoundQuestion, data: Queryable) -> str | None:
    """Make one check, and return a note on what the data lacks and how to supply it, if it lacks anything."""
    match hint.check:
        case Check.UNSCHEMED:
            return _unschemed_note(data, bound.resolver.index)
        case Check.UNSCHEMED_IF_NARROWED:
            return _unschemed_note(data, bound.resolver.index) if bound.typed else None
        case Check.NO_DEWEY_NUMBERS:
            if answer or has_match(data, _WORK_WITHOUT_085):
                return None
            return f"This data has no works that have only an 082 or 083. To include them, {_read_again('--all-dewey')}"
        case Check.MISSING_PARTS:
            return compat.missing_parts_note(data, bound.values_by_kind)
        case Check.UNNAMED_OFFICES:
            return compat.unnamed_offices_note(answer, hint.columns, bound.resolver.table)
        case Check.MISSING_LINKS:
            return compat.missing_links_note(answer, hint.columns, data, bound.values_by_kind)


def _unschemed_note(data: Queryable, index: QuestionIndex | None) -> str | None:
    count = index.unschemed_count if index else int(data.query(_COUNT_UNSCHEMED)[0]["count"] or 0)
    if not count:
        return None
    return (
        f"Left out: {counted(count, 'number')} without a scheme. If they are SuDoc numbers, "
        f"{_read_again('--default-source sudocs')}"
    )


def _read_again(option: str) -> str:
    return (
        f"read the records with {option}. "
        f"For a store or a published graph, load or publish them again with {option} --update."
    )


def _reasons_for_no_rows(bound: BoundQuestion | None, data: Queryable) -> list[str]:
    """Return why an answer is empty, trying the broadest causes first."""
    absent_fields = _absent_fields(bound.question.fields, data) if bound else []
    if absent_fields:
        return [f"The data has no {' and no '.join(absent_fields)}, which this question asks about."]
    if not has_match(data, "?node ?p ?o"):
        return ["The data is empty."]
    if bound is None:
        return ["Nothing matches the query's pattern; the question 'summary' shows what the data has."]
    if not bound.typed:
        return [f"{_NONE_OF_THIS_KIND} This is what it looks for: {bound.question.description}"]
    notes = [_unmatched_note(name, bound, data) for name in bound.typed]
    return [note for note in notes if note] or [_conflict_note(bound)]


def _absent_fields(tags: tuple[str, ...], data: Queryable) -> list[str]:
    fields = [_FIELDS[tag] for tag in tags if tag in _FIELDS]
    return [name for node_type, name in fields if not has_match(data, f"?node a {node_type}")]


def _conflict_note(bound: BoundQuestion) -> str:
    """Return the note for parameters of which none is wrong by itself."""
    typed = bound.typed_by_kind
    values = bound.values_by_kind
    start = ValueKind.SHELF_START
    end = ValueKind.SHELF_END
    if start in values and end in values and values[start] > values[end]:
        return f"{typed[start]!r} files after {typed[end]!r}, so nothing lies between them."
    conditions = [f"{name}={value!r}" for name, value in bound.typed.items()]
    return f"Nothing matches {' together with '.join(conditions)}."


def _unmatched_note(name: str, bound: BoundQuestion, data: Queryable) -> str | None:
    """Return a note, with any close values, if the data does not have a parameter's value."""
    kind = bound.declarations.kinds[name]
    typed = bound.typed[name]
    if kind is ValueKind.CALL_NUMBER and len(bound.typed) == 1:
        return (
            f"No current number is {typed!r}. The question 'cancelled-numbers' shows whether it was cancelled, "
            "and the parameter stem shows its neighbours."
        )
    if kind not in _VALUE_PATTERNS and kind is not ValueKind.SUDOC_OFFICE:
        return None
    is_words = not any(character.isdigit() for character in typed)
    if kind is ValueKind.COMPONENT and is_words:
        return (
            "A component is a number, such as T2--43 for Germany; 'component-usage' lists those in the data."
        )

    values = bound.values[name]
    wanted = typed if kind is ValueKind.RECORD_ID else values[-1].upper()
    candidates = _values_near(kind, wanted, data, bound.resolver.index)
    if set(candidates) & set(values):
        return None

    close = difflib.get_close_matches(wanted, candidates, n=_MAX_CLOSE_VALUES, cutoff=_MIN_VALUE_LIKENESS)
    if is_words and kind in (ValueKind.SUDOC_AGENCY, ValueKind.SUDOC_OFFICE):
        close = _close_names(typed, bound.resolver) or close
    note = f"Nothing matches {name}={typed!r}."
    if close:
        note += f" These are close: {'; '.join(close)}."
    return note


def _close_names(typed: str, resolver: ParameterResolver) -> list[str]:
    """Return the agencies and offices whose names are like some words, in the form "Forest Service (A 13)"."""
    labels = {name.upper(): f"{name} ({symbol})" for symbol, name in resolver.names}
    close = difflib.get_close_matches(typed.upper(), labels, cutoff=_MIN_NAME_LIKENESS)
    return [labels[name] for name in close]


def _values_near(kind: ValueKind, wanted: str, data: Queryable, index: QuestionIndex | None) -> list[str]:
    """Return some of the data's values of a kind, which begin as much like `wanted` as any do."""
    if kind is ValueKind.SUDOC_OFFICE:
        stems = _values_near(ValueKind.SUDOC_STEM, wanted, data, index)
        symbols = {sudoc.office_of(stem) for stem in stems} - {""}
        run = SeriesRun.parse(wanted)
        if run and any(map(run.holds, stems)):
            symbols.add(wanted)
        return sorted(symbols)
    # Ever shorter beginnings bring the nearest values first, however many there are.
    for length in sorted({len(wanted) - 1, len(wanted) // 2, 0}, reverse=True):
        values = _values_beginning(kind, wanted[:length].upper(), data, index)
        if values:
            return values
    return []


def _values_beginning(
    kind: ValueKind, beginning: str, data: Queryable, index: QuestionIndex | None
) -> list[str]:
    indexed = index.values_beginning(kind, beginning) if index else None
    if indexed is not None:
        return indexed[:_MAX_CANDIDATES]
    pattern = f"{_VALUE_PATTERNS[kind]} FILTER (STRSTARTS(UCASE(STR(?value)), {text(beginning)}))"
    rows = data.query(f"SELECT DISTINCT ?value WHERE {{ {pattern} }} LIMIT {_MAX_CANDIDATES}")
    return [str(row["value"]) for row in rows]
