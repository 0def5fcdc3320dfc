"""A program written against format 1's release. It is never edited, and runs with every later one."""

import io
import subprocess
import sys
from pathlib import Path

import marc2rdf

RECORDS = Path(__file__).with_name("records.txt")
BASE = "https://library.example/"
options = marc2rdf.Options(base=BASE, default_source="sudocs")


class Rules(marc2rdf.Listener):
    def __init__(self):
        self.heard = []

    def on_finding(self, finding):
        self.heard.append(finding.rule)


listener = Rules()
summary = marc2rdf.convert(RECORDS, "all.nt.gz", options=options, listener=listener)
print(summary.complete, summary.records, summary.converted, sorted(summary.fields.items()), listener.heard)
print(len(marc2rdf.to_graph(RECORDS, options=options, listener=Rules())) == summary.triples)

report = marc2rdf.validate(b"001 1\n086 ##$aA 1.1:", strict=True)
print(bool(report), report.passed, [(each.place, each.rule, each.field) for each in report.findings()])
report.write(table := io.BytesIO(), "csv")
print(table.getvalue().decode("utf-8-sig").split(",")[:7])

marc2rdf.load(RECORDS, "store", options=options, listener=Rules())
update = marc2rdf.load(b"001 forest-guide\n086 0#$aZ 9:", "store", update=True, options=options)
print(update.replaced, update.removed)
answer = marc2rdf.query("documents", store="store", parameters={"agency": "Z"})
print(len(answer), answer.boolean, answer.columns[:3], [row["record"] for row in answer])
print(bool(marc2rdf.query(f"ASK {{ <{BASE}forest-guide#Work> ?p ?o }}", store="store")))
print(list(marc2rdf.query(marc2rdf.questions()["documents-by-agency"].sparql(), store="store")))

marc2rdf.describe(store="store", output="void.ttl", dataset=marc2rdf.Dataset(title="All"), options=options)
print("All" in Path("void.ttl").read_text("utf-8"), [path.name for path in marc2rdf.export("model")][:2])
print(marc2rdf.Server.at("http://localhost:7878", "oxigraph").update_url)
try:
    marc2rdf.query("no-such-question", store="store")
except marc2rdf.Marc2RdfError as error:
    print(type(error).__name__)

for command in (
    "query expansions --store store -f csv",
    "validate all.nt.gz -q -f jsonl",
    "convert none.mrc",
):
    done = subprocess.run(
        [sys.executable, "-m", "marc2rdf", *command.split()], capture_output=True, text=True
    )
    print(done.returncode, done.stdout.splitlines()[:2])
