"""Pages, linked data and a SPARQL endpoint over an embedded store.

A request travels through the package in this order:

1. `app` matches the address to a function in `routes`.
2. The route takes the current state of the store from `site`, and chooses a format with `negotiation`.
3. For the page of a record, `catalogue` finds the `resources.Resource` at the address, and a module in
   `views` gathers what the page shows. A template in `marc2rdf/templates` then writes the HTML.
4. A SPARQL query runs in another process, which `sandbox` can stop.

Pages follow triples directly instead of running SPARQL, so that a page costs as little in a large store as
in a small store. Where a page shows what a named question answers, `tests/web/test_agreement.py` compares
the two.
"""
