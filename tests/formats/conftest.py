"""Fixtures for the tests of files and of the command line."""

import os
import shutil
import sysconfig
from pathlib import Path

import pytest

from sage_topehrhart import read_polytope


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="polytope"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(write):
    """Read text or bytes as a polytope file."""
    return lambda content, name="polytope", format=None: read_polytope(write(content, name), format)


@pytest.fixture
def peer():
    """Return the path of another program, which may lie in a passagemath wheel; skip without it."""

    def peer(name):
        wheels = Path(sysconfig.get_path("platlib"), "sage_wheels", "bin")
        return shutil.which(name, path=f"{wheels}{os.pathsep}{os.environ['PATH']}") or pytest.skip(
            f"no {name}"
        )

    return peer


@pytest.fixture
def rounds():
    """The factor for the lengths of the random tests: TOPEHRHART_FUZZ, or 1."""
    return int(os.environ.get("TOPEHRHART_FUZZ", "1"))
