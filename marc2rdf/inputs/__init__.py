"""From what the user names (files, folders, streams, pymarc records) to batches of records.

Start at `sources.Inputs`, which takes each input through these steps:

    paths       a folder becomes its files
    containers  a file becomes its documents: the file itself, or the members of an archive
    detection   a document's first bytes tell its form: ISO 2709, MARCXML, a sheet, Turtle...
    reading     the document is cut into records, by `marc.forms` or by `sheets`
    batches     the records are grouped, to be handed to a worker process

An input that is RDF already goes through `rdf_parsing`. Then `bibframe` makes records of a catalogue's works,
and `rdf_batches` regroups the triples that marc2rdf wrote by their records.
"""
