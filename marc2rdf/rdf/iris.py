"""The IRIs of works, classes and schemes. These patterns are published, and can never change.

With the default options, they are:

    a work            http://example.org/ocm123#Work
    a class           http://example.org/class/ddc/23/599.0994
    an edition        http://example.org/class/ddc/23/
    one of its tables http://example.org/class/ddc/23/table/2/
    a SuDoc office    http://example.org/class/sudocs/office/A%2013

When different records would get the same IRI, the later one is a *variant*. Its IRI has a semicolon and a
digest of its triples after the id or the notation: `http://example.org/ocm123;0123456789abcdef#Work`.

Text from records enters an IRI only through `encode`.
"""

import re
from functools import lru_cache
from string import Formatter
from urllib.parse import quote

from pyoxigraph import NamedNode

from marc2rdf.errors import OptionError
from marc2rdf.numbers.schemes import SUDOCS, Scheme
from marc2rdf.options import Options

# The value of `--class-iri` that gives Dewey classes the IRIs of dewey.info.
DEWEY_INFO = "dewey.info"
DEWEY_INFO_CLASSES = "http://dewey.info/class/"

# What LC's marc2bibframe2 leaves unescaped in an id, so that both converters mint the same work.
_SAFE_IN_ID = "!'()*:/"
_NEEDS_NO_ESCAPING = re.compile(r"[A-Za-z0-9._~-]*")
# An id with such slashes would name some other resource, so it has nothing left unescaped.
_MISLEADING_SLASHES = re.compile(
    r"""
      ^(?:class|-)?/          # /x, or class/x and -/x, where classes and the server's own pages are
    | (?:^|/) \.\.? (?:/|$)   # the segments . and .., which clients resolve
    | //                      # which some servers merge
    """,
    re.VERBOSE,
)
# A semicolon from a record is always escaped, so nothing else looks like a variant's mark.
_VARIANT_MARK = re.compile(r";[0-9a-f]{16}")
# What a template is tried out with. It has each kind of character that an encoded value can have.
_SAMPLE_VALUE = "x%20:/;"


@lru_cache(maxsize=16384)  # The same notations and scheme codes come up again and again.
def encode(text: str, safe: str = "") -> str:
    """Percent-encode text as one segment of a path, reversibly: `A 1:` becomes `A%201%3A`.

    The characters in `safe` are left as they are.
    """
    if text in (".", ".."):  # As segments, these mean this folder and its parent.
        return text.replace(".", "%2E")
    return text if _NEEDS_NO_ESCAPING.fullmatch(text) else quote(text, safe)


def is_iri(text: str) -> bool:
    """Return whether text is a valid absolute IRI."""
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def checked_iri(text: str, role: str) -> str:
    """Return an IRI that the user gave, or raise `OptionError`. `role` names it there, as in "the base"."""
    if not is_iri(text):
        raise OptionError(f"{role} {text!r} is not a valid absolute IRI")
    return text


def without_variant(iri: str) -> str:
    """Return the IRI that a record would have, had no other record taken it first."""
    return _VARIANT_MARK.sub("", iri)


def dewey_info_iri(notation: str, variant_mark: str = "") -> str:
    """Return dewey.info's IRI for a number in no particular edition. There, T2--94 is written 2--94."""
    name = encode(notation.removeprefix("T"), ":;")
    return f"{DEWEY_INFO_CLASSES}{name}{variant_mark}/"


