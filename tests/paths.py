"""Where the tests find their files."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
CAMPUS = EXAMPLES / "campus.toml"
DATA = ROOT / "tests" / "data"
CASES = DATA / "cases"
SUITE = ROOT / "benchmarks" / "problems" / "suite"
SCALE = ROOT / "benchmarks" / "problems" / "scale"

# Files that other people saved with their tools. They are not ours to distribute.
CORPUS = Path(os.environ.get("DESBRIDGE_CORPUS") or ROOT / "no corpus")
needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="DESBRIDGE_CORPUS names no folder of real files"
)
