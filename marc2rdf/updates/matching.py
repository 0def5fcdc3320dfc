"""Which earlier record a record in an update replaces or removes.

A record is known in three ways, and any one of them finds its earlier self:

- By its **IRI**, which comes from a work's id or from a class's number.
- By its **OAI identifier**, if it was harvested. That stays the same when the id changes.
- A class is also known by its **id within its edition**, which stays the same when it is renumbered.

An id means something only within the agency that gave it. So two records whose 003s differ are not the same
record, unless they came under one OAI identifier.

The functions here only compare records. They read nothing and change nothing.
"""

from typing import NamedTuple

from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.iris import without_variant
from marc2rdf.updates.incoming import Action, IncomingRecord
from marc2rdf.updates.known import KnownRecord


class Match(NamedTuple):
    """The earlier records that an incoming record may be a new version of."""

    certain: list[KnownRecord]
    """These are replaced or removed."""
    doubtful: list[KnownRecord]
    """These are left alone, and reported."""
    blocking: KnownRecord | None = None
    """Another agency's record that has the incoming record's IRI. It is left alone, and reported."""


def find_earlier_selves(
    record: IncomingRecord, candidates: list[KnownRecord], *, is_own: bool, input_number: int
) -> Match:
    """Pick a record's earlier selves from the known records that share its IRI, id or OAI identifier.

    `is_own` says that the incoming record has the IRI that this run's options would give it, and so is of this
    catalogue. `input_number` has the same meaning as in a `KnownRecord`.
    """
    identity = record.identity
    is_removal = record.action is not Action.STORE
    same_oai_identifier = [known for known in candidates if _came_under_same_header(record, known)]

    of_other_agencies = [
        known
        for known in candidates
        if _agencies_differ(identity, known.identity) and known not in same_oai_identifier
    ]
    candidates = [known for known in candidates if known not in of_other_agencies]
    if is_removal:
        # A record that has taken over an id or a class number outlives the deletion of the one that had it.
        candidates = [known for known in candidates if not are_different(identity, known.identity)]
    same_iri = [known for known in candidates if without_variant(known.identity.iri) == identity.iri]
    same_id = [known for known in candidates if _may_be_renumbered(record, known, is_own)]

    # Two classes with one id in one file are a slip in the ids. Nobody renumbers a class within a file.
    is_slip = not is_removal and any(known.input_number == input_number for known in same_id)
    fits_one_class = len({without_variant(known.identity.iri) for known in same_id}) == 1
    renumbered = same_id if fits_one_class and not is_slip else []

    certain = list(dict.fromkeys(same_oai_identifier + same_iri + renumbered))
    blocking = next((known for known in of_other_agencies if known.identity.iri == identity.iri), None)
    # A removal needs no room in the graph, so it can still take away the duplicate that is its earlier self.
    if blocking is not None and not (is_removal and certain):
        return Match(certain=[], doubtful=[], blocking=blocking)
    if certain:
        return Match(certain, doubtful=[])
    return Match(certain=[], doubtful=same_id)


def are_different(one: Identity, other: Identity) -> bool:
    """Return whether two records are known to be different ones, by their OAI identifiers or else their ids."""
    if one.is_derived or other.is_derived:
        return False
    if one.oai_identifier and other.oai_identifier:
        return one.oai_identifier != other.oai_identifier
    if one.id and other.id:
        return one.id != other.id
    return False


def _agencies_differ(one: Identity, other: Identity) -> bool:
    if one.is_derived or other.is_derived:  # A BIBFRAME work is known by its IRI, whoever gave its id.
        return False
    return bool(one.agency and other.agency) and one.agency.casefold() != other.agency.casefold()


def _came_under_same_header(record: IncomingRecord, known: KnownRecord) -> bool:
    oai_identifier = record.identity.oai_identifier
    if not (oai_identifier and record.owns_oai_identifier):
        return False
    return known.is_own and known.identity.oai_identifier == oai_identifier


def _may_be_renumbered(record: IncomingRecord, known: KnownRecord, is_own: bool) -> bool:
    """Return whether two records are classes with the same id in what may be the same edition."""
    new = record.identity
    old = known.identity
    are_classes = new.scheme is not None and old.scheme is not None
    if not (are_classes and new.id and new.id == old.id):
        return False
    if new.scheme:
        return new.scheme == old.scheme
    # The record names no edition, so only the base can tell one catalogue's classes from another's.
    if known.is_own != is_own:
        return False
    # A deletion often has nothing but its id. A whole record without an edition matches only its like.
    return record.action is not Action.STORE or not old.scheme
