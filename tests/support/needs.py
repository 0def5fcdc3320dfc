"""What some tests need from outside the project."""

import os
import shutil
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
SEARCH_PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])


def require(present, what):
    """Skip for want of something, except in CI, where nothing may be missing."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def program(name):
    found = shutil.which(name, path=SEARCH_PATH)
    require(found, f"the program {name}")
    return found


def jena():
    launcher = ROOT.parent / "shared" / "jena" / "run"
    require(launcher.exists(), "../shared/jena/run")
    require(Path("/usr/share/java/jena-core.jar").exists(), "Debian's libapache-jena-java")
    for name in ("javac", "unzip"):
        program(name)
    return launcher
