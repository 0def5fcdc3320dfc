"""What a command asks to have put into a graph."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from marc2rdf.errors import InputError
from marc2rdf.inputs.sources import Sources, as_sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener


@dataclass(frozen=True, kw_only=True)
class LoadRequest:
    """The inputs and options of `load`, `publish` or `harvest`, as the user gave them.

    A run cannot be made from these until the store is open, because the store supplies the options that the
    user left out.
    """

    sources: Sources
    options: Options
    listener: Listener | None = None
    update: bool = False
    deletion_lists: Sources = ()
    """Lists of records to remove, which are applied after the sources. They need `update`."""
    output: Path | None = None
    """A file that the command will write, and which must not be among the sources."""
    are_replies: bool = False
    """Whether the sources are a harvest's replies."""
    harvests: Mapping[str, Any] = field(default_factory=dict)
    """Entries to set in the store's `StoreNotes.harvests`, in the same step as the records."""

    @classmethod
    def of(
        cls,
        sources: "Sources | None",
        *,
        update: bool,
        delete: "Sources | None",
        options: Options | None,
        listener: Listener | None,
    ) -> "LoadRequest":
        """Return the request that the arguments of `load` or `publish` make."""
        deletion_lists = [] if delete is None else list(as_sources(delete))
        if sources is None and not deletion_lists:
            raise InputError("there is nothing to do: give records, or a list of deletions")
        return cls(
            sources=() if sources is None else sources,
            options=options or Options(),
            listener=listener,
            update=update or bool(deletion_lists),
            deletion_lists=deletion_lists,
        )
