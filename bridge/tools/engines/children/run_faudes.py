"""Run libFAUDES on plant.gen and requirement.gen."""

import contextlib
import faulthandler
import io
import sys
import time
from pathlib import Path


def main(lifetime: str, import_path: str, function: str) -> None:
    faulthandler.dump_traceback_later(float(lifetime), exit=True)
    sys.path.extend(import_path.split("\n"))
    # It would load these if it could, to draw, and it warns that it cannot.
    sys.modules.update(dict.fromkeys(("matplotlib", "PIL", "IPython")))  # type: ignore[arg-type]
    with contextlib.redirect_stdout(io.StringIO()):
        import faudes

    plant, requirement = faudes.System("plant.gen"), faudes.System("requirement.gen")
    controllable, observable, result = (
        plant.ControllableEvents(),
        plant.ObservableEvents(),
        faudes.Generator(),
    )
    # Without names for the product's states it is quicker, and so is reading its answer.
    for generator in (plant, requirement, result):
        generator.StateNamesEnabled(False)
    started = time.perf_counter()
    getattr(faudes, function)(plant, controllable, observable, requirement, result)
    Path("seconds.txt").write_text(repr(time.perf_counter() - started), encoding="ascii")
    result.Write("supervisor.gen")


if __name__ == "__main__":
    main(*sys.argv[1:])
