"""The wheel works without the checkout."""

import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support.needs import ROOT

# Between them, these calls need the examples, the shapes, the templates, the queries and the ontology.
SCRIPT = """
import marc2rdf

marc2rdf.export("examples", records=True)
marc2rdf.validate("examples").write("report.html")
print(marc2rdf.__file__)
print(len(marc2rdf.query("expansions", "examples")))
print(len(marc2rdf.export("model")))
"""


def test_the_wheel_carries_all_its_data(tmp_path):
    site = tmp_path / "site"
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    environment = os.environ | {"PYTHONPATH": str(site)}
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, text=True
    )

    imported_from, expansion_count, exported_count = printed.splitlines()
    assert imported_from == str(site / "marc2rdf" / "__init__.py")
    assert expansion_count == "1"
    assert exported_count == "21"
