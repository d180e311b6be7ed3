"""The identifiers that stand for events and sensors in C and Structured Text.

A caller's code outlives one run, so a symbol must not come to mean another name when the model changes.
A name's *short* symbol is its ASCII letters and digits: `door.open` gives `door_open`. When two names have
the same short symbol, neither gets it. Each gets a *long* symbol, which depends on that name alone.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable

from bridge.common.errors.phrases import visible

# With a prefix, this stays within the 63 characters that C99 tells apart.
_LONGEST_SYMBOL = 36
_DIGITS_OF_A_FINGERPRINT = 8
_SIGNS = {"+": "plus", "-": "minus", "!": "not", "<": "less", ">": "more", "=": "is", "'": "prime"}

_DECLARATION = re.compile(
    r"^ +(\w+_(?:EV|SN)_\w+|(?:off|enable)_\w+)(?:,| : BOOL;)?(?: [(/]\* (.*) \*[)/])?$", re.M
)
_NAME_IN_A_C_TABLE = re.compile(r'^ {8}"(.*)",$', re.M)


def symbols_of(names: Iterable[str], *, ignoring_case: bool) -> dict[str, str]:
    """The end of each name's identifier, in the order of the names."""
    fold: Callable[[str], str] = str.lower if ignoring_case else str
    symbols = {name: _short(name) for name in sorted(names)}
    while True:
        uses = Counter(map(fold, symbols.values()))
        longer = {name: _long(name) for name, symbol in symbols.items() if uses[fold(symbol)] > 1}
        if longer.items() <= symbols.items():
            return symbols
        symbols |= longer


def fingerprint(names: Iterable[str]) -> str:
    """A few hexadecimal digits that differ for different lists of names."""
    return hashlib.sha256(ascii(list(names)).encode()).hexdigest()[:_DIGITS_OF_A_FINGERPRINT]


def c_literal(name: str) -> str:
    """The name as a C string. `?` is escaped, since it could start a trigraph."""
    return '"' + _escaped(name, lambda each: " " <= each <= "~" and each not in '"\\?', "\\{:03o}") + '"'


def comment(name: str) -> str:
    """The name without anything that could end a comment or start a pragma. Letters of any script stay."""
    return _escaped(name, lambda each: each.isalnum() or each in "_ .,:+[]-", "${:02X}")


def changed_meanings(earlier: str, now: str) -> list[str]:
    """A warning for each symbol that stands for different names in two generated files.

    This happens when a name is replaced by one with the same short symbol, such as `A-` by `A+`.
    """
    before, after = _meanings(earlier), _meanings(now)
    return [
        visible(
            f"{symbol} stood for {before[key][1]!r} in the file that was replaced, and now stands for "
            f"{name!r}; check the code that uses it"
        )
        for key, (symbol, name) in after.items()
        if key in before and before[key][1] != name
    ]


def _meanings(text: str) -> dict[str, tuple[str, str]]:
    """Each symbol that a generated file declares, as its compiler tells them apart, with its name."""
    is_c, text = text.startswith("/*"), text.replace("\r\n", "\n")
    # The first releases gave the events of C no comments, so their names are read from the table.
    table = iter(_NAME_IN_A_C_TABLE.findall(text))
    found: dict[str, tuple[str, str]] = {}
    for symbol, remark in _DECLARATION.findall(text):
        name = (
            _unescaped(remark, rb"\$([0-9A-F]{2})", 16)
            or re.split("_EV_|_SN_|^off_|^enable_", symbol, maxsplit=1)[1]
        )
        if is_c and symbol.split("_")[1] == "EV":
            name = _unescaped(next(table, name), rb"\\([0-3][0-7]{2})", 8)
        found.setdefault(symbol if is_c else symbol.lower(), (symbol, name))
    return found


def _short(name: str) -> str:
    return "_".join(re.findall(r"[A-Za-z0-9]+", name))[:_LONGEST_SYMBOL].rstrip("_") or "x"


def _long(name: str) -> str:
    """`A+` gives `A_plus_` and a fingerprint. A letter outside ASCII is spelt by its code point."""
    spelt = re.sub(r"[^\x00-\x7f]", lambda found: f"_u{ord(found[0]):04X}_", name)
    spelt = "".join(f"_{_SIGNS[each]}_" if each in _SIGNS else each for each in spelt)
    start = _short(spelt)[: _LONGEST_SYMBOL - _DIGITS_OF_A_FINGERPRINT - 1].rstrip("_")
    return f"{start}_{fingerprint([name])}"


def _escaped(name: str, is_plain: Callable[[str], bool], escape: str) -> str:
    return "".join(
        each if is_plain(each) else "".join(map(escape.format, each.encode("utf-8", "backslashreplace")))
        for each in name
    )


def _unescaped(text: str, escape: bytes, base: int) -> str:
    return re.sub(escape, lambda found: bytes([int(found[1], base)]), text.encode()).decode(errors="replace")
