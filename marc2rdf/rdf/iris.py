"""Every IRI that is minted. Text from records enters one only through `encode`."""

import re
from functools import lru_cache
from string import Formatter
from urllib.parse import quote

from pyoxigraph import NamedNode

from marc2rdf.errors import OptionError
from marc2rdf.numbers.schemes import SUDOCS, Scheme
from marc2rdf.options import Options

DEWEY_INFO = "dewey.info"
# What LC's marc2bibframe2 leaves unescaped in an id, so that both converters mint the same work.
_SAFE_IN_ID = "!'()*:/"
_UNRESERVED = re.compile(r"[A-Za-z0-9._~-]*")
# Slashes that would lead a client, or the id itself, to some other resource.
_MISLEADING_PATH = re.compile(r"^(?:class|-)?/|(?:^|/)\.\.?(?:/|$)|//")
# A semicolon from a record is always escaped, so nothing else looks like a variant's mark.
_VARIANT = re.compile(r";[0-9a-f]{16}")


@lru_cache(maxsize=16384)
def encode(text: str, safe: str = "") -> str:
    """Percent-encode text, reversibly, as part of a path."""
    if text in (".", ".."):
        return text.replace(".", "%2E")
    return text if _UNRESERVED.fullmatch(text) else quote(text, safe)


def is_iri(text: str) -> bool:
    """Tell whether text is a valid absolute IRI."""
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def checked_iri(text: str, role: str) -> str:
    """Accept an IRI from the user."""
    if not is_iri(text):
        raise OptionError(f"{role} {text!r} is not a valid absolute IRI")
    return text


def without_variant(iri: str) -> str:
    """Give the IRI that a record would have, had no other record taken it first."""
    return _VARIANT.sub("", iri)


class Iris:
    """The IRIs of works, classes and schemes under one set of options."""

    def __init__(self, options: Options) -> None:
        base = checked_iri(options.base, "the base")
        if "#" in base:
            raise OptionError(f"the base {base!r} cannot hold a #, because the IRIs under it add their own")
        self.base = f"{base}/" if base[-1].isalnum() or base[-1] == "]" else base
        self._work = _template(options.work_iri, "the work IRI", "id")
        self._scheme_paths: dict[Scheme, str] = {}
        self._dewey_info = options.class_iri == DEWEY_INFO
        template = None if self._dewey_info else options.class_iri
        self._class = _template(template, "the class IRI", "notation", "scheme", "edition")

    def work(self, record_id: str, variant: str = "") -> tuple[str, str]:
        """Give a work's IRI, and the IRI that the nodes of its record are fragments of."""
        if record_id.isascii() and record_id.isalnum():
            name = record_id
        else:
            name = encode(record_id, "" if _MISLEADING_PATH.search(record_id) else _SAFE_IN_ID)
        name = f"{name};{variant}" if variant else name
        return self._work.format(id=name) if self._work else f"{self.base}{name}#Work", self.base + name

    def class_(self, scheme: Scheme, notation: str, variant: str = "") -> tuple[str, str]:
        """Give a class's IRI, and the IRI that the nodes of its record are fragments of."""
        mark = f";{variant}" if variant else ""
        own = f"{self._scheme_path(scheme)}{encode(notation)}{mark}"
        if self._is_in_dewey_info(scheme):
            name = encode(notation.removeprefix("T"), ":;")
            return f"http://dewey.info/class/{name}{mark}/e{encode(scheme.number)}/", own
        if self._class:
            template = self._class if scheme.edition else self._class.replace("/{edition}/", "/")
            names = {"scheme": encode(scheme.code), "edition": encode(scheme.edition)}
            return template.format(notation=encode(notation) + mark, **names), own
        return own, own

    def could_name_class(self, iri: str) -> bool:
        """Tell whether a class's IRI is of the kind that these options give, and not another catalogue's."""
        start = self._class.partition("{")[0] if self._class else f"{self.base}class/"
        return iri.startswith(start) or (self._dewey_info and iri.startswith("http://dewey.info/class/"))

    def scheme(self, scheme: Scheme, table: str = "") -> str:
        """Give the IRI of an edition of a scheme, or of one of its tables."""
        if self._is_in_dewey_info(scheme):
            part = f"table/{encode(table)}" if table else "scheme/edition"
            return f"http://dewey.info/{part}/e{encode(scheme.number)}/"
        return self._scheme_path(scheme) + (f"table/{encode(table)}/" if table else "")

    def shelf_division(self, kind: str, symbol: str) -> str:
        """Give the IRI of a SuDoc `agency` or `office`. Some stems read the same, so the kind is in it."""
        return f"{self._scheme_path(Scheme(SUDOCS))}{kind}/{encode(symbol)}"

    def _scheme_path(self, scheme: Scheme) -> str:
        if scheme not in self._scheme_paths:
            edition = f"{encode(scheme.edition)}/" if scheme.edition else ""
            self._scheme_paths[scheme] = f"{self.base}class/{encode(scheme.code or 'unspecified')}/{edition}"
        return self._scheme_paths[scheme]

    def _is_in_dewey_info(self, scheme: Scheme) -> bool:
        return self._dewey_info and scheme.is_dewey and bool(scheme.number)


def _template(template: str | None, role: str, required: str, *optional: str) -> str | None:
    if template is None:
        return None
    allowed = (required, *optional)
    try:
        parts = list(Formatter().parse(template))
    except ValueError:
        parts = []
    used = {f"{name}{spec}{how or ''}" for _, name, spec, how in parts if name is not None}
    if required not in used or not used.issubset(allowed):
        others = f", and may hold {' and '.join(f'{{{name}}}' for name in optional)}" if optional else ""
        raise OptionError(f"{role} {template!r} must hold {{{required}}}{others}")
    if not is_iri(template.format(**dict.fromkeys(allowed, "x%20:/;"))):
        raise OptionError(f"{role} {template!r} does not give a valid absolute IRI")
    return template
