"""Checks that catch a mistyped command before it destroys a file or makes a wrong graph.

They belong to the command line because the mistakes do. For example, the shell turns
`marc2rdf convert -o *.mrc` into a command whose output is the first of the MARC files.
"""

import difflib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click

from marc2rdf.errors import InputError, OutputError
from marc2rdf.files.outputs import STORE_MANIFEST, refuse_to_replace
from marc2rdf.files.suffixes import suffix_of
from marc2rdf.options import RDF_FORMATS, SHEET, Options

# How alike two codes must be, from 0 to 1, for one to be suggested for the other: "sudoc" and "sudocs" are.
_MIN_SIMILARITY = 0.8


class PlannedOutput(NamedTuple):
    """A file that a command is about to write."""

    name: str | None
    """As it was typed. None and "-" mean that no file is written."""
    role: str
    """What a message calls it, such as "the log"."""
    is_marc: bool = False
    """Whether MARC is written, so that the file may be an earlier result which holds MARC."""


def check_outputs(
    outputs: Sequence[PlannedOutput], input_names: Sequence[str], store: str | None, reads_rdf: bool
) -> None:
    """Raise an `OutputError` if writing an output would destroy an input, a store, MARC or another output.

    `input_names` are all the files and folders that the command reads.
    """
    output_by_path: dict[Path, PlannedOutput] = {}
    for output in outputs:
        if not output.name or output.name == "-":
            continue
        path = Path(output.name)
        first_output = output_by_path.setdefault(path.resolve(), output)
        if first_output is not output and not path.is_char_device():  # /dev/null can take them all.
            raise OutputError(f"{first_output.name}: cannot take both {first_output.role} and {output.role}")
        refuse_to_replace(path, input_names)
        if store and _is_inside(path, store):
            raise OutputError(f"{path}: is inside the store, so it cannot be an output")
        if not output.is_marc and _holds_records(path, accept_rdf=False):
            raise OutputError(f"{path}: holds MARC records, so it cannot be an output")
        is_in_input_folder = any(_is_inside(path, name) for name in input_names)
        if reads_rdf and is_in_input_folder and _holds_records(path, accept_rdf=True):
            raise OutputError(f"{path}: is an input, so it cannot be the output as well")


def check_inputs(files: Sequence[str], takes_output: bool) -> None:
    """Raise an `InputError` if a store or an output stands among the inputs because its flag was forgotten."""
    for name in files:
        if Path(name, STORE_MANIFEST).is_file():
            raise InputError(
                f"{name}: is a store, which query, describe, to-marc and serve take with --store"
            )
    if takes_output and len(files) > 1:
        last_name = files[-1]  # As in `marc2rdf convert records.mrc records.ttl`.
        if suffix_of(last_name) in RDF_FORMATS and not Path(last_name).exists():
            raise InputError(f"{last_name}: No such file or directory; an output is named with -o")


def refuse_to_replace_full_records(output: str) -> None:
    """Raise an `OutputError` if brief records would replace a file of MARC, unless `to-marc` wrote that file."""
    from marc2rdf.brief.leaders import starts_with_brief_record

    path = Path(output)
    if _holds_records(path, accept_rdf=False) and not starts_with_brief_record(path):
        raise OutputError(
            f"{path}: holds full MARC records, which brief ones must not replace; name another file"
        )


def check_default_codes(options: Options) -> None:
    """Warn of a default scheme code that is not in LC's list. It may be new or local, so the run goes on."""
    for default in (options.default_source, options.default_scheme):
        if default:
            scheme_code = default.partition("/")[0].strip().lower()  # "DDC/23" has the code "ddc".
            _warn_if_unknown(scheme_code)


def _warn_if_unknown(scheme_code: str) -> None:
    from marc2rdf.validation.rules import rulebook

    known_codes = rulebook().source_codes()
    if scheme_code in known_codes:
        return
    warning = f"warning: {scheme_code!r} is not a known classification scheme source code"
    similar_codes = difflib.get_close_matches(scheme_code, known_codes, n=1, cutoff=_MIN_SIMILARITY)
    if similar_codes:
        warning += f"; did you mean {similar_codes[0]}?"
    click.echo(warning, err=True)


def _is_inside(path: Path, folder: str) -> bool:
    return path.resolve().is_relative_to(Path(folder).resolve())


def _holds_records(path: Path, accept_rdf: bool) -> bool:
    """Return whether a file exists and can be read as MARC, or with `accept_rdf` as MARC or RDF."""
    if not path.is_file():
        return False
    from marc2rdf.inputs.sources import Inputs

    try:
        first_item = next(iter(Inputs(path, Options(), accept_rdf=accept_rdf, output=None)))
    except InputError:
        return False
    # An earlier answer to a question is a sheet of numbers too, and may be replaced.
    return getattr(first_item, "form", None) != SHEET
