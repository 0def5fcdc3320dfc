"""Class numbers, as pure functions that know nothing of MARC records or RDF.

any scheme    notation          a number or a span, and its one written form
              schemes           schemes, editions and languages
Dewey         dewey             adding digits to a base, and the hierarchy
              steps             cutting a built number into parts, where its steps are known
              parts             the same, where only its components are known
              building_rules    the ways in which a component can show in a number
SuDoc         sudoc             the parts of a number, and shelf order
              years             whether 950 is a year or a number in a series
              agencies          the names of agencies
              offices           the names of offices, and finding a body by its name
"""