class Iris:
    """Mints IRIs according to the options `base`, `work_iri` and `class_iri`, which it checks when created.

    `work` and `class_` each return two IRIs. The first names the work or the class, and follows the user's
    template if there is one. The second is the *document IRI*, to which the other nodes of the record add a
    fragment such as `#085-1`. It is always under the base, since a template may point to someone else's site.

    Those two methods run for every record and every number, so they return plain tuples.
    """

    def __init__(self, options: Options) -> None:
        self.base = _checked_base(options.base)
        self._work_template = _checked_template(options.work_iri, "the work IRI", required="id")
        self._uses_dewey_info = options.class_iri == DEWEY_INFO
        self._class_template = _checked_template(
            None if self._uses_dewey_info else options.class_iri,
            "the class IRI",
            required="notation",
            optional=("scheme", "edition"),
        )
        self._scheme_paths: dict[Scheme, str] = {}

    def work(self, record_id: str, variant: str = "") -> tuple[str, str]:
        """Return a work's IRI and its record's document IRI. `variant` is the digest of a variant."""
        if record_id.isascii() and record_id.isalnum():  # Most ids, which would only churn `encode`'s cache.
            name = record_id
        elif _MISLEADING_SLASHES.search(record_id):
            name = encode(record_id)
        else:
            name = encode(record_id, _SAFE_IN_ID)
        if variant:
            name = f"{name};{variant}"

        document_iri = self.base + name
        if self._work_template:
            return self._work_template.format(id=name), document_iri
        return f"{document_iri}#Work", document_iri

    def class_(self, scheme: Scheme, notation: str, variant: str = "") -> tuple[str, str]:
        """Return a class's IRI and its record's document IRI. `variant` is the digest of a variant."""
        variant_mark = f";{variant}" if variant else ""
        document_iri = f"{self._scheme_path(scheme)}{encode(notation)}{variant_mark}"
        if self._is_in_dewey_info(scheme):
            return f"{dewey_info_iri(notation, variant_mark)}e{encode(scheme.number)}/", document_iri
        if self._class_template:
            template = self._class_template
            if not scheme.edition:
                template = template.replace("/{edition}/", "/")
            class_iri = template.format(
                notation=encode(notation) + variant_mark,
                scheme=encode(scheme.code),
                edition=encode(scheme.edition),
            )
            return class_iri, document_iri
        return document_iri, document_iri

    def could_name_class(self, iri: str) -> bool:
        """Return whether a class's IRI is of the kind that these options give, and not another catalogue's."""
        if self._uses_dewey_info and iri.startswith(DEWEY_INFO_CLASSES):
            return True
        if self._class_template:
            fixed_start = self._class_template.partition("{")[0]
            return iri.startswith(fixed_start)
        return iri.startswith(f"{self.base}class/")

    def scheme(self, scheme: Scheme, table: str = "") -> str:
        """Return the IRI of an edition of a scheme, or of one of its tables."""
        if self._is_in_dewey_info(scheme):
            path = f"table/{encode(table)}" if table else "scheme/edition"
            return f"http://dewey.info/{path}/e{encode(scheme.number)}/"
        if table:
            return f"{self._scheme_path(scheme)}table/{encode(table)}/"
        return self._scheme_path(scheme)

    def shelf_division(self, kind: str, symbol: str) -> str:
        """Return the IRI of a SuDoc `agency` or `office`.

        The kind is part of the IRI, because some stems read the same as their office.
        """
        return f"{self._scheme_path(Scheme(SUDOCS))}{kind}/{encode(symbol)}"

    def _scheme_path(self, scheme: Scheme) -> str:
        """Return the start of a scheme's IRIs under the base, such as `http://example.org/class/ddc/23/`."""
        if scheme not in self._scheme_paths:
            path = f"{self.base}class/{encode(scheme.code or 'unspecified')}/"
            if scheme.edition:
                path += f"{encode(scheme.edition)}/"
            self._scheme_paths[scheme] = path
        return self._scheme_paths[scheme]

    def _is_in_dewey_info(self, scheme: Scheme) -> bool:
        # Every IRI of dewey.info has the number of an edition in it.
        return (
            self._uses_dewey_info and scheme.is_dewey and bool(scheme.number) and not scheme.is_subject_groups
        )


def _checked_base(base: str) -> str:
    """Return the base, with a slash added unless it ends in a separator of its own, as `urn:x:` does."""
    checked_iri(base, "the base")
    if "#" in base:
        raise OptionError(f"the base {base!r} cannot hold a #, because the IRIs under it add their own")
    ends_in_name = base[-1].isalnum() or base.endswith("]")  # A bracket ends an IPv6 address.
    return f"{base}/" if ends_in_name else base


def _checked_template(
    template: str | None, role: str, required: str, optional: tuple[str, ...] = ()
) -> str | None:
    """Return a template, or raise `OptionError` unless it has the right placeholders and gives an IRI."""
    if template is None:
        return None
    allowed = (required, *optional)
    placeholders = _placeholders_in(template)
    if required not in placeholders or not placeholders.issubset(allowed):
        message = f"{role} {template!r} must hold {{{required}}}"
        if optional:
            message += ", and may hold " + " and ".join(f"{{{name}}}" for name in optional)
        raise OptionError(message)
    sample_iri = template.format(**dict.fromkeys(allowed, _SAMPLE_VALUE))
    if not is_iri(sample_iri):
        raise OptionError(f"{role} {template!r} does not give a valid absolute IRI")
    return template


def _placeholders_in(template: str) -> set[str]:
    """Return what stands between each pair of braces, or nothing if the braces do not pair up.

    A conversion or a format stays attached, as in `id!r` or `id:>9`, so that it matches no allowed name.
    """
    try:
        parts = list(Formatter().parse(template))
    except ValueError:
        return set()
    placeholders = set()
    for _literal_text, name, format_spec, conversion in parts:
        if name is None:
            continue
        if conversion:
            name += f"!{conversion}"
        if format_spec:
            name += f":{format_spec}"
        placeholders.add(name)
    return placeholders
