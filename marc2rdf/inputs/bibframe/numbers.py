"""A work's classifications, as the 086s and 082s that they stand for.

    bf:classification
        [ rdfs:label "A 13.2:T 71" ; bf:source classSchemes:sudocs ] ,
        [ rdfs:label "A 13.2:T 17" ; bf:source classSchemes:sudocs ; bf:status mstatus:cancinv ] ,
        [ a bf:ClassificationDdc ; bf:classificationPortion "634.9" ; bf:edition "full" ; bf:source [ bf:code "23" ] ] .

gives

    082 0#$a634.9$223
    086 0#$aA 13.2:T 71$zA 13.2:T 17

Numbers are copied as they are written. Taking them apart and judging them is left to the mapper and the shapes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from marc2rdf.inputs.bibframe.graph import GraphNode
from marc2rdf.marc.record import Field
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.schemes import CANADA, DEWEY, SUDOCS
from marc2rdf.rdf.terms import BF, RDF, RDFS, Term

# The Library of Congress's converter writes cacodoc for the first indicator 1.
_INDICATORS_BY_SCHEME = {SUDOCS: "0 ", CANADA: "1 ", "cacodoc": "1 "}
# Nearly every scheme for government documents has "doc" in its code: sudocs, cacodoc, ordocs, undocs.
_GOVERNMENT_SCHEME = re.compile(r"doc|^ccpgq$|^swank$")
_SUDOCS_BY_NAME = "superintendent of documents"
# The code at the end of an IRI in one of the Library of Congress's lists: .../vocabulary/classSchemes/sudocs
_LISTED_CODE = re.compile(r"https?://id\.loc\.gov/vocabulary/\w+/([^/#]+)/?")
# The code is cancinv. Earlier versions of the converter wrote only a label, such as "invalid".
_INVALID_STATUS = re.compile(r"cancinv|cancel|invalid|incorrect", re.IGNORECASE)
# An edition of Dewey as 082 $2 has it, or inside a longer code: 23, 23/eng/20240731, ddc23.
_DEWEY_EDITION = re.compile(r"(?:ddc/?)?(\d.*)")
_DEWEY_INDICATORS_BY_EDITION = {"full": "0 ", "abridged": "1 "}


class _DocumentNumber(NamedTuple):
    scheme_code: str
    """Empty if the classification names no scheme."""
    is_cancelled: bool
    number: str


def number_fields(classifications: list[GraphNode]) -> list[Field]:
    """Return the 082s and 086s for some classification nodes. Those of other schemes give nothing.

    A graph has no order, so the fields are sorted. A number that is stated twice gives one field.
    """
    dewey_fields: dict[str, Field] = {}
    document_numbers: set[_DocumentNumber] = set()
    for node in classifications:
        scheme_code = code_of(node, BF.source)
        if BF.ClassificationDdc in node.types or scheme_code.lower() == DEWEY:
            dewey_fields |= {field.printed(): field for field in _dewey_fields(node, scheme_code)}
        else:
            document_numbers.update(_document_numbers(node, scheme_code))
    sorted_dewey_fields = [dewey_fields[printed] for printed in sorted(dewey_fields)]
    return sorted_dewey_fields + _document_fields(sorted(document_numbers))


def is_cancelled(node: GraphNode) -> bool:
    """Return whether a classification or an identifier is marked as cancelled or invalid."""
    return any(map(_INVALID_STATUS.search, codes_of(node, BF.status)))


def code_of(node: GraphNode, predicate: Term) -> str:
    """Return the first of `codes_of`, or an empty string."""
    return next(codes_of(node, predicate), "")


def codes_of(node: GraphNode, predicate: Term) -> Iterator[str]:
    """Yield the codes that a property gives: as an IRI, as a node with a code or a label, or as plain text."""
    for value in node.nodes(predicate):
        listed = _LISTED_CODE.fullmatch(value.iri)
        if listed:
            yield unquote(listed[1])
        else:
            end_of_iri = re.split("[/#]", value.iri.rstrip("/"))[-1]
            yield value.text(BF.code, RDF.value, RDFS.label).strip() or end_of_iri
    for text in node.texts(predicate):
        yield text.strip()


def _dewey_fields(node: GraphNode, scheme_code: str) -> Iterator[Field]:
    if is_cancelled(node):  # 082 has no place for a cancelled number.
        return
    editions = filter(None, map(_DEWEY_EDITION.fullmatch, [scheme_code, *node.texts(BF.edition)]))
    edition = next((match[1] for match in editions), "")
    indicators = _DEWEY_INDICATORS_BY_EDITION.get(node.text(BF.edition), "  ")
    for number in node.texts(BF.classificationPortion) or node.texts(RDFS.label) or node.texts(RDF.value):
        subfields = [("a", number), ("b", node.text(BF.itemPortion)), ("2", edition)]
        yield Field("082", indicators, [(code, value) for code, value in subfields if value])


def _document_numbers(node: GraphNode, scheme_code: str) -> Iterator[_DocumentNumber]:
    """Yield the number of a classification, if it is a government document number."""
    if scheme_code.lower().startswith(_SUDOCS_BY_NAME):
        scheme_code = SUDOCS
    for number in _numbers_in(node, scheme_code):
        if _is_document_number(node, scheme_code, number):
            yield _DocumentNumber(scheme_code, is_cancelled(node), number)


def _is_document_number(node: GraphNode, scheme_code: str, number: str) -> bool:
    if scheme_code:
        return _GOVERNMENT_SCHEME.search(scheme_code.lower()) is not None
    if any(rdf_type != BF.Classification for rdf_type in node.types):  # Such as bf:ClassificationLcc.
        return False
    # The Library of Congress's converter writes an 086 as a label alone, and every other number as a portion.
    return not node.values(BF.classificationPortion) or sudoc.resembles(number)


def _numbers_in(node: GraphNode, scheme_code: str) -> list[str]:
    """Return a classification's whole number. There are several only if a property is repeated."""
    labels = node.texts(RDFS.label) or node.texts(RDF.value)
    numbers = []
    for portion in node.texts(BF.classificationPortion):
        # Beside a portion, a label is either the whole number or a caption.
        whole_numbers = [label for label in labels if label.startswith(portion)]
        numbers += whole_numbers or [_joined(portion, node.text(BF.itemPortion), scheme_code)]
    return numbers or labels


