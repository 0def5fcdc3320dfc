"""BIBFRAME as input: each work becomes a brief MARC record, which is then mapped like any other.

signs       how a catalogue is recognised, and what the user is told when RDF has nothing to use
rdf_inputs  keeps the RDF inputs of a run, and yields the records once all inputs have been read
graph       the triples on disk, and `GraphNode`, by which the other modules walk through them
works       which works are records, and which instances and items belong to them
records     a work to its record: id, title, identifiers, year and addresses
numbers     a work's classifications to 086 and 082
"""
