import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support.needs import EXAMPLES, ROOT


def test_the_wheel_carries_the_ontology_the_shapes_the_queries_and_the_templates(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    script = f"""if True:
        import marc2rdf
        marc2rdf.validate({str(EXAMPLES)!r}).write("report.html")
        print(marc2rdf.__file__, len(marc2rdf.query("expansions", {str(EXAMPLES)!r})), len(marc2rdf.export("model")))"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert output == f"{tmp_path / 'site' / 'marc2rdf' / '__init__.py'} 1 21\n"
