"""A graph back to MARC: a brief record for each work or class. It is the mapping, run backwards.

reading   fetching the works and classes of a store or an endpoint, a few at a time
leaders   the leaders, which mark a record as brief
fields    what works and classes share: the fields kept in `mc:marc`, and the subfields of a number
works     a work's id, title, identifiers and Dewey numbers
dates     a work's 008, and what else keeps its SuDoc numbers in their place on the shelf
classes   a class's 084 and 153
"""