def _joined(class_portion: str, item_portion: str, scheme_code: str) -> str:
    """Join the two portions of a number. In SuDoc a colon stands between them, which either or neither has."""
    if not item_portion or class_portion.endswith(":") or item_portion.startswith(":"):
        return class_portion + item_portion
    if scheme_code == SUDOCS and ":" not in class_portion + item_portion:
        return f"{class_portion}:{item_portion}"
    return f"{class_portion} {item_portion}"


def _document_fields(numbers: list[_DocumentNumber]) -> list[Field]:
    """Return an 086 for each current number, and place the cancelled numbers.

    BIBFRAME does not say which number took the place of a cancelled one. So a cancelled number joins a current
    number only if that is the work's one number in the scheme, and otherwise gets a field of its own.
    """
    fields = []
    for scheme_code in dict.fromkeys(number.scheme_code for number in numbers):
        in_scheme = [number for number in numbers if number.scheme_code == scheme_code]
        current = [("a", number.number) for number in in_scheme if not number.is_cancelled]
        cancelled = [("z", number.number) for number in in_scheme if number.is_cancelled]
        groups = (
            [current + cancelled] if len(current) == 1 else [[subfield] for subfield in current + cancelled]
        )
        for subfields in groups:
            if scheme_code and scheme_code not in _INDICATORS_BY_SCHEME:
                subfields.append(("2", scheme_code))
            fields.append(Field("086", _INDICATORS_BY_SCHEME.get(scheme_code, "  "), subfields))
    return fields
