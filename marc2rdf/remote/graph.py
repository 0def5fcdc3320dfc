"""Changing a graph in a remote store without ever leaving it half done.

Data goes into a staging graph and is counted there. One update then copies it into place, so until that
moment the real graph is untouched. The staging graph outlives that update, which is so safe to repeat when its
answer is lost. Oxigraph alone is known to make a PUT one transaction, and so is spared the copy.
"""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, TypeAlias

from marc2rdf.errors import ServerError
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.remote.endpoint import Endpoint
from marc2rdf.remote.http import Client, RefusedError
from marc2rdf.remote.servers import Server
from marc2rdf.updates.changes import Changes
from marc2rdf.updates.lookups import in_groups
from marc2rdf.updates.read_back import ReadBackCheck

Progress: TypeAlias = Callable[[int], None]
# Small enough for the default limits of servers and proxies, and to repeat cheaply.
_PIECE_BYTES = 4_000_000
# Virtuoso keeps its estimate of a graph's size until it restarts, and after a load plans joins that take
# hours. The queries here are written in a good order already.
_PREAMBLES = {"virtuoso": 'DEFINE sql:select-option "order" '}
# Without this, Virtuoso commits row by row, and a crash in mid-COPY leaves part of the graph.
_TRANSACTIONS = {"virtuoso": "DEFINE sql:log-enable 1 "}
# How long an interruption waits for a request that would otherwise go on using a staging graph.
_STAGING_PATIENCE_SECONDS, _DECIDING_PATIENCE_SECONDS = 5, 30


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
        self._under_way = 0

    def count(self, graph: str | None = None) -> int:
        """Count the triples of this graph or another."""
        return self._store.count(_all_in(graph or self.iri))

    def check_access(self) -> None:
        """Find a wrong URL or password before the input is read, with an update of a staging graph."""
        with self._staging() as probe:
            self._update(f"INSERT DATA {{ GRAPH <{probe}> {{ <{probe}> <{probe}> <{probe}> }} }}")
            if self.count(probe) != 1:
                raise ServerError(
                    f"{self._server.update_url}: an update was accepted, but does not show at "
                    f"{self._server.query_url}; one of them may be a sign-in page, or belong to another store"
                )

    def replace(self, triples: IO[bytes], proof: ReadBackCheck, progress: Progress = lambda *_: None) -> int:
        """Make these N-Triples the whole graph, and give the number that it has."""
        if self._server.kind == "oxigraph":
            with self._deciding():
                self._send("PUT", self.iri, _FileContent(triples, progress))
        else:
            with self._staging() as arriving:
                self._upload(arriving, triples, proof.count, progress)
                self._decide(self._copying(arriving, replaces=True))
        return self._proved(proof, before=0)

    def update(self, changes: Changes, proof: ReadBackCheck, progress: Progress) -> int:
        """Remove and add triples in one step, and give the number that the graph has."""
        before, removal = self.count(), changes.removal
        proof.expect_rest(self.endpoint, removal)
        with self._staging() as arriving, self._staging() as leaving:
            self._upload(arriving, changes.triples, proof.count, progress)
            # What must go is gathered beforehand too. The last step is then short and needs no join,
            # which a store might plan badly.
            for pattern in removal.patterns():
                self._update(
                    f"INSERT {{ {_all_in(leaving)} }} WHERE {{ GRAPH <{self.iri}> {{ {pattern} }} }}"
                )
            for triples in in_groups(removal.triples):
                self._update(f"INSERT DATA {{ GRAPH <{leaving}> {{ {' '.join(triples)} }} }}")
            steps = [f"DELETE {{ {_all_in(self.iri)} }} WHERE {{ {_all_in(leaving)} }}"] if removal else []
            steps += self._copying(arriving, replaces=False) if proof.count else []
            if steps:
                self._decide(steps)
        return self._proved(proof, before)

    def _copying(self, staging: str, replaces: bool) -> list[str]:
        if self._server.kind == "virtuoso":
            return [f"{'COPY' if replaces else 'ADD'} <{staging}> TO <{self.iri}>"]
        # On Jena's TDB2, COPY and ADD lose triples.
        insertion = f"INSERT {{ {_all_in(self.iri)} }} WHERE {{ {_all_in(staging)} }}"
        return [f"DROP SILENT GRAPH <{self.iri}>", insertion] if replaces else [insertion]

    def _decide(self, steps: list[str]) -> None:
        def request() -> None:
            with self._deciding():
                self._post(self._transaction + " ;\n".join(steps))

        interruptible(request, _DECIDING_PATIENCE_SECONDS)

    def _proved(self, proof: ReadBackCheck, before: int) -> int:
        self.state = (
            f"The server accepted the change to <{self.iri}>, which is not confirmed. Run the command again."
        )
        difference, after = proof.difference(self.endpoint), self.count()
        if difference := difference or proof.difference_in_size(before, after):
            raise ServerError(f"the graph is not what was sent: {difference}")
        self.state = f"The graph <{self.iri}> has been changed."
        return after

    @contextmanager
    def _staging(self) -> Iterator[str]:
        staging = _staging_name()
        try:
            yield staging
        finally:
            self._drop(staging)

    def _upload(self, graph: str, triples: IO[bytes], count: int, progress: Progress) -> None:
        sent = 0
        for piece in _pieces(triples):
            self._stage(partial(self._send, "POST" if sent else "PUT", graph, piece))
            sent += len(piece)
            progress(sent)
        if (arrived := self.count(graph)) < count:
            raise ServerError(f"the server kept only {arrived:,} of the {count:,} triples that it accepted")

    def _send(self, method: str, graph: str, body: "bytes | _FileContent") -> None:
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

    def _drop(self, staging: str) -> None:
        self.leftovers.append(staging)
        may_fill_again = self._under_way > 0
        if not self._keep_staging:  # An unanswered update may still be reading it.
            with suppress(ServerError):
                self._update(f"DROP SILENT GRAPH <{staging}>")
                if not (may_fill_again or self.count(staging)):
                    self.leftovers.pop()

    def _update(self, update: str) -> None:
        self._stage(partial(self._post, update))

    def _stage(self, request: Callable[[], None]) -> None:
        """Write to a staging graph. The request counts as under way even once an interruption abandons it."""

        def counted() -> None:
            self._under_way += 1
            try:
                request()
            finally:
                self._under_way -= 1

        interruptible(counted, _STAGING_PATIENCE_SECONDS)

    def _post(self, update: str) -> None:
        self._client.request("POST", self._server.update_url, data={"update": self._preamble + update})


class _FileContent:
    """A file as the body of a request, which starts again if the request is repeated."""

    def __init__(self, file: IO[bytes], progress: Progress) -> None:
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
