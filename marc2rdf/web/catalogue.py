"""The store as the pages see it: finding resources, and turning IRIs into addresses and back."""

import re
from collections.abc import Iterator
from urllib.parse import quote, unquote, urlencode

from pyoxigraph import Literal, NamedNode

from marc2rdf.options import Options
from marc2rdf.rdf.iris import Iris, encode, is_iri, without_variant
from marc2rdf.rdf.terms import MC, RDF, Term, plain
from marc2rdf.sparql.base import base_of
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.web.resources import Resource

# With `--work-iri` or `--class-iri` a record's subject lies elsewhere, but its fields stay under the base.
# So the record at an address can still be found through its first field.
_FIRST_FIELDS = ("#086-1", "#085-1", "#683-1", "#686-1", "#765-1")
# Paths under the base at which a resource cannot be served.
_RESERVED_PATH = re.compile(
    r"""
      $                     # the home page
    | sparql$               # the site's other routes
    | \.well-known/void$
    | -/
    | /                     # a browser would take //name for another host
    | .*\?                  # the rest would be taken for a query string
    """,
    re.VERBOSE,
)
# What a minted IRI may hold unescaped, and the percent sign of what is already escaped.
_SAFE_IN_PATH = "%/:;!'()*#"


class Catalogue:
    """One generation of a store, and the base under which its IRIs resolve.

    The server stands in for the base, whatever host the base names. With the base `http://example.org/`:

        catalogue.href("http://example.org/mammals#Work")   # "/mammals"
        catalogue.at_path("mammals")                        # the Resource of that work
    """

    def __init__(self, data: EmbeddedStore, base: str) -> None:
        self.data = data
        self.store = data.store
        self.base = base_of(data, base)
        self._iris = Iris(Options(base=self.base))

    def resource(self, iri: str) -> Resource:
        """Return the resource for an IRI that is known to be valid, whether or not the store has it."""
        return Resource(self, NamedNode(iri))

    def having(self, predicate: Term, value: NamedNode | Literal | None) -> Iterator[Resource]:
        """Yield the resources that have a value for a property. None stands for any value."""
        for quad in self.store.quads_for_pattern(None, NamedNode(plain(predicate)), value):
            if isinstance(quad.subject, NamedNode):
                yield Resource(self, quad.subject)

    def of_type(self, rdf_type: Term) -> Iterator[Resource]:
        """Yield the resources of a type."""
        return self.having(RDF.type, NamedNode(plain(rdf_type)))

    def href(self, iri: str) -> str:
        """Return the address of an IRI's page.

        An IRI outside the base goes through `/-/resource`. So does an IRI whose path the site needs for
        itself, such as that of a record with the id `sparql`.
        """
        path = iri.removeprefix(self.base).removesuffix("#Work")
        if iri.startswith(self.base) and not _RESERVED_PATH.match(path):
            return "/" + quote(path, _SAFE_IN_PATH)
        return f"/-/resource?{urlencode({'iri': iri})}"

    def find(self, iri: str) -> Resource | None:
        """Return the resource whose page an IRI belongs on, or None if the store does not know the IRI.

        The IRI may be any text from a visitor. The IRI of a field leads to the work or the class of the
        field's record. A class is found even if other records only cite it.
        """
        candidates = [f"{iri}#Work", iri]
        candidates.extend(iri + fragment for fragment in _FIRST_FIELDS)
        for candidate in filter(is_iri, candidates):
            resource = self.resource(candidate)
            is_described = next(resource.quads(), None) is not None
            if is_described or any(resource.referrers()):
                return resource.link(MC.about) or resource
        return None

    def at_path(self, path: str) -> Resource | None:
        """Return the resource at a request's path, which is still escaped and lacks its first slash.

        Clients do not escape a path as marc2rdf does: `class/sudocs/A%201.1%3A` may arrive with a plain
        colon. So the path is tried as it came, then escaped as a class's IRI, then as a work's.
        """
        plain_path = without_variant(path)
        variant_mark = path.removeprefix(plain_path)
        segments = [encode(unquote(segment)) for segment in plain_path.split("/")]
        as_class = self.base + "/".join(segments)
        _, as_work = self._iris.work(unquote(plain_path))

        for iri in dict.fromkeys([self.base + path, as_class + variant_mark, as_work + variant_mark]):
            resource = self.find(iri)
            if resource:
                return resource
        return None
