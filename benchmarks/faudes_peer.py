"""libFAUDES alone on a model: `python -m benchmarks.faudes_peer FOLDER SECONDS`. Prints JSON.

FOLDER holds plant_*.gen and requirement_*.gen. This does what a libFAUDES user would: compose the plants,
compose the requirements, and call SupCon. The result is neither minimized nor written.
"""

import contextlib
import faulthandler
import io
import json
import sys
from pathlib import Path
from typing import Any


def main(folder: str, seconds: str) -> None:
    # A signal would have to wait for the library's call to return.
    faulthandler.dump_traceback_later(float(seconds), exit=True)
    # It would load these if it could, to draw.
    sys.modules.update(dict.fromkeys(("matplotlib", "PIL", "IPython")))  # type: ignore[arg-type]
    with contextlib.redirect_stdout(io.StringIO()):
        import faudes

    controllable = faudes.EventSet()

    def unnamed(generator: Any) -> Any:
        """Without names for a product's states it is quicker."""
        generator.StateNamesEnabled(False)
        return generator

    def composed(role: str) -> Any:
        whole = None
        for path in sorted(Path(folder).glob(f"{role}_*.gen")):
            controllable.InsertSet(faudes.System(str(path)).ControllableEvents())
            part = unnamed(faudes.Generator(str(path)))
            if whole is None:
                whole = part
            else:
                earlier, whole = whole, unnamed(faudes.Generator())
                faudes.Parallel(earlier, part, whole)
        return whole

    plant, requirement, supervisor = composed("plant"), composed("requirement"), unnamed(faudes.Generator())
    faudes.InvProject(requirement, plant.Alphabet())
    faudes.SupCon(plant, controllable, requirement, supervisor)
    print(json.dumps({"states": supervisor.Size(), "transitions": supervisor.TransRelSize()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
