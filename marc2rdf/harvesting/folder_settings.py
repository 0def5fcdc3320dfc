"""The options that a folder keeps from its first run, because they decide which records come and how they are named.

A run with other values would mix the records of another catalogue, or other IRIs, with the folder's own.
"""

import dataclasses
import hashlib
from typing import Any

from marc2rdf.errors import OptionError
from marc2rdf.harvesting.address import Address
from marc2rdf.harvesting.folder import HarvestFolder, HarvestSettings, HarvestState
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import mapper_for

# This setting holds only a digest, because a URL may hold a key.
URL_SETTING = "URL"

_OPTION_BY_FLAG = {
    "--base": "base",
    "--work-iri": "work_iri",
    "--class-iri": "class_iri",
    "--id-field": "id_field",
}
# Only the first run needs these.
_OPTIONAL_FLAGS = ("--from", "--prefix")


def url_digest(url: str) -> str:
    """Return a URL as the folder keeps it."""
    return hashlib.sha256(url.encode()).hexdigest()


def settings_of(address: Address, options: Options) -> HarvestSettings:
    """Return the settings of a run."""
    return {
        URL_SETTING: url_digest(address.url),
        "--set": address.set_spec,
        "--query": address.query,
        "--from": address.since,
        "--prefix": address.prefix,
        **{flag: getattr(options, name) for flag, name in _OPTION_BY_FLAG.items()},
        "--base": mapper_for(options).iris.base,
    }


def with_folders_naming(options: Options, state: HarvestState) -> Options:
    """Return a run's options, with the folder's value for each option that decides IRIs and was left out."""
    if not state.has_replies:
        return options
    left_out = {flag: name for flag, name in _OPTION_BY_FLAG.items() if name not in options.given}
    values: dict[str, Any] = {name: state.settings[flag] for flag, name in left_out.items()}
    return dataclasses.replace(options, **values)


def require_settings(folder: HarvestFolder, settings: HarvestSettings) -> None:
    """Raise `OptionError` if the run's settings differ from those with which the folder was harvested.

    A folder that has no replies yet takes the run's settings as its own.
    """
    state = folder.state
    if not state.has_replies:
        state.settings = settings
        state.prefix = ""
        return
    earlier = dict(state.settings)
    if state.prefix:  # A later run may name the prefix that the first one found by itself.
        earlier["--prefix"] = state.prefix
    for flag, value in settings.items():
        is_left_out = flag in _OPTIONAL_FLAGS and not value
        if value != earlier.get(flag) and not is_left_out:
            raise OptionError(
                f"{folder.path}: was harvested {_difference_in_words(flag, earlier.get(flag), value)}. "
                "Nothing was fetched; do the same again, or use another folder"
            )


def _difference_in_words(flag: str, earlier_value: str | None, value: str | None) -> str:
    if flag == URL_SETTING:
        return "with another URL"
    return f"{_in_words(flag, earlier_value)}, and this run is {_in_words(flag, value)}"


def _in_words(flag: str, value: str | None) -> str:
    return f"with {flag} {value}" if value else f"without {flag}"
