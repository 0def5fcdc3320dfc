"""Choosing the format of an output from the ending of its name."""

from collections.abc import Mapping
from pathlib import Path

from marc2rdf.errors import OptionError
from marc2rdf.files.outputs import Output, output_path
from marc2rdf.options import RDF_FORMATS

# No ending chooses compact JSON-LD, since `.jsonld` means the expanded kind. As input, the two are one format.
RDF_OUTPUT_FORMATS = (*RDF_FORMATS, "jsonld-compact")

# Whoever names a file with one of these endings expects that format, so no other may be written there.
# Any other ending, such as `.out` or `.txt`, promises nothing.
_SUFFIXES_PROMISING_A_FORMAT = {
    *RDF_FORMATS, "rdf", "owl",
    "xml", "json", "jsonl", "html", "htm", "pdf",
    "csv", "tsv", "xls", "xlsx", "ods",
    "zip", "bz2", "xz", "zst", "7z", "tar", "tgz",
    "mrc", "marc", "marc8", "mrk", "mrk8", "marcxml", "iso", "seq",
}  # fmt: skip


def suffix_of(output: Output | None) -> str:
    """Return the ending of a file's name, such as `nt` for `out.NT.gz`. A stream has an empty ending."""
    path = output_path(output)
    if path is None:
        return ""
    uncompressed_name = path.name.lower().removesuffix(".gz")
    return Path(uncompressed_name).suffix.removeprefix(".")


def choose_format(name: str | None, output: Output | None, by_suffix: Mapping[str, str], default: str) -> str:
    """Return the format to write: `name` if one was asked for, else what the output's name implies.

    `by_suffix` maps endings to the formats that the command can write. A stream, or an ending that promises
    nothing, gets `default`. `OptionError` is raised for a `name` that the command does not have, and for an
    ending that promises such a format, so that RDF is never written to `out.mrc` by accident.
    """
    formats = dict.fromkeys([default, *by_suffix.values()])
    if name is not None:
        if name not in formats:
            raise OptionError(f"the format {name!r} is not one of {', '.join(formats)}")
        return name

    suffix = suffix_of(output)
    if suffix in by_suffix:
        return by_suffix[suffix]
    if suffix in _SUFFIXES_PROMISING_A_FORMAT:
        raise OptionError(f"{output}: the format here cannot be {suffix}; it is one of {', '.join(formats)}")
    return default
