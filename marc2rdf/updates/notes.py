"""What a store knows about how it was made.

The notes lie beside the data, so that the data still equals a fresh conversion, and they change in the same
step as the data. The embedded store keeps them in a file of each generation, and a triple store in a graph
of their own. Both hold the JSON that `StoreNotes.to_text` writes.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marc2rdf.updates.settings import Settings


@dataclass(frozen=True, kw_only=True)
class StoreNotes:
    """The notes of one store or one published graph. A store of version 1.0 or 1.1 has `StoreNotes()`."""

    catalogues: Mapping[str, Settings] = field(default_factory=dict)
    """The settings of each catalogue, by its base."""
    may_hold_others: bool = True
    """Whether the store may also hold a catalogue that is not listed: one from RDF, or from an earlier release."""
    harvests: Mapping[str, Any] = field(default_factory=dict)
    """How much the store has taken of each harvest. Only `harvesting/` knows what the keys and values mean."""

    def settings_in_words(self) -> list[str]:
        """Return the settings of each catalogue as the user would type them."""
        return [settings.in_words(base) for base, settings in self.catalogues.items()]

    def to_text(self) -> str:
        """Return the notes as JSON, in ASCII and on one line, which every triple store keeps unchanged."""
        content = {
            "catalogues": {base: settings.to_json() for base, settings in self.catalogues.items()},
            "may_hold_others": self.may_hold_others,
            "harvests": self.harvests,
        }
        return json.dumps(content, sort_keys=True)

    @classmethod
    def from_text(cls, text: str | None) -> "StoreNotes":
        """Read what `to_text` wrote, or take None for a store without notes. Raise `ValueError` if it is damaged."""
        if text is None:
            return cls()
        try:
            content = json.loads(text)
            return cls(
                catalogues={
                    base: Settings.from_json(values) for base, values in content["catalogues"].items()
                },
                may_hold_others=bool(content["may_hold_others"]),
                harvests=dict(content["harvests"]),
            )
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError("they are not in the form that marc2rdf writes") from error
