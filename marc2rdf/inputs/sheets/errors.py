"""The errors of reading a sheet. To a program, both are `NotMarcError`."""

from marc2rdf.errors import NotMarcError


class SheetError(NotMarcError):
    """A file is a sheet, but its columns cannot be used. The message speaks of the sheet, and not of MARC."""


class NotSheetError(NotMarcError):
    """A source was to be read as a sheet, and is something else."""
