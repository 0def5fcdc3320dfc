"""A program written against version 1.1. It is never edited, and runs with every later release."""

import io
import subprocess
import sys
from pathlib import Path

import marc2rdf

RECORDS = Path(__file__).parents[1] / "format-1" / "records.txt"
FAULTY = b"001 1\n086 ##$aVA 1.20/2:SE 9.\n"
options = marc2rdf.Options(base="https://library.example/", all_dewey=True)
quiet = marc2rdf.Listener()

mending = marc2rdf.fix(
    FAULTY, mended := io.BytesIO(), format="marcedit", log="changes.csv", only_changed=True
)
print(mending.complete, mended.getvalue().decode().splitlines()[-2].strip())
report = marc2rdf.validate(FAULTY)
print(len(report), report.to_dict()["rule"], report[0]["suggestion"])

print(sorted(["A 13.28:F 6", "A 2.1:", "A 13.2:T 71"], key=marc2rdf.shelf_key))
print(marc2rdf.shelf_key("I 19.3:950") < marc2rdf.shelf_key("I 19.3:950", numbered=True))

summary = marc2rdf.load(RECORDS, "store", options=options)
print(summary.converted, dict(summary.passed_over), summary.warnings)
answer = marc2rdf.query("documents", store="store", parameters={"office": "Forest Service", "to": "A 13.2:"})
print(answer.columns[:7], answer.to_dict()["number"], answer.notes)
print(marc2rdf.query("documents-by-office", store="store")[0])
print(marc2rdf.query("number-parts", store="store", parameters={"number": "599.0994"}).to_dict()["digits"])

marc2rdf.convert(RECORDS, concepts := io.BytesIO(), format="jskos-mappings", options=options, listener=quiet)
print(len(concepts.getvalue().splitlines()))
print(sorted(path.name for path in marc2rdf.export("examples", records=True)))
try:
    marc2rdf.harvest("no address", "replies", store="store")
except marc2rdf.OptionError as error:
    print(type(error).__name__)

Path("offices.csv").write_text("A 13,Our own name\n")
for command in (
    "query documents-by-office examples --offices offices.csv -f csv -q",
    "fix examples -o mended.mrc -q",
    "load examples --store store --update --all-dewey --base https://library.example/ -q",
):
    done = subprocess.run(
        [sys.executable, "-m", "marc2rdf", *command.split()], capture_output=True, text=True
    )
    print(done.returncode, done.stdout.splitlines()[:2])
