"""A librarian's list in shelf order, checked, and compared with other lists and catalogues.

The list never becomes a graph. Its rows are kept as they are, and only their call numbers are looked at.

    lists        reads the list, with every cell, from what `sheets` opens
    places       gives each row its place on the shelf and its office
    slips        asks the shapes what is wrong with the stems
    matches      keeps the best match for each number, from `other_lists` and `catalogues`
    table        puts these together as the result

Each step calls the code that the graph is made with, so `shelve` and the question `documents` agree.
"""
