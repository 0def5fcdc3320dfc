"""Spreadsheets and plain lists as input.

A librarian often has no MARC at hand, but a list of call numbers or a table of classes and captions. Each row
of such a *sheet* is turned into the MARC record that it stands for, and is then treated like any other.

    rows      a file becomes sheets of rows, through `separated` (CSV and the like) or `workbooks` (.xlsx)
    columns   the first rows show where the heading is, and which column holds what
    tables    the two together give the rows of data
    records   each row becomes a record, with the numbers that `call_numbers` finds in its cell

`pipeline/sheet_rows.py` then tells apart the rows that have one id.
`offices` reads a different kind of sheet: a library's own names for SuDoc offices.
"""
