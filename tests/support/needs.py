"""Where the project lies, and what some tests need from outside it.

A test whose program or data is missing is skipped, so that the suite runs on any machine. In CI it fails
instead, so that nothing goes untested unnoticed.
"""

import os
import shutil
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
# The virtual environment's own programs come first, even if it has not been activated. Debian has nginx in sbin.
SEARCH_PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", ""), "/usr/sbin"])


def require(present, what):
    """Skip the test, or in CI fail it, unless `present` is true. `what` names the thing that is needed."""
    if present:
        return
    if os.environ.get("CI") == "true":
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}")


def program(name):
    """Return the path of a program that the test needs."""
    path = shutil.which(name, path=SEARCH_PATH)
    require(path, f"the program {name}")
    return path


def jena():
    """Return the path of the script that starts Apache Jena, having checked what the script needs."""
    launcher = ROOT.parent / "shared" / "jena" / "run"
    require(launcher.exists(), "../shared/jena/run")
    require(Path("/usr/share/java/jena-core.jar").exists(), "Debian's libapache-jena-java")
    program("javac")
    program("unzip")
    return launcher
