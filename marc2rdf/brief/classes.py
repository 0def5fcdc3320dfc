"""A class as a brief Classification record.

    001 7
    084 8#$addc$c20$eita
    153 ##$z2$a454126$jCrevalcore
    686 1#$z2$b4541                 as the graph keeps it in `mc:marc`

The 084 and the 153 are rebuilt from the triples. The class's other notes and its index terms are left out.
"""

import re
from urllib.parse import unquote

from marc2rdf.brief import leaders
from marc2rdf.brief.fields import (
    brief_record,
    cited_number,
    designation,
    dewey_subfields,
    filled,
    id_fields,
    is_full_dewey,
    kept_fields,
    number_subfields,
)
from marc2rdf.brief.reading import Described
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme, language_tag, marc_language
from marc2rdf.rdf.iris import encode, without_variant
from marc2rdf.rdf.terms import BF, DCTERMS, MC, SCHEMES, SKOS, plain, text

# An edition's label that ends in the language of a translation, as `Scheme.edition` writes it: 20-ita, or ita.
_TRANSLATION = re.compile(r"(?:(?P<number>.+)-)?(?P<language>[a-z]{3})")
# A number in a table as dewey.info has it, without the T.
_TABLE_WITHOUT_T = re.compile(r"^(?=[0-9]\w?--)")
_LANGUAGE_OF_LITERAL = re.compile(r'"@([a-z0-9-]+)$', re.IGNORECASE)


def class_record(concept: Described) -> VerbatimRecord | None:
    """Return a class's record, or None if it has no number, id, scheme code or field, as a concept of some thesaurus."""
    graph = concept.graph
    record_id = graph.text(concept.subject, DCTERMS.identifier)
    notation = graph.text(concept.subject, SKOS.notation)
    fields: list[ControlField | Field] = [*kept_fields(concept)]
    if not (fields or record_id or notation or graph.has(concept.subject, BF.source)):
        return None
    if record_id:
        fields += id_fields(concept, record_id)

    scheme = _scheme_of(concept)
    fields += _scheme_fields(concept, scheme)
    number = _subfields_for(concept, scheme, notation, "a", "c") if notation else []
    parent = _parent_subfields(concept, scheme, notation or f"~{record_id}")
    heading = [*number, *parent, *filled([("j", _caption(concept, notation))])]
    if heading:
        fields.append(Field("153", "  ", heading))
    return brief_record(leaders.CLASS, fields)


def _scheme_of(concept: Described) -> Scheme:
    code = unquote(concept.graph.text(concept.subject, BF.source).removeprefix(SCHEMES.iri))
    edition = concept.graph.text(concept.subject, MC.edition)
    translation = _TRANSLATION.fullmatch(edition)
    if translation and language_tag(translation["language"]):
        scheme = Scheme.of(code, translation["number"] or "", translation["language"])
        if scheme.edition == edition:
            return scheme
    return Scheme(code, edition)


def _scheme_fields(concept: Described, scheme: Scheme) -> list[Field]:
    """Return the 084, and an 040 if the 084 does not give the language of the record's texts."""
    graph = concept.graph
    language = _language_of_texts(concept)
    # 084 $e names the translation and sets the language of the texts. In $c, a language does only the first.
    states_language = bool(scheme.language) and language in (language_tag(scheme.language), None)
    citation = graph.first(concept.subject, DCTERMS.bibliographicCitation)
    source_edition = graph.text(concept.subject, MC.sourceEdition)
    subfields = [
        ("a", scheme.code),
        ("b", plain(citation) if citation and citation != text(scheme.name, "en") else ""),
        ("c", scheme.number if states_language else designation(scheme.edition)),
        ("d", designation(source_edition) if source_edition != scheme.number else ""),
        ("e", scheme.language if states_language else ""),
    ]
    fields = []
    if language and not states_language:
        fields.append(Field("040", "  ", [("b", marc_language(language))]))
    if filled(subfields):
        is_full = scheme.is_dewey and is_full_dewey(scheme.number) and not scheme.language
        fields.append(Field("084", "0 " if is_full else "8 ", filled(subfields)))  # 8 is "other".
    return fields


def _language_of_texts(concept: Described) -> str | None:
    """Return the language tag of the caption or the first note, which may be empty. Without any text, return None."""
    for subject in (concept.subject, *concept.nodes):
        for predicate in (SKOS.prefLabel, SKOS.editorialNote, MC.topic, MC.explanation):
            literal = concept.graph.first(subject, predicate)
            if literal:
                tagged = _LANGUAGE_OF_LITERAL.search(literal)
                return tagged[1].lower() if tagged else ""
    return None


def _caption(concept: Described, notation: str) -> str:
    # A SuDoc stem may also have its own symbol as a label, from the shelf hierarchy.
    labels = [plain(label) for label in concept.graph.objects(concept.subject, SKOS.prefLabel)]
    if concept.graph.is_a(concept.subject, MC.ShelfDivision):
        labels = [label for label in labels if label != notation]
    return labels[0] if labels else ""


def _subfields_for(
    concept: Described, scheme: Scheme, label: str, start_code: str, end_code: str
) -> list[Subfield]:
    """Return the subfields for the class's own number or its parent's, of which the graph has only the label."""
    for node in concept.nodes:  # If a field cites the same number, its node has the parts.
        cited = cited_number(concept.graph, node, scheme.is_dewey)
        if cited and cited.label == label:
            return number_subfields(cited, start_code, end_code)
    if scheme.is_dewey:
        return dewey_subfields(label, start_code, end_code)
    # In other schemes a hyphen may be part of a number, as in UDC's 62-5, so a span stays in one subfield.
    table, dashes, number = label.partition("--")
    schemes = concept.graph.objects(concept.subject, SKOS.inScheme)
    if dashes and any(f"/table/{encode(table)}/" in iri for iri in schemes):
        return number_subfields(Notation(number, table=table), start_code, end_code)
    return [(start_code, label)]


def _parent_subfields(concept: Described, scheme: Scheme, own_name: str) -> list[Subfield]:
    """Return the $e that names the broader class, unless the class's own number implies that class.

    `own_name` is what stands for the class in its IRI: its notation, or else a tilde and its id.
    """
    number = dewey.parse(own_name) if scheme.is_dewey else None
    implied = dewey.parent(number) if number else None
    own_iri = without_variant(plain(concept.subject))
    for broader in concept.graph.objects(concept.subject, SKOS.broader):
        label = _notation_in(plain(broader), own_iri, own_name)
        if label and scheme.is_dewey:
            label = _TABLE_WITHOUT_T.sub("T", label)
        if label and not (implied and label == implied.label):
            return _subfields_for(concept, scheme, label, "e", "f")
    return []


def _notation_in(iri: str, own_iri: str, own_notation: str) -> str:
    """Return the notation in another class's IRI, or an empty string. That class need not be in the graph.

    The two IRIs follow one pattern, whatever `--class-iri` was, so they differ only where the notation stands.
    """
    as_in_dewey_info = encode(own_notation.removeprefix("T"), ":;")
    for own_name in (encode(own_notation), as_in_dewey_info):
        for place in reversed(list(re.finditer(re.escape(own_name), own_iri))):
            before = re.escape(own_iri[: place.start()])
            after = re.escape(own_iri[place.end() :])
            match = re.fullmatch(f"{before}([^/]+){after}", iri)
            if match:
                return unquote(match[1])
    return ""
