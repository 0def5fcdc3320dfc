"""Class numbers, as pure functions that know nothing of MARC or RDF."""
