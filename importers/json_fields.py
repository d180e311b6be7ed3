"""Checked access to a JSON document, so that an error names the field."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from bridge.errors import InputError
from importers.text import read_text

Value = TypeVar("Value")

_IN_WORDS = {str: "a string", bool: "true or false", int: "a whole number", list: "a list", dict: "an object"}


@dataclass(frozen=True)
class Fields:
    content: dict[str, Any]
    path: Path
    place: str = ""

    def error(self, key: str, cause: str) -> InputError:
        return InputError(cause, self.path, self._place_of(key))

    def get(self, key: str, kind: type[Value], default: Value | None = None) -> Value:
        if key not in self.content:
            if default is None:
                raise self.error(key, "this key is missing")
            return default
        value = self.content[key]
        if type(value) is not kind:
            raise self.error(key, f"expected {_IN_WORDS[kind]}")
        return value

    def strings(self, key: str, default: list[str] | None = None) -> list[str]:
        return self._list_of(key, str, default)

    def objects(self, key: str) -> Iterator["Fields"]:
        for index, entry in enumerate(self._list_of(key, dict, None)):
            yield Fields(entry, self.path, f"{self._place_of(key)}[{index}]")

    def unknown_keys(self, known: Collection[str]) -> list[str]:
        """A key that looks like a missing one is an error: the default would be a silent misreading."""
        unknown = [key for key in self.content if key not in known]
        for key in unknown:
            for near in get_close_matches(
                key.lower(), [each for each in known if each not in self.content], 1
            ):
                raise self.error(key, f"unknown key; did you mean {near!r}?")
        return unknown

    def _list_of(self, key: str, kind: type[Value], default: list[Value] | None) -> list[Value]:
        values = self.get(key, list, default)
        if set(map(type, values)) - {kind}:
            index = next(index for index, value in enumerate(values) if type(value) is not kind)
            raise self.error(f"{key}[{index}]", f"expected {_IN_WORDS[kind]}")
        return values

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key


def read_document(path: Path, version: int) -> Fields:
    """The object in a JSON file, whose `format` must be `version`."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content = {}
        for key, value in pairs:
            if key in content:
                raise InputError("this key is given twice", path, key)
            content[key] = value
        return content

    try:
        content = json.loads(read_text(path), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')}"
        raise InputError(cause, path, f"line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number too long to read", path) from None
    if not isinstance(content, dict):
        raise InputError("expected a JSON object", path, "line 1")
    document = Fields(content, path)
    found = document.get("format", int)
    if found != version:
        raise document.error("format", f"this desbridge reads format {version}, not {found}")
    return document
