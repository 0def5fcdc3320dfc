"""The options that decide what a record becomes, as a store remembers them for each of its catalogues.

A nightly update must convert its records just as the first load did. Otherwise it would store them twice,
or take a work that has only an 082 for one that has lost its fields. So an option that a later run leaves
out has its remembered value, and an option that decides IRIs cannot change at all.
"""

import dataclasses
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from marc2rdf.errors import OptionError
from marc2rdf.numbers.offices import OfficeName
from marc2rdf.numbers.schemes import Scheme, language_tag
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener, WarningListener, listener_or
from marc2rdf.wording import counted

# Each of these is the name of an attribute of both `Options` and `Settings`.
NAMING_OPTIONS = ("id_field", "work_iri", "class_iri", "default_scheme")
CHANGEABLE_OPTIONS = ("default_language", "default_source", "all_dewey")

_DEFAULTS = Options()
_HOW_TO_REBUILD = (
    "Leave the option out to use the stored value. To change it, build the store again from all of its records: "
    "load them into a new folder, or publish them without --update"
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How the records of one catalogue were converted."""

    id_field: str = _DEFAULTS.id_field
    work_iri: str | None = None
    class_iri: str | None = None
    default_scheme: str | None = None
    default_language: str | None = None
    default_source: str | None = None
    all_dewey: bool = False
    offices: Mapping[str, OfficeName] = field(default_factory=dict)
    """The names of offices and titles of stems from `--offices`. They are kept, and not the file, which may move."""
    earlier: tuple[Mapping[str, Any], ...] = ()
    """The values that the changeable options had before. Some stored records may still have that form."""

    @classmethod
    def of(cls, options: Options, offices: Mapping[str, OfficeName]) -> "Settings":
        """Return the settings of a first run. `offices` holds the names read from `options.offices`."""
        values = {name: getattr(options, name) for name in (*NAMING_OPTIONS, *CHANGEABLE_OPTIONS)}
        return cls(**values, offices=offices)

    def amended_by(self, options: Options, offices: Mapping[str, OfficeName]) -> "Settings":
        """Return the settings of a later run: these, with whatever options the run was given.

        Raise `OptionError` if it was given an option that would change the IRIs.
        """
        differing = [name for name in options.given if name != "base" and self._differs(name, options)]
        for name in differing:
            if name in NAMING_OPTIONS:
                raise OptionError(
                    f"the stored records were loaded {_with(name, getattr(self, name))}, and this run is "
                    f"{_with(name, getattr(options, name))}. That would give them other IRIs, so nothing "
                    f"was changed. {_HOW_TO_REBUILD}"
                )

        changes: dict[str, Any] = {name: getattr(options, name) for name in differing}
        if changes and self._changeable_values() not in self.earlier:
            changes["earlier"] = (*self.earlier, self._changeable_values())
        if "offices" in options.given:
            changes["offices"] = offices
        return dataclasses.replace(self, **changes)

    def apply_to(self, options: Options) -> Options:
        """Return a run's options with these settings in place of its own."""
        values = {name: getattr(self, name) for name in (*NAMING_OPTIONS, *CHANGEABLE_OPTIONS)}
        return dataclasses.replace(options, **values)

    def changes_since(self, before: "Settings") -> list[str]:
        """Tell the user, in a message for each, which settings have changed and what follows from that."""
        messages = []
        for name in CHANGEABLE_OPTIONS:
            old = getattr(before, name)
            new = getattr(self, name)
            if old != new:
                messages.append(
                    f"A setting has changed: records were loaded {_with(name, old)}, and from this run on they "
                    f"are loaded {_with(name, new)}. Earlier records keep their old form until you load them "
                    "again with --update."
                )
        if self.offices != before.offices:
            messages.append(
                f"A setting has changed: the store had {_offices_in_words(before)}, and from this run on it has "
                f"{_offices_in_words(self)}. The offices of earlier records have been renamed too."
            )
        return messages

    def in_words(self, base: str) -> str:
        """Return the settings as the user would type them, without those that have their default value."""
        parts = [f"--base {shlex.quote(base)}"]
        for name in (*NAMING_OPTIONS, *CHANGEABLE_OPTIONS):
            value = getattr(self, name)
            if value and value != getattr(_DEFAULTS, name):
                parts.append(_typed(name, value))
        words = " ".join(parts)
        return f"{words}, and {_offices_in_words(self)}" if self.offices else words

    def to_json(self) -> dict[str, Any]:
        """Return the settings as plain values that JSON can hold."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        values["offices"] = {symbol: office._asdict() for symbol, office in self.offices.items()}
        return values

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "Settings":
        """Undo `to_json`."""
        offices = {
            symbol: OfficeName(office["name"], office["authority"], tuple(office.get("other_names", ())))
            for symbol, office in values["offices"].items()
        }
        return cls(**{**values, "offices": offices, "earlier": tuple(values["earlier"])})

    def _changeable_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in CHANGEABLE_OPTIONS}

    def _differs(self, name: str, options: Options) -> bool:
        if name == "offices":  # Those are compared by the names in the file.
            return False
        return _meaning(name, getattr(self, name)) != _meaning(name, getattr(options, name))


def warn_of_loading_options(
    options: Options | None, listener: Listener | None, used: Collection[str] = ()
) -> None:
    """Say so if a command that only reads stored data was given options that apply when records are loaded.

    `used` names the options that the command has a use of its own for.
    """
    flags = [_flag(name) for name in (options or Options()).given if name not in used]
    if not flags:
        return
    subject = f"{flags[0]} applies" if len(flags) == 1 else f"{', '.join(flags)} apply"
    listener_or(WarningListener, listener).on_warning(
        f"{subject} only when loading records, and cannot change data that is already stored. To change the "
        "data, load the records again with --update and the options that you want."
    )


def _meaning(name: str, value: Any) -> object:
    """Return what an option's value means, so that `035` equals `035a`, and `ger` equals `de`."""
    if not value:
        return None
    if name == "id_field":
        return value[:3], value[3:] or "a"
    if name == "default_scheme":
        code, _, edition = value.strip().partition("/")
        return Scheme.of(code, edition)
    if name == "default_language":
        return language_tag(value)
    if name == "default_source":
        return value.strip().lower()
    return value


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _typed(name: str, value: str | bool) -> str:
    return _flag(name) if isinstance(value, bool) else f"{_flag(name)} {shlex.quote(value)}"


def _with(name: str, value: str | bool | None) -> str:
    """Return words such as "with --id-field 035a" or "without --all-dewey"."""
    return f"with {_typed(name, value)}" if value else f"without {_flag(name)}"


def _offices_in_words(settings: Settings) -> str:
    return f"{counted(len(settings.offices), 'name')} from --offices"
