"""What one 085 or 765 says: a base, the digits added to it, and where those digits came from.

    085 ##$b346.046$a346.046$r333$s95

says: to the base 346.046 ($b), as instructed at 346.046 ($a), add the 95 ($s) that follows the root 333 ($r).
The field writes only the digits that are added. Reading it completes them to the number that they were taken
from, here 333.95, so that the graph can link to that class.

    $b  the base                              $f  a facet indicator, added before the digits
    $r  a root, left out when adding          $u  the number that is analysed
    $s  digits from the schedules or a table  $a  where the instructions are
    $t  digits from an add table              $v  where the instructions are within an add table
    $y  which add table                       $w  where the add table is
"""

from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.mapping.citations import Citation, citations, read_elements, subfields
from marc2rdf.marc.links import Link, links_of
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

_NUMBER_CODES = "abrstuvw"


class AddedPiece(NamedTuple):
    """One $s or $t: the digits as the field writes them, and the whole number that they come from."""

    digits: str
    citation: Citation


@dataclass(eq=False)
class Addition:
    """One 085 or 765, with each $s, $t and $v completed to the whole number that it stands for."""

    name: str
    """The name of the field's node, such as `085-1`."""
    field: Field
    links: list[Link]
    numbers: list[Citation]
    """All the numbers but the roots, in the field's order."""
    base: Notation | None
    """The first $b."""
    roots: list[str]
    facets: list[str]
    pieces: list[AddedPiece]
    added_digits: str
    """The digits of all the pieces, without the facet indicators."""
    remaining: list[Subfield]
    """The subfields that none of the above holds."""

    def cited(self, codes: str) -> list[Citation]:
        """Return the numbers from the subfields with some codes."""
        return citations(self.numbers, codes)

    @property
    def is_step(self) -> bool:
        """Whether the field has both a base and something to add to it."""
        return bool(self.base and (self.added_digits or self.facets))

    def possible_results(self, base: Notation | None) -> list[Notation]:
        """Return what adding the field's digits to a base can give. Only Dewey has such arithmetic."""
        if base is None or not base.is_dewey:
            return []
        return dewey.possible_results(base, "".join(self.facets) + self.added_digits)


def read_addition(name: str, field: Field, is_dewey: bool) -> Addition:
    """Read an 085 or a 765, whose node has the name `name`."""
    elements = read_elements(field, _NUMBER_CODES, is_dewey)
    numbers = citations(elements, _NUMBER_CODES)
    remaining = subfields(elements)

    # The digits are noted first, because completing the numbers changes them.
    added = citations(numbers, "s") + citations(numbers, "t")
    pieces = [AddedPiece(citation.number.start, citation) for citation in added]
    added_digits = "".join(piece.digits for piece in pieces)
    if is_dewey:
        added_digits = added_digits.replace(".", "")

    _join_roots(numbers)
    _place_in_add_table(numbers, remaining)
    for citation in citations(numbers, "s"):
        citation.number = _written_in_full(citation.number)

    roots = [citation.number for citation in citations(numbers, "r")]
    remaining += _subfields_only_in_roots(roots, added)
    bases = citations(numbers, "b")
    return Addition(
        name=name,
        field=field,
        links=links_of(field),
        numbers=[citation for citation in numbers if citation.code != "r"],
        base=bases[0].number if bases else None,
        roots=[root.start for root in roots],
        facets=[value for code, value in remaining if code == "f"],
        pieces=pieces,
        added_digits=added_digits,
        remaining=[(code, value) for code, value in remaining if code != "f"],
    )


def _join_roots(numbers: list[Citation]) -> None:
    """Put the digits of its root before each $s and $t that has a root.

    A root serves the digits after it, until digits that name a table of their own: `$r633$s1$s2$z2$s4`
    gives 6331, 6332 and T2--4. If the field has only one $s or $t, the root serves it wherever it stands.
    """
    roots = citations(numbers, "r")
    if not roots:
        return
    has_one_piece = len(citations(numbers, "st")) == 1
    root = roots[0].number if has_one_piece else None
    previous_code = ""
    for citation in numbers:
        number = citation.number
        if citation.code == "r":
            root = number
        elif citation.code in "st" and root and (has_one_piece or previous_code == "r" or not number.table):
            joined = number._replace(start=root.start + number.start)
            citation.number = joined.in_table(number.table or root.table)
        previous_code = citation.code


def _place_in_add_table(numbers: list[Citation], remaining: list[Subfield]) -> None:
    """Place each $t and $v in its add table: `$w820.1$c828$y4$t1` gives 820.1-828:4;1.

    The add table is at the nearest $w before the digits, or else at the first $w, or else at the first $a.
    The first $y says which of the add tables there is meant, and is taken out of `remaining`.
    """
    unplaced = [citation for citation in citations(numbers, "tv") if not citation.number.sequence]
    if not unplaced:
        return
    sequence = next((value for code, value in remaining if code == "y"), "")
    if sequence:
        remaining.remove(("y", sequence))

    hosts = citations(numbers, "w") or citations(numbers, "a")
    host = hosts[0].number if hosts else None
    for citation in citations(numbers, "tvw"):
        number = citation.number
        if citation.code == "w":
            host = number
        elif not number.sequence:
            placed = number.in_add_table(host, sequence)
            citation.number = placed._replace(table=number.table or placed.table)


def _written_in_full(number: Notation) -> Notation:
    """Return the digits of a $s as Dewey writes the number: 33395 is 333.95, and 28 is 280."""
    if number.is_dewey and not number.sequence:
        return dewey.from_digits(number.start, number.table).until(number.end)
    return number


def _subfields_only_in_roots(roots: list[Notation], added: list[Citation]) -> list[Subfield]:
    """Return the tables and span ends that only a root has. A root gets no node, so they would be lost."""
    tables_in_use = {citation.number.table for citation in added}
    kept = []
    for root in roots:
        if root.table and root.table not in tables_in_use:
            kept.append(("z", root.table))
        if root.end:
            kept.append(("c", root.end))
    return kept
