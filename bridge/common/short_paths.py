"""The public import paths, which leave out the folder that a package is grouped in.

For example, `bridge.verify` is the very same module as `bridge.checkers.verify`. Programs use the short path,
so the folders can be regrouped without breaking them.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_PACKAGES_BY_GROUP = {
    "common": ("errors", "files", "notebook"),
    "problem": ("alphabet", "components", "results"),
    "search": ("synthesis", "impossibility"),
    "checkers": ("verify", "proof"),
    "tools": ("engines", "handoff", "crosscheck", "supervise", "comparison"),
    "output": ("archive", "report", "simulate", "controller", "opacity"),
}
GROUP_OF = {package: group for group, packages in _PACKAGES_BY_GROUP.items() for package in packages}


def _full_path(name: str) -> str | None:
    root, _, rest = name.partition(".")
    group = GROUP_OF.get(rest.partition(".")[0]) if root == "bridge" else None
    return group and f"bridge.{group}.{rest}"


class _ShortPaths:
    """A finder and loader for Python's import system."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        full = _full_path(name)
        if full is None or find_spec(full) is None:
            return None
        return ModuleSpec(name, self, loader_state=full)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def install() -> None:
    # It goes first, or Python would load a second copy of a submodule under the short path.
    sys.meta_path.insert(0, _ShortPaths())
