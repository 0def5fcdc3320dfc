"""The options that every command which reads MARC has in common, and the names of the formats.

The names stand here, and not with the code that reads or writes each format, so that the command line can
list them in its help without importing that code.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from marc2rdf.errors import OptionError

DEFAULT_BASE = "http://example.org/"
RDF_FORMATS = ("ttl", "nt", "nq", "trig", "jsonld", "rdfxml")
JSKOS_FORMATS = ("jskos", "jskos-mappings", "jskos-schemes")
# The input format of spreadsheets and plain lists.
SHEET = "sheet"
# The languages in which findings can be worded.
LANGUAGES = ("en", "fr")
# The options that decide what a record becomes, and which a store therefore remembers.
REMEMBERED_OPTIONS = (
    "base",
    "id_field",
    "work_iri",
    "class_iri",
    "default_language",
    "default_source",
    "default_scheme",
    "all_dewey",
    "offices",
)

_ID_FIELD = re.compile(
    r"""
      00[1-9]                     # a control field: 001
    | (?!00)[0-9]{3} [a-z0-9]?    # or a data field, with or without a subfield code: 035a
    """,
    re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """How records are read and named. Each attribute is the command-line flag of the same name.

        options = Options(base="https://data.example.org/", default_source="sudocs")
        marc2rdf.convert("export.mrc", "export.ttl", options=options)

    A store remembers the options that decide what a record becomes. In a later `load`, update or `harvest`, one
    that is left out here has its remembered value. So `Options(all_dewey=False)` turns that setting off, and
    `Options()` leaves it as it is.

    A value that cannot be used raises `OptionError`: here for `id_field` and `jobs`, and for the other
    attributes when a command comes to use them.
    """

    base: str = DEFAULT_BASE
    """The start of every IRI that is minted."""
    id_field: str = "001"
    """The tag, and for a data field the subfield, that holds the record's id: `035a`."""
    work_iri: str | None = None
    """A template with `{id}`, for works that have IRIs already."""
    class_iri: str | None = None
    """A template with `{notation}` and optionally `{scheme}` and `{edition}`, or the preset `dewey.info`."""
    default_language: str | None = None
    """The language of Classification records that have neither 084 $e nor 040 $b."""
    default_source: str | None = None
    """The scheme of an 086 that names none: `sudocs`."""
    default_scheme: str | None = None
    """The scheme, and optionally the edition, of Classification records without 084 $a: `ddc/23/ger`."""
    input_format: str | None = None
    """The form of the input, when its content should not decide."""
    encoding: str | None = None
    """The encoding of the input, when its content should not decide."""
    jobs: int = 1
    """The number of processes; 0 uses every core once the input is large enough to pay for it."""
    scheduler: str | None = None
    """The address of a Dask scheduler, to convert on a cluster."""
    columns: tuple[str, ...] = ()
    """Which column of a sheet holds what, when its headings should not decide: `("number=Shelf mark",)`."""
    all_dewey: bool = False
    """Whether an 082 or 083 is enough to give a work, without any 085 or 086."""
    offices: str | None = None
    """A sheet of SuDoc symbols and names, which adds to the built-in table and corrects it."""
    given: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The names of the remembered options that were not left out. It is filled in for you."""

    def __new__(cls, **keywords: Any) -> Self:
        # Only here can `all_dewey=False` be told from no `all_dewey`. A copy made by `dataclasses.replace`
        # names every attribute, and brings along `given` to say which of them the user named.
        options = super().__new__(cls)
        named = keywords.get("given", [name for name, value in keywords.items() if value is not None])
        object.__setattr__(options, "_named", frozenset(named))
        return options

    def __post_init__(self) -> None:
        named = self.__dict__.pop("_named")
        given = [
            name
            for name in REMEMBERED_OPTIONS
            if name in named or getattr(self, name) != getattr(Options, name)
        ]
        object.__setattr__(self, "given", tuple(given))
        columns: Iterable[str] = [self.columns] if isinstance(self.columns, str) else self.columns
        # Options are keys of caches, so a list will not do. This is the way to assign in a frozen dataclass.
        object.__setattr__(self, "columns", tuple(columns))
        if not _ID_FIELD.fullmatch(self.id_field):
            raise OptionError(f"the id field {self.id_field!r} is not a tag such as 001 or 035a")
        if self.jobs < 0:
            raise OptionError(f"the number of jobs cannot be {self.jobs}")
