"""Slips in typing a command, caught before they cost a file or a wrong graph."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from marc2rdf.errors import InputError, OutputError
from marc2rdf.files.outputs import STORE_MANIFEST, refuse_to_replace
from marc2rdf.files.suffixes import suffix_of
from marc2rdf.options import RDF_FORMATS, SHEET, Options


def check_outputs(
    outputs: Mapping[str, str | None],
    files: Sequence[str],
    store: str | None,
    reads_rdf: bool,
    writes_marc: bool,
) -> None:
    """Refuse an output that would destroy something, as `-o *.mrc` would the first of the files."""
    roles: dict[Path, str] = {}
    for role, path in ((role, Path(name)) for role, name in outputs.items() if name and name != "-"):
        if roles.setdefault(path.resolve(), role) != role and not path.is_char_device():
            raise OutputError(
                f"{outputs[roles[path.resolve()]]}: cannot take both {roles[path.resolve()]} and {role}"
            )
        refuse_to_replace(path, files)
        if store and path.resolve().is_relative_to(Path(store).resolve()):
            raise OutputError(f"{path}: is inside the store, so it cannot be an output")
        if not (writes_marc and role == "the output") and path.is_file() and _is_readable(path, as_rdf=False):
            raise OutputError(f"{path}: holds MARC records, so it cannot be an output")
        is_in_folder = any(path.resolve().is_relative_to(Path(name).resolve()) for name in files)
        if reads_rdf and is_in_folder and path.is_file() and _is_readable(path, as_rdf=True):
            raise OutputError(f"{path}: is an input, so it cannot be the output as well")


def check_inputs(files: Sequence[str], takes_output: bool) -> None:
    """Recognise a store or an output that stands among the inputs for want of its flag."""
    for name in files:
        if Path(name, STORE_MANIFEST).is_file():
            raise InputError(f"{name}: is a store, which query, describe and serve take with --store")
    if takes_output and files[1:] and suffix_of(files[-1]) in RDF_FORMATS and not Path(files[-1]).exists():
        raise InputError(f"{files[-1]}: No such file or directory; an output is named with -o")


def check_default_codes(options: Options) -> None:
    """Warn of a scheme that is not in LC's list. It may be a newer or a local one, so the run goes on."""
    for given in filter(None, (options.default_source, options.default_scheme)):
        from marc2rdf.validation.rules import rulebook

        code, known = given.partition("/")[0].strip().lower(), rulebook().source_codes()
        if code not in known:
            close = difflib.get_close_matches(code, known, n=1, cutoff=0.8)
            hint = f"; did you mean {close[0]}?" if close else ""
            click.echo(f"warning: {code!r} is not a known classification scheme source code{hint}", err=True)


def _is_readable(path: Path, as_rdf: bool) -> bool:
    from marc2rdf.inputs.sources import Inputs

    try:
        first = next(iter(Inputs(path, Options(), accept_rdf=as_rdf, output=None)))
    except InputError:
        return False
    # An earlier answer is a sheet of numbers too, and may be replaced.
    return getattr(first, "form", None) != SHEET
