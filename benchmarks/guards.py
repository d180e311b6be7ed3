"""`supervise --guards` beside Waters' compositional synthesis: `python -m benchmarks.guards`.

Both are timed as whole processes that read the same .wmod file. Only ours also writes its result.
DESBRIDGE_CORPUS names the folder with CIF's and Waters' models, and DESBRIDGE_WATERS the one with Waters'
jars; what is not named is left out. Exits 1 if a closed loop has the wrong size, or one of our runs fails.
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from math import isclose
from pathlib import Path
from statistics import median

from benchmarks.classic_models import cluster, philosophers, transfer
from benchmarks.measure import PROBLEMS, ROOT, Run, print_machine, print_table, run_command, run_module
from exporters import write_model
from importers import read_model

# As CIF's data-based synthesis reports them. It counts in floating point.
CORPUS_STATES = {
    "mri_event": 30_880,
    "cmt_v2_n3_k1": 303_488,
    "cluster_tool": 2_699_535,
    "themepark": 6_693_120,
    "production_cell": 114_602_772,
    "adas": 20_384_317_440,
    "waterway_lock": 5.873187057855187e24,
    "festo": 2.221372045006603e25,
    "bridge": 9.549398473506272e28,
}
STATES = {
    **CORPUS_STATES,
    "agvb": 11_489_280,
    "fms": 45_504,
    "cluster-6": 447_998,
    "cluster-10": 5_792_976_964,
    "philosophers-50": 13_765_255_184_676_885_125,
    "transfer-20": 379_790_104_140_308_604_728_570,
}
HEADER = ("model", "states", "guards", "our s", "MB", "Waters s", "MB", "times as fast", "right size")

_WATERS_MODELS = ("agvb", "big_bmw", "dreitueren", "koordwsp_block", "ipc_uswitch", "tline_6_block")
_JAVA = ("java", "-Dcom.sun.xml.bind.v2.bytecode.ClassTailor.noOptimize=true")
_OUR_MOST_SECONDS = 120


def is_right_size(states: int, known: float) -> bool:
    return isclose(states, known, rel_tol=1e-14) if isinstance(known, float) else states == known


def models(folder: Path) -> Iterator[Path]:
    if corpus := os.environ.get("DESBRIDGE_CORPUS"):
        yield from (Path(corpus, "cif", f"{name}.wmod") for name in (*CORPUS_STATES, "wafer_scanner_n1"))
        yield from (
            Path(corpus, "waters", f"{name}.wmod") for name in (*_WATERS_MODELS, "dining_philosophers_12")
        )
    yield write_model(read_model(PROBLEMS / "classics" / "fms.json"), folder / "fms.wmod").files[0]
    for family, size in ((cluster, 6), (cluster, 10), (cluster, 20), (philosophers, 50), (transfer, 20)):
        yield write_model(family(size), folder / f"{family.__name__}-{size}.wmod").files[0]


def peer_command(folder: Path) -> Sequence[str] | None:
    """The driver is compiled beforehand, so that no run pays for that."""
    if not (home := os.environ.get("DESBRIDGE_WATERS")):
        return None
    jars = os.pathsep.join(str(Path(home, *parts).absolute()) for parts in (["*"], ["jar", "*"]))
    subprocess.run(
        ["javac", "-cp", jars, "-d", folder, Path(__file__).with_name("WatersPeer.java")], check=True
    )
    return (*_JAVA, "-cp", f"{folder}{os.pathsep}{jars}", "WatersPeer")


def row(model: Path, own: Run, other: Run | None, peer_seconds: float) -> tuple[str, ...]:
    measured = (f"{own.seconds:.2f}", f"{own.megabytes:,.0f}")
    if own.exit_code != 0:
        return model.stem, "", "", *measured, "", "", "", "NO"
    if other is None:
        beside = ("not run", "", "")
    elif other.exit_code == 0:
        beside = (f"{other.seconds:.2f}", f"{other.megabytes:,.0f}", f"{other.seconds / own.seconds:.1f}")
    else:
        beside = (f"over {peer_seconds:g}" if other.seconds >= peer_seconds else "failed", "", "")
    states, known = own.json["reachable_states"], STATES.get(model.stem)
    verdict = "not known" if known is None else "yes" if is_right_size(states, known) else "NO"
    size = f"{states:,}" if states < 10**12 else f"{states:.6e}"
    return model.stem, size, str(len(own.json["guards"])), *measured, *beside, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", action="append", help="only this model; may be repeated")
    parser.add_argument("--peer-seconds", type=float, default=6, help="when to stop Waters; 0 leaves it out")
    arguments = parser.parse_args()
    # As an installation does, so that no run pays for compiling.
    for package in ("bridge", "exporters", "importers"):
        compileall.compile_dir(ROOT / package, quiet=1)
    print_machine()
    rows, ratios, most = [], [], arguments.peer_seconds
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        peer = peer_command(folder) if most else None
        for model in models(folder):
            if arguments.model and model.stem not in arguments.model:
                continue
            options = ("--guards", "--json", "--time-limit", _OUR_MOST_SECONDS, "-o", folder / "out.wmod")
            own = run_module("bridge", "supervise", model.absolute(), *options)
            other = run_command([*peer, str(model.absolute())], most) if peer else None
            rows.append(row(model, own, other, most))
            if other is not None and own.exit_code == other.exit_code == 0:
                ratios.append(other.seconds / own.seconds)
    print_table("The supervisor as guards, as a whole process", HEADER, rows)
    if ratios:
        print(
            f"\nBoth finish {len(ratios)} models. We are {median(ratios):.1f} times as fast at the median,",
            end=" ",
        )
        print(f"and {min(ratios):.1f} times at the least.")
    return int(any(cells[-1] == "NO" for cells in rows))


if __name__ == "__main__":
    sys.exit(main())
