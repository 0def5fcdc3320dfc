"""What a run adds to and removes from a graph, whether the graph is embedded or on a server.

Nothing here writes to a graph. `changes.gather` reads the whole run and returns a plan, `store/` or
`remote/` carries the plan out, and `read_back.py` then checks the result.

Before any record is read, `catalogues.py` fills in the options that were left out, from the `settings.py` that
the graph keeps in its `notes.py`. An update is then planned in four steps:

1. `incoming.py` and `rdf_records.py` put the update's records on disk, in their order.
2. `known.py` fetches, through `stored.py`, the stored records that they may concern.
3. `planner.py` goes through the incoming records, and `matching.py` says which earlier record each one
   replaces or removes.
4. `removal.py` and `shelf.py` turn the outgoing records into the triples to delete.

`docs/architecture.md` follows one night's update through these steps.
"""
