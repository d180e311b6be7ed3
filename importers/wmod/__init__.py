"""Waters .wmod, flattened to plain automata.

The steps are `instantiate` (loops, instances, declarations), `graph` and `slots` (each automaton and
variable), and `flatten` (guards and actions).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bridge.automata import Model
from bridge.common.errors import InputError
from importers.wmod.flatten import flattened
from importers.wmod.graph import read_component
from importers.wmod.instantiate import Instantiation
from importers.wmod.slots import variable_slot

__all__ = ["read"]


def read(path: Path) -> Model:
    """The module, with those that it instantiates from the same folder."""
    with naming_the_file(path):
        module = Instantiation(path)
        components = [read_component(declaration) for declaration in module.automata]
        variables = [variable_slot(declaration) for declaration in module.variables]
        whole = module.whole
        return Model(
            tuple(whole.events.values()),
            tuple(flattened(components, variables, whole)),
            module.modules[path].get("Name", path.stem),
            tuple(whole.notes),
            tuple(module.modules),
        )


@contextmanager
def naming_the_file(path: Path) -> Iterator[None]:
    """Whatever goes wrong while a module is read becomes an error that names its file."""
    try:
        yield
    except RecursionError:
        raise InputError("constants, aliases, groups or expressions are nested too deeply", path) from None
    except InputError as error:
        if error.path is not None:
            raise
        raise InputError(error.cause, path) from None
