"""The Python API, with a module for each command.

A function here checks its arguments and joins up the packages that do the work. The command of the same
name, in `cli/`, only calls it. Users import the functions from `marc2rdf` itself, whose `__init__.py` lists
every public name.
"""
