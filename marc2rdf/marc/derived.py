"""A record that marc2rdf has made from a work in a BIBFRAME catalogue."""

from marc2rdf.marc.record import Record


class DerivedRecord(Record):
    """A brief Bibliographic record, and what the mapper must keep of the work that it was made from.

    Its id is always in 001, whatever field the MARC records of the same run have theirs in.
    """

    __slots__ = ("work_iri", "work_label")

    def __init__(self, leader: str = "") -> None:
        super().__init__(leader)
        self.work_iri = ""
        """The work's own IRI. It is empty for a blank node, which then gets an IRI as a MARC record does."""
        self.work_label = ""
        """The `rdfs:label` that the catalogue gives the work, as an N-Triples literal, or an empty string."""
