"""Run the programs of the sumo extra."""

import importlib.util
import subprocess
from pathlib import Path

import pytest

# Not imported, because that would point pyproj at SUMO's data.
_PACKAGE = importlib.util.find_spec("sumo")
HOME = _PACKAGE and Path(_PACKAGE.origin).parent
needs_sumo = pytest.mark.skipif(not HOME, reason="needs the sumo extra")


def run(program, folder, *arguments):
    command = [HOME / "bin" / program, "--xml-validation=never", *arguments]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
