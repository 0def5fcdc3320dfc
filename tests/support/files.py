"""Archives and spreadsheets for tests, made in memory. A table is a list of rows, and a row a list of cells."""

import csv
import io
import tarfile
import zipfile

import xlsxwriter


def zipped(**members):
    """Return the bytes of a zip archive, in which each keyword names a file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(**members):
    """Return the bytes of an uncompressed tar archive, in which each keyword names a file."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))
    return buffer.getvalue()


def as_text(table, separator=","):
    """Return a table as the text of a CSV file."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(table)
    return buffer.getvalue()


def as_workbook(*tables, corner=(0, 0)):
    """Return the bytes of an Excel workbook with a sheet for each table, starting at the cell `corner`."""
    first_row, first_column = corner
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        for table in tables:
            sheet = workbook.add_worksheet()
            for row_number, row in enumerate(table, first_row):
                sheet.write_row(row_number, first_column, row)
    return buffer.getvalue()
