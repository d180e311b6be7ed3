"""Install from a built wheel and from a git URL, each outside the checkout, and run the campus there."""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = """
from importlib.resources import files
import desbridge
from desbridge import *
result = read_run("run")
assert verify(result.problem, result.solution).ok and (files(desbridge) / "py.typed").is_file()
"""


def check(source: str, place: Path) -> None:
    venv.create(place / "venv")
    programs = place / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip("--python", str(place / "venv"), "install", "-q", source)
    shutil.copy(ROOT / "examples" / "campus.toml", place)
    for arguments in ("synthesize campus.toml -o run --engine tct", "verify run", "report run"):
        command = [programs / "desbridge", *arguments.split()]
        subprocess.run(command, cwd=place, check=True, stdout=subprocess.DEVNULL)
    subprocess.run([programs / "python", "-c", LIBRARY], cwd=place, check=True)
    if (place / "run" / "report.html").read_text(encoding="utf-8").count("<svg") < 4:
        sys.exit(f"installed from {source}, the report lacks its pictures")
    print(f"installed from the {place.name}: the campus is solved and its report drawn")


def pip(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--disable-pip-version-check", *arguments], check=True)


with tempfile.TemporaryDirectory() as scratch:
    pip("wheel", "-q", "--no-deps", "-w", scratch, str(ROOT))
    check(str(next(Path(scratch).glob("*.whl"))), Path(scratch, "wheel"))
    check(f"git+{ROOT.as_uri()}", Path(scratch, "repository"))
