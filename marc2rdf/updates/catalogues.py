"""Which of a store's catalogues a run is for, and with which settings.

A *catalogue* is the records under one base. Most stores hold one, and then `--base` can be left out like any
other remembered option.
"""

import dataclasses
from dataclasses import dataclass

from marc2rdf.errors import OptionError
from marc2rdf.inputs.sheets.offices import read_local_names
from marc2rdf.options import DEFAULT_BASE, Options
from marc2rdf.pipeline.converter import mapper_for
from marc2rdf.pipeline.run import Run
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.base import find_base
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.settings import Settings


@dataclass(frozen=True, kw_only=True)
class CatalogueChoice:
    """The catalogue that a run's records go into."""

    options: Options
    """The run's options, with the remembered value of each that was left out."""
    settings: Settings
    settings_before: Settings | None
    """None if the store has no settings for this base."""
    other_bases: list[str]
    """The store's other catalogues, if the user did not say which one was meant."""
    warnings: tuple[str, ...]
    """What to tell the user about the file of `--offices`."""

    @property
    def base(self) -> str:
        """The catalogue's base."""
        return self.options.base

    @property
    def renames_offices(self) -> bool:
        """Whether the library's own names of offices differ from the remembered ones."""
        return self.settings_before is not None and self.settings.offices != self.settings_before.offices

    def refuse_unknown_base(self) -> None:
        """Raise `OptionError` if the store holds several catalogues, and nothing says which is meant."""
        if self.other_bases and self.settings_before is None:
            bases = " and ".join(self.other_bases)
            raise OptionError(
                f"the store holds several catalogues, under {bases}; say which is meant with --base"
            )

    def require_base(self, run: Run) -> None:
        """Refuse a run of MARC records that might be meant for any of several catalogues.

        RDF brings its own IRIs, so this is asked only once the inputs have shown what they are.
        """
        if not self.other_bases:
            return
        self.refuse_unknown_base()
        bases = " and ".join(self.other_bases)
        # The default base is how one of the catalogues was loaded, so leaving --base out still names that one.
        run.bookkeeper.warn(
            f"There was no --base, so the records went into the catalogue under {self.base}. "
            f"The store also holds {bases}; give --base to say which is meant."
        )


def choose_catalogue(options: Options, notes: StoreNotes, graph: Queryable | None) -> CatalogueChoice:
    """Fill in a run's options from a store's notes. Raise `OptionError` if they would change the IRIs."""
    base = mapper_for(options).iris.base  # Building the mapper also checks the options.
    other_bases: list[str] = []
    if "base" not in options.given and notes.catalogues:
        bases = _bases_in(notes, graph)
        if len(bases) == 1:
            (base,) = bases
        else:
            other_bases = [other for other in bases if other != DEFAULT_BASE]

    local_names, warnings = read_local_names(options.offices)
    before = notes.catalogues.get(base)
    settings = (
        Settings.of(options, local_names) if before is None else before.amended_by(options, local_names)
    )
    return CatalogueChoice(
        options=dataclasses.replace(settings.apply_to(options), base=base),
        settings=settings,
        settings_before=before,
        other_bases=other_bases,
        warnings=warnings,
    )


def _bases_in(notes: StoreNotes, graph: Queryable | None) -> list[str]:
    """Return the bases of the remembered catalogues, and one more if the graph shows that it has others."""
    bases = list(notes.catalogues)
    if notes.may_hold_others and graph is not None:
        unlisted = find_base(graph, not_under=bases)
        if unlisted is not None:
            bases.append(unlisted)
    return bases
