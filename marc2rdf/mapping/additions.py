"""What one 085 or 765 says: a base, the digits added to it, and where those came from."""

from dataclasses import dataclass

from marc2rdf.mapping.citations import Citation, FieldElement, citations, read_parts, subfields
from marc2rdf.marc.links import Link, links_of
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation


@dataclass(eq=False)
class Addition:
    """One field, with each of $s, $t and $v completed to the whole number that it stands for."""

    name: str
    field: Field
    links: list[Link]
    numbers: list[Citation]
    roots: list[str]
    facets: list[str]
    added: str
    pieces: list[tuple[str, Citation]]
    """What each $s and $t adds."""
    remaining: list[Subfield]

    def cited(self, codes: str) -> list[Citation]:
        """List the numbers from some subfields."""
        return citations(self.numbers, codes)

    @property
    def base(self) -> Notation | None:
        """The first $b."""
        return next((cited.number for cited in self.cited("b")), None)

    @property
    def is_step(self) -> bool:
        """Whether the field has both a base and something to add to it."""
        return bool(self.base and (self.added or self.facets))

    def readings(self, base: Notation | None) -> list[Notation]:
        """List the results that the field can be read to give."""
        return dewey.readings(base, "".join(self.facets) + self.added) if base and base.is_dewey else []


def read_addition(name: str, field: Field, is_dewey: bool) -> Addition:
    """Read an 085 or a 765."""
    parts = read_parts(field, "abrstuvw", is_dewey)
    pieces = [(cited.number.start, cited) for code in "st" for cited in citations(parts, code)]
    added = "".join(digits for digits, _ in pieces)
    roots = [cited.number.start for cited in citations(parts, "r")]
    loose = subfields(parts)
    sequences = [value for code, value in loose if code == "y"]
    if sequences and any(not cited.number.sequence for cited in citations(parts, "tv")):
        loose.remove(("y", sequences[0]))
    _complete(parts, sequences[0] if sequences else "")
    # $r has no node of its own, so a table or an end that only it has would be lost.
    tables = {cited.number.table for cited in citations(parts, "st")}
    for root in (cited.number for cited in citations(parts, "r")):
        loose += [("z", root.table)] if root.table and root.table not in tables else []
        loose += [("c", root.end)] if root.end else []
    return Addition(
        name=name,
        field=field,
        links=links_of(field),
        numbers=citations(parts, "abstuvw"),
        roots=roots,
        facets=[value for code, value in loose if code == "f"],
        added=added.replace(".", "") if is_dewey else added,
        pieces=pieces,
        remaining=[subfield for subfield in loose if subfield[0] != "f"],
    )


def _complete(parts: list[FieldElement], sequence: str) -> None:
    numbers = citations(parts, "abrstuvw")
    has_one_source = len(citations(numbers, "st")) == 1
    root = next((cited.number for cited in citations(numbers, "r") if has_one_source), None)
    host = next(iter(citations(numbers, "w") or citations(numbers, "a")), None)
    for at, cited in enumerate(numbers):
        number, host = cited.number, cited if cited.code == "w" else host
        # A root serves the digits after it until another table is named, or the only digits that there are.
        is_served = has_one_source or numbers[at - 1].code == "r" or not number.table
        if cited.code == "r":
            root = number
        elif cited.code in "st" and root and is_served:
            number = number._replace(start=root.start + number.start).in_table(number.table or root.table)
        if cited.code in "tv" and not number.sequence:
            placed = number.in_add_table(host.number if host else None, sequence)
            number = placed._replace(table=number.table or placed.table)
        elif cited.code == "s" and number.is_dewey and not number.sequence:
            number = dewey.from_digits(number.start, number.table).until(number.end)
        cited.number = number
