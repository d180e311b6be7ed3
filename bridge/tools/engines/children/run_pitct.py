"""Run one operation of TCT's C core, by its number, on a parameter file."""

import faulthandler
import sys
import time

_ERRORS = {-1: "cannot open the parameter file", -2: "out of memory", -3: "cannot read the parameter file"}


def main(lifetime: str, import_path: str, package: str, operation: str, parameters: str) -> None:
    faulthandler.dump_traceback_later(float(lifetime), exit=True)
    # The extension module alone loads in a millisecond; the package around it takes a hundred.
    sys.path.append(package)
    try:
        call_program = __import__("libtct").call_program
    except ImportError:
        # A Windows wheel may rely on its package to find the libraries that it bundles.
        sys.path[-1:] = import_path.split("\n")
        call_program = __import__("pitct.libtct").libtct.call_program
    started = time.perf_counter()
    code = call_program(int(operation), parameters)
    seconds = time.perf_counter() - started
    if code:
        sys.exit(f"TCT returned {code}: {_ERRORS.get(code, 'an unknown error')}")
    with open("seconds.txt", "w", encoding="ascii") as file:  # noqa: PTH123 (pathlib is slow to import)
        file.write(repr(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
