"""Changing a graph in a remote store without ever leaving it half done.

Data goes into a staging graph and is counted there. One update then copies it into place, so until that
moment the real graph is untouched. COPY, unlike MOVE, is safe to repeat when its answer is lost.
Oxigraph alone is known to make a PUT one transaction, and so is spared the copy.
"""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from marc2rdf.errors import ServerError
from marc2rdf.remote.endpoint import Endpoint
from marc2rdf.remote.http import Client, RefusedError
from marc2rdf.remote.servers import Server
from marc2rdf.updates.replacement import owned_by

# Small enough for the default limits of servers and proxies, and to repeat cheaply.
_PIECE_BYTES = 4_000_000
# Virtuoso keeps its estimate of a graph's size until it restarts, and after a load plans joins that take
# hours. The queries here are written in a good order already.
_PREAMBLES = {"virtuoso": 'DEFINE sql:select-option "order" '}
# Without this, Virtuoso commits row by row, and a crash in mid-COPY leaves part of the graph.
_TRANSACTIONS = {"virtuoso": "DEFINE sql:log-enable 1 "}


class RemoteGraph:
    """One named graph in a remote store."""

    def __init__(self, client: Client, server: Server, iri: str) -> None:
        self._client, self._server, self.iri = client, server, iri
        self._preamble = _PREAMBLES.get(server.kind, "")
        self._transaction = _TRANSACTIONS.get(server.kind, "")
        self._store = Endpoint(client, server.query_url, preamble=self._preamble)
        self.endpoint = Endpoint(client, server.query_url, iri, self._preamble)
        """For asking this graph alone."""
        self.state = f"The graph <{iri}> is unchanged."
        """What can be said of the graph if the run stops now."""
        self.leftovers: list[str] = []
        """The staging graphs that could not be dropped."""
        self._keep_staging = False

    def count(self, graph: str | None = None) -> int:
        """Count the triples of this graph or another."""
        return self._store.count(_all_in(graph or self.iri))

    def check_access(self) -> None:
        """Find a wrong URL or password before the input is read, with an update that changes nothing."""
        self._update(f"DROP SILENT GRAPH <{_staging_name()}>")

    def replace(
        self, triples: IO[bytes], count: int, progress: Callable[[int], None] = lambda _: None
    ) -> int:
        """Make these N-Triples the whole graph, and give the number that it has."""
        if self._server.kind == "oxigraph":
            with self._deciding():
                self._send("PUT", self.iri, _Body(triples, progress))
            return self._verified(self.count(), count)
        with self._staging() as arriving:
            self._upload(arriving, triples, count, progress)
            with self._deciding():
                self._update(f"{self._transaction}COPY <{arriving}> TO <{self.iri}>")
            return self._verified(self.count(), count)

    def update(
        self, triples: IO[bytes], count: int, owners: list[str], progress: Callable[[int], None]
    ) -> int:
        """Remove all that some records own, add these N-Triples, and give the number that the graph has."""
        with self._staging() as arriving, self._staging() as leaving:
            self._upload(arriving, triples, count, progress)
            # What must go is gathered beforehand too. The last step is then short and needs no join,
            # which a store might plan badly.
            for pattern in owned_by(owners):
                self._update(
                    f"INSERT {{ {_all_in(leaving)} }} WHERE {{ GRAPH <{self.iri}> {{ {pattern} }} }}"
                )
            steps = [f"DELETE {{ {_all_in(self.iri)} }} WHERE {{ {_all_in(leaving)} }}"] if owners else []
            steps += [f"ADD <{arriving}> TO <{self.iri}>"] if count else []
            if steps:
                with self._deciding():
                    self._update(self._transaction + " ;\n".join(steps))
            missing = self._store.count(f"{_all_in(arriving)} FILTER NOT EXISTS {{ {_all_in(self.iri)} }}")
            self._verified(count - missing, count)
            return self.count()

    @contextmanager
    def _staging(self) -> Iterator[str]:
        staging = _staging_name()
        try:
            yield staging
        finally:
            self._drop(staging)

    def _upload(self, graph: str, triples: IO[bytes], count: int, progress: Callable[[int], None]) -> None:
        sent = 0
        for piece in _pieces(triples):
            self._send("POST" if sent else "PUT", graph, piece)
            sent += len(piece)
            progress(sent)
        if (arrived := self.count(graph)) < count:
            raise ServerError(f"the server kept only {arrived:,} of the {count:,} triples that it accepted")

    def _send(self, method: str, graph: str, body: "bytes | _Body") -> None:
        # N-Triples is Turtle, and more stores know it by that name. With the length stated, a server
        # can tell a body that was cut off from a whole one.
        headers = {"Content-Type": "text/turtle", "Content-Length": str(len(body))}
        self._client.request(
            method, self._server.graph_store_url, {"graph": graph}, content=body, headers=headers
        )

    @contextmanager
    def _deciding(self) -> Iterator[None]:
        """Keep track of the graph's state around the one request that changes it."""
        unchanged = self.state
        self._keep_staging = True
        self.state = (
            f"The graph <{self.iri}> is whole, but the last request went unanswered: it is either "
            "unchanged or completely changed. Run the command again."
        )
        try:
            yield
        except RefusedError:
            self._keep_staging, self.state = False, unchanged
            raise
        self._keep_staging, self.state = False, f"The graph <{self.iri}> has been changed."

    def _verified(self, found: int, expected: int) -> int:
        if found < expected:
            raise ServerError(f"only {found:,} of the {expected:,} triples are in the graph")
        return found

    def _drop(self, staging: str) -> None:
        self.leftovers.append(staging)
        if not self._keep_staging:  # An unanswered update may still be reading it.
            with suppress(ServerError):
                self._update(f"DROP SILENT GRAPH <{staging}>")
                self.leftovers.pop()

    def _update(self, update: str) -> None:
        self._client.request("POST", self._server.update_url, data={"update": self._preamble + update})


class _Body:
    """A file as the body of a request, which starts again if the request is repeated."""

    def __init__(self, file: IO[bytes], progress: Callable[[int], None]) -> None:
        self._file, self._progress = file, progress

    def __len__(self) -> int:
        return self._file.seek(0, os.SEEK_END)

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        while piece := self._file.read(_PIECE_BYTES):
            yield piece
            self._progress(self._file.tell())


def _all_in(graph: str) -> str:
    return f"GRAPH <{graph}> {{ ?s ?p ?o }}"


def _staging_name() -> str:
    return f"urn:marc2rdf:staging:{secrets.token_hex(8)}"


def _pieces(triples: IO[bytes]) -> Iterator[bytes]:
    """Cut N-Triples into requests. A blank node's label holds for one request, so those lines go together."""
    triples.seek(0)
    if blank := b"".join(line for line in triples if _has_blank_node(line)):
        yield blank
    triples.seek(0)
    while lines := triples.readlines(_PIECE_BYTES):
        if piece := b"".join([line for line in lines if not _has_blank_node(line)] if blank else lines):
            yield piece


def _has_blank_node(line: bytes) -> bool:
    return b"_:" in line and (line.startswith(b"_:") or line.split(b" ", 2)[2].startswith(b"_:"))
