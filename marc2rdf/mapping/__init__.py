"""From a MARC record to its triples.

`mapper` is the way in. It hands a Bibliographic record to `works` and a Classification record to `classes`,
and those two call a module for each field:

    works      field_085, field_086
    classes    field_683, field_686, field_085 (for 765), class_notes, concept_schemes

All of them write into a `Description`. Read `description` before you add a triple, because it says where
new triples go. `field_086` and `field_683` are the easiest fields to start with.

The fields share `nodes` (the node of a field or of a number), `citations` (the numbers in a field) and
`control_subfields` ($0, $1, $5, $6, $8). `shelf` describes the SuDoc hierarchy, which belongs to no record.

The three `usual_` modules are a quicker way to the same triples for the commonest kind of record. You can
understand the mapping without them, but a new triple on a work or an 086 has to be added there too.

The mapper states facts and leaves judging to the shapes, so a faulty field still converts.
"""
