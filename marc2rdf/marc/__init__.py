"""From bytes to MARC records, and from records back to bytes.

This package knows MARC, and nothing of RDF or of where the bytes come from. Start with `record.py`,
which is what the rest of marc2rdf sees, and then read `forms/__init__.py`.

Reading:
    record          `Record` and `Field`, the same whatever form a record came in
    forms/          a reader for each form: ISO 2709, MARCXML, MarcEdit text, JSON and others
    pymarc_records  records that a program hands over as pymarc objects
    encodings       which encoding a record is really in
    marc8           the MARC-8 decoder and encoder
    characters      which characters are cleaned away
    faults          what can go wrong, with the messages
    links           the subfields $6 and $8

Writing, which only `fix` needs:
    verbatim        a record that also keeps its fields as they were written
    writing         such a record as ISO 2709, MARCXML or MarcEdit text
    splicing        replacing some fields and leaving the others untouched
"""
