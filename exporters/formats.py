"""The formats that can be written, by name and by suffix."""

from dataclasses import dataclass
from pathlib import Path

from bridge.common.errors import InputError


@dataclass(frozen=True)
class WritableFormat:
    """`writer` names the function of `module` that writes it. The first format with a suffix owns it."""

    module: str
    suffixes: tuple[str, ...]
    writer: str = "write"


FORMATS = {
    "json": WritableFormat("json", (".json",)),
    "wmod": WritableFormat("wmod", (".wmod",)),
    "supremica": WritableFormat("supremica_xml", (".xml",)),
    "des": WritableFormat("tct_des", (".DES",)),
    "des2": WritableFormat("tct_des", (".DES",), "write_wide"),
    "pitct": WritableFormat("pitct_des", (".DES",)),
    "ads": WritableFormat("tct_ads", (".ADS",)),
    "cfg": WritableFormat("susyna_cfg", (".cfg",)),
    "fsm": WritableFormat("desuma_fsm", (".fsm",)),
    "gen": WritableFormat("faudes_gen", (".gen",)),
    "dot": WritableFormat("dot", (".dot", ".gv")),
    "svg": WritableFormat("svg", (".svg",)),
    "tikz": WritableFormat("tikz", (".tex", ".tikz")),
}

_READ_ONLY = (".dat", ".pds", ".pdt", ".txt")


def choose_format(path: Path, name: str | None) -> WritableFormat:
    names = ", ".join(FORMATS)
    if name is not None:
        if name.lower() not in FORMATS:
            raise InputError(f"no format is named {name!r}; choose from {names}")
        return FORMATS[name.lower()]
    if path.is_dir():
        raise InputError(f"this is a folder, so name a format with --to: {names}", path)
    suffix = path.suffix.lower()
    for candidate in FORMATS.values():
        if suffix in map(str.lower, candidate.suffixes):
            return candidate
    if suffix in _READ_ONLY:
        raise InputError("TCT's control data and listings are only read; write .DES or .ADS", path)
    suffixes = " ".join(dict.fromkeys(suffix for each in FORMATS.values() for suffix in each.suffixes))
    raise InputError(f"its suffix is none of {suffixes}; change it, or name a format with --to", path)
