"""Which earlier record a record in an update replaces or removes."""

import re
from typing import NamedTuple

from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.iris import Iris, without_variant


class State(NamedTuple):
    """A work or a class as it stands, in the graph or earlier in the update."""

    identity: Identity
    is_own: bool
    """Whether it is named as this run names records. If not, it is of another catalogue."""
    document: int = 0
    """Which of the update's inputs it is from, counted from 1, since names can repeat."""


class Match(NamedTuple):
    """What a record replaces or removes, and what it only might."""

    certain: list[State]
    doubtful: list[State]


class Change(NamedTuple):
    """A record in an update."""

    state: State
    is_removal: bool
    """Also for a record that has lost its last field."""
    shares_header: bool

    def earlier_selves(self, candidates: list[State]) -> Match:
        """Pick among the states that have the record's IRI, its id or its OAI identifier."""
        own = self.state.identity
        same_source = [
            each
            for each in candidates
            if own.oai_identifier == each.identity.oai_identifier != ""
            and each.is_own
            and not self.shares_header
        ]
        if self.is_removal:
            # A record that has taken over an id or a number outlives the deletion of the one that had it.
            candidates = [each for each in candidates if not is_another(own, each.identity)]
        same_iri = [each for each in candidates if without_variant(each.identity.iri) == own.iri]
        same_id = [each for each in candidates if self._may_be_renumbered(each)]
        # Within one file, two classes with one id are a slip and not a renumbering.
        is_slip = not self.is_removal and any(each.document == self.state.document for each in same_id)
        is_unique = len({without_variant(each.identity.iri) for each in same_id}) == 1 and not is_slip
        certain = list(dict.fromkeys(same_source + same_iri + (same_id if is_unique else [])))
        return Match(certain, [] if certain else same_id)

    def _may_be_renumbered(self, earlier: State) -> bool:
        """A class is known by its id within its edition, which a deletion often does not name."""
        own, other = self.state.identity, earlier.identity
        if own.scheme is None or other.scheme is None or not own.id or own.id != other.id:
            return False
        if own.scheme:
            return own.scheme == other.scheme
        return earlier.is_own == self.state.is_own and (self.is_removal or not other.scheme)


def is_another(one: Identity, other: Identity) -> bool:
    """Tell whether two records are known to be different ones, by their OAI identifiers or else their ids."""
    if one.oai_identifier and other.oai_identifier:
        return one.oai_identifier != other.oai_identifier
    return bool(one.id and other.id) and one.id != other.id


def is_named_by(iris: Iris, identity: Identity) -> bool:
    """Tell whether a record has the IRI that some options would give it."""
    if identity.scheme is not None:
        return iris.could_name_class(identity.iri)
    return not identity.iri or iris.work(identity.id)[0] == without_variant(identity.iri)


def split_identifier(identifier: str) -> tuple[str, str]:
    """Part an OAI identifier into its repository and its end, which by custom is the record's 001."""
    end = re.split("[:/]", identifier)[-1]
    return identifier.removesuffix(end), end
