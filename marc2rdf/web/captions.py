"""The rule for which caption a page shows beside a number or a class.

A library seldom has the Classification records of every edition that its works cite. So a number takes:

1. the caption of its own class, if that class has a record with a caption;
2. otherwise the caption of the same notation in the newest edition of the same scheme and language;
3. otherwise the caption in the newest edition of the same scheme in any language.

For example, `T2--43` of edition `22-ger` takes "Deutschland" from `21-ger` rather than "Germany" from `23`.

The questions `number-building`, `works-by-component` and `component-usage` have this rule in SPARQL. If you
change it, change them too: `tests/web/test_captions.py` compares the pages with all three.
"""

from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, SKOS
from marc2rdf.web.resources import Resource


class Caption(NamedTuple):
    """A caption, and where it comes from."""

    text: str
    language: str
    """The language tag of the text, such as `de`, if the record gives one."""
    edition: str
    """The edition of the class that has the caption, such as `21-ger`, if the record gives one."""
    is_borrowed: bool
    """Whether the caption is another class's. The page then names the edition."""


def caption_of(resource: Resource) -> Caption | None:
    """Return the caption for a number in a field or for a class, or None if no loaded record has one."""
    own_class = resource.link(CLASS) or resource
    if own_class.is_a(SKOS.Concept) and _has_caption(own_class):
        return _caption_in(own_class, is_borrowed=False)
    lender = _class_to_borrow_from(resource)
    return _caption_in(lender, is_borrowed=True) if lender else None


def _has_caption(concept: Resource) -> bool:
    # A division of the SuDoc shelf has its symbol as its label when its name is not known.
    label = concept.text(SKOS.prefLabel)
    return bool(label) and (concept.has_record or label != concept.text(SKOS.notation))


def _caption_in(concept: Resource, *, is_borrowed: bool) -> Caption:
    return Caption(
        text=concept.text(SKOS.prefLabel),
        language=concept.language(SKOS.prefLabel),
        edition=concept.text(MC.edition),
        is_borrowed=is_borrowed,
    )


def _class_to_borrow_from(resource: Resource) -> Resource | None:
    """Return the class of another edition whose caption stands in for a missing caption."""
    if resource.link(CLASS):
        return _best_class(resource, resource.text(RDFS.label), resource.text(BF.edition))
    if resource.has_record:
        return _best_class(resource, resource.text(SKOS.notation), resource.text(MC.edition))
    # A class without a record is known only through the numbers that cite it.
    number = next(resource.subjects(CLASS), None)
    return _class_to_borrow_from(number) if number else None


def _best_class(borrower: Resource, notation: str, edition: str) -> Resource | None:
    """Return the best of the classes that have a caption for a notation in the borrower's scheme."""
    scheme = borrower.text(BF.source)
    if not scheme:
        return None

    def rank(concept: Resource) -> tuple[bool, str]:
        concept_edition = concept.text(MC.edition)
        is_same_language = _language_of_edition(concept_edition) == _language_of_edition(edition)
        # The queries compare this very text. "|" sorts after "-", so 23 beats its translation 23-ger, and
        # the caption itself decides between two records of one edition.
        return is_same_language, f"{concept_edition}|{concept.text(SKOS.prefLabel)}"

    candidates = [
        concept
        for concept in borrower.catalogue.having(SKOS.notation, Literal(notation))
        if concept.text(BF.source) == scheme and concept.text(SKOS.prefLabel)
    ]
    return max(candidates, key=rank, default=None)


def _language_of_edition(edition: str) -> str:
    """Return `ger` for `22-ger`, and an empty string for an edition that is no translation."""
    return edition.partition("-")[2]
