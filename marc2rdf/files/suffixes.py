"""What the ending of a file's name says of its format."""

from collections.abc import Mapping
from pathlib import Path

from marc2rdf.errors import OptionError
from marc2rdf.files.outputs import Output, output_path
from marc2rdf.options import RDF_FORMATS

# Endings that promise a format. Any other says nothing, and so gets the default.
_TELLING_SUFFIXES = {
    *RDF_FORMATS, "rdf", "owl", "xml", "json", "jsonl", "csv", "tsv", "xls", "xlsx", "ods", "html", "htm", "pdf",
    "zip", "bz2", "xz", "zst", "7z", "tar", "tgz", "mrc", "marc", "marc8", "mrk", "mrk8", "marcxml", "iso", "seq",
}  # fmt: skip


def suffix_of(output: Output | None) -> str:
    """Give the ending of a file's name without the dot and without `.gz`."""
    path = output_path(output)
    return Path(path.name.lower().removesuffix(".gz")).suffix[1:] if path else ""


def choose_format(name: str | None, output: Output | None, by_suffix: Mapping[str, str], default: str) -> str:
    """Take the format that is asked for, else the one that the output's name implies, else the default."""
    formats, suffix = dict.fromkeys([default, *by_suffix.values()]), suffix_of(output)
    if name is not None and name not in formats:
        raise OptionError(f"the format {name!r} is not one of {', '.join(formats)}")
    if name is None and suffix in _TELLING_SUFFIXES and suffix not in by_suffix:
        raise OptionError(f"{output}: the format here cannot be {suffix}; it is one of {', '.join(formats)}")
    return name or by_suffix.get(suffix, default)
