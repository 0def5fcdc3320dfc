"""Pages, linked data and a SPARQL endpoint over an embedded store."""
