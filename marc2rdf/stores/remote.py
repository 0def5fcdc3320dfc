"""Changing a graph in a remote store without ever leaving it half done.

Data goes into a staging graph and is counted there. One update then copies it into place, so until that
moment the real graph is untouched. COPY, unlike MOVE, is safe to repeat when its answer is lost.
"""

import io
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from marc2rdf.errors import ServerError
from marc2rdf.rdf.terms import MC
from marc2rdf.stores.endpoint import Endpoint
from marc2rdf.stores.http import Client, RefusedError
from marc2rdf.stores.replacement import removal
from marc2rdf.stores.servers import Server

# Small enough for the default limits of servers and proxies, and to repeat cheaply.
_PIECE_BYTES = 4_000_000


class RemoteGraph:
    """One named graph in a remote store."""

    def __init__(self, client: Client, server: Server, iri: str) -> None:
        self._client, self._server, self.iri = client, server, iri
        self._store = Endpoint(client, server.query_url)
        self.endpoint = Endpoint(client, server.query_url, iri)
        """For asking this graph alone."""
        self.state = f"The graph <{iri}> is unchanged."
        """What can be said of the graph if the run stops now."""
        self.leftovers: list[str] = []
        """The staging graphs that could not be dropped."""
        self._keep_staging = False

    def count(self, graph: str | None = None) -> int:
        """Count the triples of this graph or another."""
        return self._store.count(f"GRAPH <{graph or self.iri}> {{ ?s ?p ?o }}")

    def check_access(self) -> None:
        """Find a wrong URL or password before the input is read, with an update that changes nothing."""
        self._update(f"DROP SILENT GRAPH <{_staging_name()}>")

    def replace(self, triples: IO[bytes], count: int, progress: Callable[[int], None] = lambda _: None) -> int:
        """Make these N-Triples the whole graph, and give the number that it has."""
        with self._staged(triples, count, progress) as staging:
            self._commit(f"COPY <{staging}> TO <{self.iri}>")
            return self._verified(self.count(), count)

    def update(self, triples: IO[bytes], count: int, owners: list[str], progress: Callable[[int], None]) -> int:
        """Remove all that some records own, add these N-Triples, and give the number that the graph has."""
        # As a graph, the list can be longer than any server allows in the text of an update.
        listed = io.BytesIO("".join(f"<{owner}> {MC.about} <{owner}> .\n" for owner in owners).encode())
        with self._staged(triples, count, progress) as staging, self._staged(listed, len(owners)) as leaving:
            steps = [removal(f"GRAPH <{leaving}> {{ ?owner {MC.about} ?self }}", self.iri)] if owners else []
            steps += [f"ADD <{staging}> TO <{self.iri}>"] if count else []
            if steps:
                self._commit(" ;\n".join(steps))
            both = f"GRAPH <{staging}> {{ ?s ?p ?o }} GRAPH <{self.iri}> {{ ?s ?p ?o }}"
            self._verified(self._store.count(both) if count else 0, count)
            return self.count()

    @contextmanager
    def _staged(self, triples: IO[bytes], count: int, progress: Callable[[int], None] = lambda _: None) -> Iterator[str]:
        staging = _staging_name()
        try:
            sent = 0
            for piece in _pieces(triples):
                # N-Triples is Turtle, and more stores know it by that name.
                self._client.request(
                    "POST" if sent else "PUT",
                    self._server.graph_store_url,
                    {"graph": staging},
                    content=piece,
                    headers={"Content-Type": "text/turtle"},
                )
                sent += len(piece)
                progress(sent)
            arrived = self.count(staging) if count else 0
            if arrived < count:
                raise ServerError(f"the server kept only {arrived:,} of the {count:,} triples that it accepted")
            yield staging
        finally:
            if count:
                self._drop(staging)

    def _commit(self, update: str) -> None:
        unchanged = self.state
        self._keep_staging = True
        self.state = (
            f"The graph <{self.iri}> is either as it was or wholly changed, since the last step went unanswered. "
            "Run the command again."
        )
        try:
            self._update(update)
        except RefusedError:
            self._keep_staging, self.state = False, unchanged
            raise
        self._keep_staging, self.state = False, f"The graph <{self.iri}> has been changed."

    def _verified(self, found: int, expected: int) -> int:
        if found < expected:
            raise ServerError(f"only {found:,} of the {expected:,} triples are in the graph")
        return found

    def _drop(self, staging: str) -> None:
        try:
            # An unanswered update may still be reading it.
            if not self._keep_staging:
                return self._update(f"DROP SILENT GRAPH <{staging}>")
        except ServerError:
            pass
        self.leftovers.append(staging)

    def _update(self, update: str) -> None:
        self._client.request("POST", self._server.update_url, data={"update": update})


def _staging_name() -> str:
    return f"urn:marc2rdf:staging:{secrets.token_hex(8)}"


def _pieces(triples: IO[bytes]) -> Iterator[bytes]:
    """Cut N-Triples into requests. A blank node's label holds for one request, so those lines go together."""
    triples.seek(0)
    if blank := b"".join(filter(_has_blank_node, triples)):
        yield blank
    triples.seek(0)
    while lines := triples.readlines(_PIECE_BYTES):
        if piece := b"".join([line for line in lines if not _has_blank_node(line)] if blank else lines):
            yield piece


def _has_blank_node(line: bytes) -> bool:
    return b"_:" in line and (line.startswith(b"_:") or line.split(b" ", 2)[2].startswith(b"_:"))
