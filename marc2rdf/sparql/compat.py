"""What exists only for the graphs and the query files of versions 1.0 and 1.1."""

import itertools
from collections.abc import Collection, Mapping, Sequence

from pyoxigraph import Literal

from marc2rdf.rdf.terms import BF, DCTERMS, MC, PROV, RDFS, SCHEMA
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, Queryable, has_match
from marc2rdf.sparql.heading import Check, Declarations, Hint
from marc2rdf.sparql.kinds import ValueKind

_REMEDY = "load or publish the records again with --update."
# Past this, looking the records up one by one costs more than one pass over the graph.
_MAX_IDS_LOOKED_UP = 500
_KIND_BY_NAME = {
    "agency": ValueKind.SUDOC_AGENCY,
    "office": ValueKind.SUDOC_OFFICE,
    "stem": ValueKind.SUDOC_STEM,
    "from": ValueKind.SHELF_START,
    "to": ValueKind.SHELF_END,
    "cancelled": ValueKind.CANCELLED_NUMBER,
    "record": ValueKind.RECORD_ID,
    "type": ValueKind.INSTRUCTION_TYPE,
    "component": ValueKind.COMPONENT,
    "number": ValueKind.CLASS_NUMBER,
    "cited": ValueKind.CITED_NUMBER,
    "source_number": ValueKind.SOURCE_NUMBER,
}


def implied_declarations(text: str, parameters: Collection[str]) -> Declarations:
    """Return the declarations of a query whose heading has none.

    Versions 1.0 and 1.1 exported such files, and users have edited them and written their own after them.
    In those files the name of a parameter stands for its kind, and the names of the columns ask for a hint.
    """
    kinds = {name: _KIND_BY_NAME.get(name, ValueKind.NOTATION) for name in parameters}
    variables = syntax.variables_of(text)
    name_column = "office_name" if "office_name" in variables else "name"
    if "office" in variables and name_column in variables:
        return Declarations(kinds=kinds, hints=(Hint(Check.UNNAMED_OFFICES, ("office", name_column)),))
    return Declarations(kinds=kinds)


def missing_parts_note(data: Queryable, values: Mapping[ValueKind, Sequence[str]]) -> str | None:
    """Return a note if a Dewey number that was asked about was stored by version 1.0, without its parts."""
    patterns = []
    if ValueKind.CLASS_NUMBER in values:
        patterns.append(syntax.values("label", map(Literal, values[ValueKind.CLASS_NUMBER])))
        patterns.append(f"?number {RDFS.label} ?label .")
    if ValueKind.RECORD_ID in values:
        patterns.append(syntax.values("id", map(Literal, values[ValueKind.RECORD_ID])))
        patterns.append(f"?node {MC.about} ?owner . ?owner {DCTERMS.identifier} ?id .")
    patterns.append(f"?node {MC.analyses} ?number . ?number a {BF.ClassificationDdc}")
    patterns.append(f"FILTER NOT EXISTS {{ ?part {PROV.wasDerivedFrom} ?node }}")
    if has_match(data, " ".join(patterns)):
        return f"Some numbers were stored without their parts. To add them, {_REMEDY}"
    return None


def unnamed_offices_note(
    answer: Answer, columns: Sequence[str], known_symbols: Collection[str]
) -> str | None:
    """Return a note if an answer lacks the name of an office that marc2rdf knows, as in a graph of version 1.0."""
    symbol_column, name_column = columns
    if symbol_column not in answer.columns or name_column not in answer.columns:
        return None
    if any(not row[name_column] and row[symbol_column] in known_symbols for row in answer):
        return f"Some offices have no name in this data. To add the names, {_REMEDY}"
    return None


def missing_links_note(
    answer: Answer, columns: Sequence[str], data: Queryable, values: Mapping[ValueKind, Sequence[str]]
) -> str | None:
    """Return a note if cells are empty, or an OCLC number is not found, because of records of version 1.0 or 1.1.

    `columns` names the column of record ids, and then those that come from links. A record may simply have no
    links. But its work then still has a `schema:publication`, which those versions did not write.
    """
    if not set(columns) <= set(answer.columns):
        return None
    id_column, *link_columns = columns
    rows_without_links = (row for row in answer if not any(row[column] for column in link_columns))
    ids = [str(row[id_column]) for row in itertools.islice(rows_without_links, _MAX_IDS_LOOKED_UP + 1)]
    if not ids and (answer or ValueKind.OCLC_NUMBER not in values):
        return None

    patterns = []
    if 0 < len(ids) <= _MAX_IDS_LOOKED_UP:
        patterns.append(syntax.values("id", map(Literal, sorted(set(ids)))))
    patterns.append(f"?work {DCTERMS.identifier} ?id ; {BF.classification} ?number .")
    patterns.append(f"FILTER NOT EXISTS {{ ?work {SCHEMA.publication} ?publication }}")
    if has_match(data, " ".join(patterns)):
        return (
            "Some records were stored by version 1.0 or 1.1, without their OCLC number, year and online copy. "
            f"To add those, {_REMEDY}"
        )
    return None
