"""A module for each command, which declares the command's options, calls the API and prints the result.

To add a command, first write its function in `api/`. Then copy `load.py`, the smallest module here, and list
the new command in `cli/group.py`. Every command follows the same pattern:

- Its docstring is its `--help`, and ends with an example, which `tests/cli/test_help.py` runs. A line that
  holds only a backslash and a b stops Click from rewrapping the paragraph after it.
- `@reads_records()` comes last among the decorators. It adds the FILE arguments and the common options, and
  hands them over as `sources`, `options` and `console`.
- An option is named like the API's parameter. The function names only the options that it looks at, and
  passes the rest on as `**arguments`.
- It returns the exit status: 0, or 1 if input was lost. For a failure it lets a `Marc2RdfError` rise.

Finally run `python -m tests.release.refresh`, which pins the new flags.
"""
