"""Which 085s or 765s build which number, in which order, and with which results.

A synthesis is the fields that build one number. Usually $8 says which they are:

    082 04$81$a599.094
    085 ##$81.1$b599$z1$s09
    085 ##$81.2$b599.09$z2$s4

Here the link number 1 joins both 085s to the 082, and the sequence numbers .1 and .2 order them. Fields
without $8 are grouped by `chains`, and `analysed_numbers` finds the number that a group builds.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from marc2rdf.mapping.additions import Addition
from marc2rdf.mapping.analysed_numbers import AnalysedNumber, NumberFinder
from marc2rdf.mapping.chains import find_chains, in_arithmetic_order
from marc2rdf.mapping.citations import Citation
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import Node

# Far more syntheses of one number than any record has. It bounds the work on a huge record.
_MAX_COMPARED = 25


@dataclass(frozen=True)
class Synthesis:
    """The fields that build one number, in building order."""

    additions: list[Addition]
    link_number: int | None
    """The number in the $8 that the fields share, if they were grouped by one."""
    analysed: list[AnalysedNumber]
    """The number that is built. The list is empty if that is unknown, and longer if several fit."""

    @cached_property
    def has_steps(self) -> bool:
        """Whether the fields are steps, as in the standard, and not a list of components."""
        return any(addition.is_step for addition in self.additions)

    @cached_property
    def results(self) -> list[Notation | None]:
        """The result of each step, or None where it cannot be worked out.

        A step without a base starts from the result before it. Filler zeros can leave a result in doubt:
        500 and 03 may give 500.03 or 503. The result that agrees with the rest of the record is taken, and
        otherwise the one that keeps the zeros.
        """
        results = []
        result = None
        for index, addition in enumerate(self.additions):
            candidates = addition.possible_results(addition.base or result)
            result = dewey.choose_result(candidates, self._evidence_for(index))
            results.append(result)
        return results

    def _evidence_for(self, index: int) -> list[Notation]:
        """Return the numbers that a step's result should agree with, the most telling first."""
        evidence = []
        if index + 1 < len(self.additions):
            next_base = self.additions[index + 1].base
            if next_base:
                evidence.append(next_base)
        evidence += [citation.number for citation in self.additions[index].cited("u")]
        evidence += [analysed.number for analysed in self.analysed]
        return evidence


class MappedSynthesis(NamedTuple):
    """A synthesis with the nodes that it was given."""

    synthesis: Synthesis
    name: str
    """The name of the synthesis's own node."""
    components: dict[Citation, Node]
    """The node of the base and of each number that was added, in building order."""


def find_syntheses(
    additions: list[Addition], numbers: list[AnalysedNumber], default_scheme: Scheme
) -> list[Synthesis]:
    """Group a record's 085s or 765s into syntheses: first those with a $8, then the others.

    `numbers` are those in the record's 082, 083 or 153, and `default_scheme` is the scheme of a number that
    only a $u names. A field that serves several numbers is in several syntheses.
    """
    finder = NumberFinder(numbers, default_scheme)
    unlinked = [addition for addition in additions if not addition.links]
    return _linked_syntheses(additions, finder) + _unlinked_syntheses(unlinked, finder)


def _linked_syntheses(additions: list[Addition], finder: NumberFinder) -> list[Synthesis]:
    sequences_by_link: dict[int, dict[Addition, int | None]] = {}
    for addition in additions:
        for link in addition.links:
            sequences_by_link.setdefault(link.number, {})[addition] = link.sequence

    syntheses = []
    for link_number, sequences in sequences_by_link.items():
        ordered = _in_building_order(sequences)
        analysed = finder.analysed_by(ordered, link_number)
        syntheses.append(Synthesis(additions=ordered, link_number=link_number, analysed=analysed))
    return _without_repeats(syntheses)


def _without_repeats(syntheses: list[Synthesis]) -> list[Synthesis]:
    """Drop each synthesis whose fields are all in another of the same number, as when two $8 lead to one 082."""
    kept_by_number: dict[tuple[str, ...], list[set[Addition]]] = {}
    repeats = set()
    for synthesis in sorted(syntheses, key=lambda synthesis: -len(synthesis.additions)):
        names = tuple(analysed.name for analysed in synthesis.analysed)
        kept = kept_by_number.setdefault(names, [])
        additions = set(synthesis.additions)
        if names and any(additions <= others for others in kept[:_MAX_COMPARED]):
            repeats.add(synthesis.link_number)
        else:
            kept.append(additions)
    return [synthesis for synthesis in syntheses if synthesis.link_number not in repeats]


def _in_building_order(sequences: dict[Addition, int | None]) -> list[Addition]:
    """Order fields by their sequence numbers or, if any field lacks one, by their arithmetic."""
    numbered = {addition: sequence for addition, sequence in sequences.items() if sequence is not None}
    ordered = sorted(numbered, key=lambda addition: numbered[addition])
    unnumbered = [addition for addition in sequences if addition not in numbered]
    if unnumbered:
        return in_arithmetic_order(ordered + unnumbered)
    return ordered


def _unlinked_syntheses(additions: list[Addition], finder: NumberFinder) -> list[Synthesis]:
    # Chains that analyse the same numbers are pieces of one chain, which a faulty step has broken.
    pieces_by_number: dict[tuple[str, ...] | Addition, list[Synthesis]] = {}
    for chain in find_chains(additions):
        analysed = finder.analysed_by(chain, None)
        labels = tuple(candidate.number.label for candidate in analysed)
        # A chain that analyses no known number is told from the others by its last step.
        key = labels or chain[-1]
        piece = Synthesis(additions=chain, link_number=None, analysed=analysed)
        pieces_by_number.setdefault(key, []).append(piece)

    record_order = {addition: index for index, addition in enumerate(additions)}
    return [_joined(pieces, record_order) for pieces in pieces_by_number.values()]


def _joined(pieces: list[Synthesis], record_order: dict[Addition, int]) -> Synthesis:
    """Return one synthesis with the fields of all the pieces."""
    if len(pieces) == 1:
        return pieces[0]
    additions = set()
    for piece in pieces:
        additions.update(piece.additions)
    in_record_order = sorted(additions, key=lambda addition: record_order[addition])
    return Synthesis(
        additions=in_arithmetic_order(in_record_order), link_number=None, analysed=pieces[0].analysed
    )
