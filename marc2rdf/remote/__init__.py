"""Talking to other servers.

`http` sends every request, with `retries` and `failures` for the requests that go wrong. `endpoint` asks SPARQL
queries. `publishing` puts a run into a triple store: `graph` changes a named graph in one step, `staging` prepares
that step, and `triple_store` makes the single requests. `servers` holds the addresses and the credentials.
"""
