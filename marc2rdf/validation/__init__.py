"""From shapes to findings, and from findings to reports.

The SHACL shapes in `shapes/` do all the judging; no rule is decided in Python. The work goes in this order:

1. `rules` reads the shapes, and gives each rule its id, severity and messages.
2. `engines` runs the shapes over some N-Triples, and returns `results` about nodes of the graph.
3. `validator` turns the results into findings, with `locator` to find each node's record and field.
4. `report` keeps the findings, and `formats` writes them. `marking` highlights the fault on the HTML page.

MARC is validated batch by batch as it is converted. Input that is RDF already goes through `graphs` first.
"""
