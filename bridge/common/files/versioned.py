"""Our JSON files: each has a `format`, and a typed dictionary that describes it."""

import json
from collections.abc import Collection
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from bridge.common.errors import InputError
from bridge.common.errors.phrases import listed

_IN_WORDS = {
    dict: "an object",
    list: "a list",
    str: "a string",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
}
_fields_of = cache(get_type_hints)


def parse_versioned(text: str | bytes, path: Path, formats: Collection[int], shape: Any) -> Any:
    """The object that `path` holds, once its `format` and then its shape are checked."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content = {}
        for key, value in pairs:
            if key in content:
                raise InputError("this key is given twice", path, key)
            content[key] = value
        return content

    try:
        content = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')}"
        raise InputError(cause, path, f"line {error.lineno}, column {error.colno}") from None
    except UnicodeDecodeError as error:
        raise InputError("not valid JSON: this is not Unicode text", path, f"byte {error.start}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number too long to read", path) from None
    if not isinstance(content, dict):
        raise InputError("expected a JSON object", path, "line 1")
    if "format" not in content:
        raise InputError("this key is missing", path, "format")
    require_shape(content["format"], int, path, "format")
    if content["format"] not in formats:
        known = listed([str(each) for each in sorted(formats)], len(formats), "or")
        raise InputError(f"this desbridge reads format {known}, not {content['format']}", path, "format")
    require_shape(content, shape, path)
    return content


def require_shape(value: Any, shape: Any, path: Path, place: str = "") -> None:
    """Keys that the shape does not know are let through: a later release may have added them."""
    origin, parts = get_origin(shape), get_args(shape)
    if shape is Any or (value is None and NoneType in parts):
        return
    if origin in (UnionType, Union):
        fitting = (part for part in parts if _kind(part) is type(value))
        require_shape(value, next(fitting, parts[0]), path, place)
        return
    if origin is Literal:
        if value not in parts:
            choices = listed([str(part) for part in parts], len(parts), "or")
            raise InputError(f"expected {choices}, not {value!r:.60}", path, place)
        return
    kind = _kind(shape)
    if type(value) not in ((int, float) if kind is float else (kind,)):
        raise InputError(f"expected {_IN_WORDS[kind]}", path, place)
    if is_typeddict(shape):
        for key, part in _fields_of(shape).items():
            if key in value:
                require_shape(value[key], part, path, f"{place}.{key}".lstrip("."))
            elif key in shape.__required_keys__:
                raise InputError("this key is missing", path, f"{place}.{key}".lstrip("."))
    elif kind is dict and not _all_plainly(value.values(), parts[1]):
        for key, item in value.items():
            require_shape(item, parts[1], path, f"{place}.{key}")
    elif kind is list and not _all_plainly(value, parts[0]):
        for position, item in enumerate(value):
            require_shape(item, parts[0], path, f"{place}[{position}]")


def _kind(shape: Any) -> Any:
    return dict if is_typeddict(shape) else get_origin(shape) or shape


def _all_plainly(values: Collection[Any], shape: Any) -> bool:
    """The quick way through a million names."""
    return shape is Any or set(map(type, values)) <= {shape}
