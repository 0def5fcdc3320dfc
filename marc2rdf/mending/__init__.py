"""From findings back to corrected MARC.

- `mends` is the table of certain corrections, by rule. Each is a plain function from a field to its replacement.
- `sudoc_numbers` has what those mends know about SuDoc numbers.
- `drafts` holds a record while its fields are changed.
- `mender` mends and validates a batch in turns, until nothing is left to mend. `validate` stops here, and shows
  the mended fields as suggestions.
- `rewriter` goes on to write the mended records, for `fix`.
- `corrections` reads a cataloguer's own changes from a sheet. They enter a draft before the mends do.
"""
