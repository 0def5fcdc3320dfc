"""The nodes that belong to no one record: classification schemes, and the SuDoc hierarchy."""

from collections.abc import Iterable, Mapping

from marc2rdf.mapping.shelf import hierarchy, scheme_iri
from marc2rdf.numbers.offices import OfficeName, office_table
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import mapper_for
from marc2rdf.rdf.ntriples import lines_in, subject_of
from marc2rdf.rdf.terms import Term


class SharedNodes:
    """Collects the schemes and SuDoc stems that records use, so that each is described once, at the end.

    A thousand documents may share the stem `A 13.2:`. The stem, its office and its agency are described in
    the same way whichever record brought them, so a record only has to name its stems.
    """

    def __init__(self, options: Options, local_names: Mapping[str, OfficeName] | None = None) -> None:
        """`local_names` are a library's own names of offices. If None, they are read from `options.offices`."""
        self.stems: set[str] = set()
        self.stems_with_records: set[Term] = set()
        """The stems that a Classification record describes."""
        self.warnings: tuple[str, ...] = ()
        """What to tell the user about the file of names."""
        self._schemes: dict[str, None] = {}  # A set that keeps its order.
        self._iris = mapper_for(options).iris
        self._sudoc_scheme = f"<{scheme_iri(self._iris)}> "
        self._local_names = local_names or {}
        if local_names is None and options.offices:
            # Imported here, so that a run without a sheet does not load the spreadsheet library.
            from marc2rdf.inputs.sheets.offices import read_local_names

            self._local_names, self.warnings = read_local_names(options.offices)

    def add(self, iri: str, scheme_triples: str, stems: Iterable[str]) -> None:
        """Note what the record with an IRI uses: the N-Triples that describe its scheme, and its SuDoc stems."""
        self._schemes[scheme_triples] = None
        self.stems.update(stems)
        if self._sudoc_scheme in scheme_triples:
            self.stems_with_records.add(f"<{iri}>")

    def clear(self) -> None:
        """Forget what was noted. An update then notes only the records that are left at its end."""
        self._schemes.clear()
        self.stems.clear()
        self.stems_with_records.clear()

    def lines(self) -> list[str]:
        """Return the descriptions as lines of N-Triples, each line once, and each subject's lines together."""
        shelf = hierarchy(self.stems, self._iris, office_table(self._local_names), self.stems_with_records)
        unique_lines = dict.fromkeys(lines_in("".join(self._schemes) + shelf))
        # Without its closing bracket, an IRI sorts before the longer IRIs that begin with it.
        return sorted(unique_lines, key=lambda line: subject_of(line).removesuffix(">"))
