"""The record that is made from a row."""

from marc2rdf.marc.record import Record


class RowRecord(Record):
    """A record that also stands for the cells of its row which give no field, such as a volume or a barcode."""

    __slots__ = ("file", "row_digest")

    def __init__(self, leader: str) -> None:
        super().__init__(leader)
        self.file = ""
        """The name of the whole file, which is the same for all the sheets of a workbook."""
        self.row_digest = ""
        """A short hash of all the row's cells."""
