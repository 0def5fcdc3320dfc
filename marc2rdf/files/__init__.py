"""Files that the program writes or carries, and the limits on those that it reads.

outputs   output that appears whole or not at all, and locks
suffixes  the format that a file's name implies
tables    rows as aligned text, CSV, TSV, .xlsx or JSON Lines
scratch   temporary files and databases
packaged  the ontology, shapes and queries that come with the package
limits    how large and how deep an input may be
"""
