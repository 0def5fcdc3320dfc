"""RDF without any knowledge of MARC's fields.

terms     terms as N-Triples text, the vocabularies, and nodes that collect statements
iris      the IRIs of works, classes and schemes
ntriples  taking lines of N-Triples apart
graph     a small index of triples in memory
records   which subjects of a graph are records
syntaxes  reading and writing Turtle, JSON-LD and the rest
jsonld    writing expanded JSON-LD; `jsonld_compact` nests it, under the keys of `jsonld_context`
limits    refusing RDF that is too deep or too large to parse safely
"""
