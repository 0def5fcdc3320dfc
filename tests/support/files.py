"""Archives and sheets, as bytes."""

import csv
import io
import tarfile
import zipfile

import xlsxwriter


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def tarred(**members):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, member in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(member)
            archive.addfile(header, io.BytesIO(member))
    return content.getvalue()


def as_text(table, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(table)
    return text.getvalue()


def as_workbook(*tables, corner=(0, 0)):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for table in tables:
            sheet = book.add_worksheet()
            for at, row in enumerate(table):
                sheet.write_row(corner[0] + at, corner[1], row)
    return content.getvalue()
