"""A stand-in for `TCT.exe -cmdline`: its protocol and files, with PiTCT's core to do the computing."""

import os
import subprocess
import sys
import time
from pathlib import Path


def misbehave(how, work):
    print("stand-in: I am confused", flush=True)
    if how == "crash":
        os.abort()
    if how in ("hang", "greedy"):
        # As a launcher would, it has a child of its own; this one even leaves the process group.
        sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
        subprocess.Popen(sleeper, start_new_session=True)
        hoard = b"x" * 2**28 if how == "greedy" else b""
        Path(os.environ.get("STAND_IN_READY", "ready")).touch()
        time.sleep(600 + len(hoard))
    if how != "silent":
        (work / "ctct.rst").write_text("3\n" if how == "refuse" else "0\n")
    if how == "rubbish":
        (work / "SUP.DES").write_bytes(b"not an automaton")
    if how == "wrong":
        (work / "SUP.DES").write_bytes((work / "PLANT.DES").read_bytes())


def compute(work):
    from pitct.libtct import call_program

    import exporters.pitct_des
    import exporters.tct_des
    import importers.pitct_des
    import importers.tct_des

    def translate(reader, source, writer, target):
        automaton = reader.read(source).automata[0]
        writer.write_labelled(automaton, {label: int(label) for label in automaton.alphabet}, target)

    debug, minimizer, operation, first, second, result, *labels = (work / "ctct.prm").read_text().split()
    (work / "ctct.prm").unlink()
    assert debug == "0" and minimizer in "01"
    for name in (first, second):
        translate(importers.tct_des, work / f"{name}.DES", exporters.pitct_des, Path(f"{name}.DES"))
    Path("pitct.prm").write_text("\n".join([first, second, result, *labels, ""]))
    code = call_program({"21": 23, "5": 6}[operation], "pitct.prm")
    translate(importers.pitct_des, Path(f"{result}.DES"), exporters.tct_des, work / f"{result}.DES")
    (work / "ctct.rst").write_text(f"{code}\n")


if __name__ == "__main__":
    assert sys.argv[1:] == ["-cmdline"]
    # As the real one does, it goes by the file beside itself, and writes that anew.
    setting = Path(__file__).with_name("ctct.ini")
    folder = Path(setting.read_text().splitlines()[0] if setting.exists() else "USER").absolute()
    setting.write_text(f"{folder}\nCLOCK 0\n")
    if not (folder / "ctct.prm").exists():
        (folder / "ctct.rst").write_text("1\n")
    elif misbehaviour := os.environ.get("STAND_IN_MISBEHAVIOUR"):
        misbehave(misbehaviour, folder)
    else:
        compute(folder)
