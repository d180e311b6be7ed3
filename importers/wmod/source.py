"""The elements of a module file, and the place that a refusal names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from bridge.common.errors import InputError
from importers.safe_xml import Element, place_of

IDENTIFIERS = ("SimpleIdentifier", "IndexedIdentifier", "QualifiedIdentifier")


@dataclass(frozen=True)
class Origin:
    path: Path
    element: Element

    def refusal(self, cause: str) -> InputError:
        return InputError(cause, self.path, place_of(self.element))


def _name_in(tag: object) -> str:
    """Empty for what does not affect behaviour."""
    name = str(tag).rpartition("}")[2]
    return "" if name.endswith("Geometry") or name in ("Comment", "AttributeMap") else name


_meaningful_name: Callable[[object], str] = lru_cache(maxsize=256)(_name_in)


def tag_of(element: Element) -> str:
    return _meaningful_name(element.tag)


def content(element: Element) -> list[Element]:
    """The children, without drawings and comments."""
    return [child for _, child in tagged(element)]


def tagged(element: Element) -> list[tuple[str, Element]]:
    """The same, each with its tag. A slice is lxml's quickest way to them."""
    return [(tag, child) for child in element[:] if (tag := _meaningful_name(child.tag))]


def misplaced(element: Element, path: Path) -> InputError:
    parent = element.getparent()
    where = "here" if parent is None else f"in <{tag_of(parent)}>"
    return Origin(path, element).refusal(f"<{tag_of(element)}> {where} is not supported")


def sections(element: Element, path: Path, *names: str) -> dict[str, list[Element]]:
    """What the children with those names hold. Any other child is refused, so that none is dropped."""
    found: dict[str, list[Element]] = {name: [] for name in names}
    for tag, child in tagged(element):
        if tag not in found:
            raise misplaced(child, path)
        found[tag] += content(child)
    return found


def exactly(count: int, elements: list[Element], parent: Element, path: Path, what: str) -> list[Element]:
    if len(elements) != count:
        raise Origin(path, parent).refusal(f"<{tag_of(parent)}> needs {what}")
    return elements
