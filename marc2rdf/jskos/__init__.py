"""JSKOS, the JSON form of SKOS that Cocoda and jskos-server read (https://gbv.github.io/jskos/).

JSKOS is made from the triples of a conversion, not from MARC, so the two outputs cannot disagree. `items.py`
turns the triples of one record into concepts, schemes and mappings. `lines.py` writes those of a whole run.
"""
