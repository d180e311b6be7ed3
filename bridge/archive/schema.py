"""Checking stored JSON against the typed dictionaries that describe it."""

import json
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints, is_typeddict

from bridge.errors import InputError
from importers.text import read_text

_NAMES = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
}


def read_versioned(path: Path, version: int, shape: Any) -> Any:
    """A JSON object of ours, once its `format` and then its shape are checked."""
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(
            f"it is damaged, and not valid JSON: {error.msg}", path, f"line {error.lineno}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError("it is nested too deeply, or holds too long a number", path) from None
    stored = content.get("format") if isinstance(content, dict) else None
    if stored != version:
        raise InputError(f"this desbridge reads format {version}, not {stored!r}", path, "format")
    require_shape(content, shape, path)
    return content


def require_shape(value: Any, shape: Any, path: Path, place: str = "") -> None:
    """Keys that the shape does not know are let through: a later release may have added them."""
    origin, parts = get_origin(shape), get_args(shape)
    if shape is Any or (value is None and NoneType in parts):
        return
    if origin is UnionType or NoneType in parts:
        require_shape(value, parts[0], path, place)
        return
    if origin is Literal:
        if value not in parts:
            raise InputError(f"it must be one of {', '.join(map(str, parts))}, not {value!r}", path, place)
        return
    kind = dict if is_typeddict(shape) else origin or shape
    if type(value) not in ((int, float) if kind is float else (kind,)):
        raise InputError(f"it must be {_NAMES[kind]}", path, place)
    if is_typeddict(shape):
        for key, part in get_type_hints(shape).items():
            if key in value:
                require_shape(value[key], part, path, f"{place}.{key}".lstrip("."))
            elif key in shape.__required_keys__:
                raise InputError(f"the key {key!r} is missing", path, place)
    elif kind is dict:
        for key, item in value.items():
            require_shape(item, parts[1], path, f"{place}.{key}")
    elif kind is list:
        for position, item in enumerate(value):
            require_shape(item, parts[0], path, f"{place}[{position}]")
