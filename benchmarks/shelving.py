"""The suite `shelve`: shelving a workbook, beside pandas reading the workbook and writing it again."""

import random
import sys
from datetime import date, timedelta
from pathlib import Path

import xlsxwriter

from benchmarks.measuring import MARC2RDF, CommandLine, medians, print_heading, print_row
from marc2rdf.numbers.offices import built_in_offices

_ROWS = 75_000
_STEMS = 6000
_HEADINGS = ("Barcode", "Location", "Call Number", "Volume", "Title", "Last loan", "Loans")
_WORDS = ("report", "survey", "water", "county", "federal", "annual", "hearing", "energy", "forest", "basin")
_PANDAS = (
    "import pandas, sys; pandas.read_excel(sys.argv[1], engine={engine}).to_excel(sys.argv[2], index=False)"
)


def beside_pandas(folder: Path, runs: int) -> None:
    """Print the time and memory of each way from one workbook to another."""
    workbook = write_list(folder / "list.xlsx", _ROWS)
    output = folder / "out.xlsx"
    commands: dict[str, CommandLine] = {
        "`marc2rdf shelve`": [*MARC2RDF, "shelve", workbook, "-o", output],
        "pandas": [sys.executable, "-c", _PANDAS.format(engine=None), workbook, output],
        "pandas, reading with calamine": [
            sys.executable,
            "-c",
            _PANDAS.format(engine="'calamine'"),
            workbook,
            output,
        ],
    }
    print_heading(f"{_ROWS:,} rows of {len(_HEADINGS)} columns", "time", "memory")
    for name, measurement in zip(commands, medians(list(commands.values()), runs, output), strict=True):
        print_row(name, *measurement.cells)


def write_list(path: Path, row_count: int) -> Path:
    """Write a weeding list as a library system exports it, with text, numbers and dates, and return the path."""
    chance = random.Random(1)
    offices = [symbol for symbol in built_in_offices() if "." not in symbol and " " in symbol]
    stems = [f"{chance.choice(offices)}.{chance.randint(1, 120)}:" for _ in range(_STEMS)]
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, _HEADINGS)
        for row in range(1, row_count + 1):
            cells = [
                31_234_000_000_000 + row,
                chance.choice(["Docs", "Annex", "Microforms"]),
                f"{chance.choice(stems)}{chance.choice('ABCFHMPRST')} {chance.randint(1, 99)}/{chance.randint(2, 40)}",
                chance.choice(["", "", "v.1", "v.2"]),
                " ".join(chance.choices(_WORDS, k=7)).capitalize(),
                date(2000, 1, 1) + timedelta(days=chance.randrange(9000)),
                chance.randrange(20),
            ]
            sheet.write_row(row, 0, cells)
    return path
