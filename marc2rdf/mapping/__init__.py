"""From a record to its triples: a module for each field, and what the fields share.

The mapper states facts and leaves judging to the shapes, so a faulty field still converts.
"""
