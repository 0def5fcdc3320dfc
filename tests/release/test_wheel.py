import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support.needs import ROOT


def test_the_wheel_carries_all_its_data(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    script = """if True:
        import marc2rdf
        marc2rdf.export("examples", records=True)
        marc2rdf.validate("examples").write("report.html")
        print(marc2rdf.__file__, len(marc2rdf.query("expansions", "examples")), len(marc2rdf.export("model")))"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert output == f"{tmp_path / 'site' / 'marc2rdf' / '__init__.py'} 1 21\n"
