"""The measurements in `docs/performance.md`. Run `python -m benchmarks --help`.

A suite is a function that prints a Markdown table, and `__main__.py` says which module has which suite.
`inputs.py` makes the records, `measuring.py` times commands, and `pages.py` plays the readers of a served store.
"""
