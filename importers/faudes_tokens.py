"""libFAUDES's token streams. They look like XML, but have `%` comments and need not be well formed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

from bridge.common.errors import InputError
from importers.text import line_at, quoted, read_text

_DEEPEST_NESTING = 64
_TOKEN = re.compile(
    r"""(?P<ignored>%[^\n]*+|<!--.*?-->|<\?[^>]*+>|<!\[CDATA\[.*?\]\]>|<!DOCTYPE[^>\[]*+>)
    |<(?P<begin>[A-Za-z_][\w:.-]*+)(?P<attributes>(?:"[^"]*+"|'[^']*+'|[^<>"'])*+)>
    |</(?P<end>[\w:.-]++)\s*+>
    |"(?P<quoted>[^"\n]*+)"|'(?P<single_quoted>[^'\n]*+)'
    |\+(?P<option>[^+\s<>]*+)\+
    |(?P<bare>[^\s<>"'+][^\s<>]*+)
    |(?P<damaged>\S)""",
    re.X | re.S,
)
_ATTRIBUTE = re.compile(r"""\s*+([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s"'/]++))|(.+)""", re.S)
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}


class Token(NamedTuple):
    """`kind` is "quoted", "bare" or "option". Only a bare word can be a number."""

    text: str
    kind: str
    offset: int


@dataclass(slots=True)
class Section:
    tag: str
    offset: int
    attributes: dict[str, str] = field(default_factory=dict)
    items: "list[Item]" = field(default_factory=list)

    def sections(self, *tags: str) -> Iterator["Section"]:
        return (item for item in self.items if isinstance(item, Section) and item.tag in tags)


Item: TypeAlias = Token | Section


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_text(path)
        self.root = self._parse()

    def error(self, cause: str, offset: int) -> InputError:
        return InputError(cause, self.path, line_at(self.text, offset))

    def _parse(self) -> Section:
        unclosed = [Section("", 0)]
        for token in _TOKEN.finditer(self.text):
            kind, offset = token.lastgroup or "", token.start()
            if kind in ("quoted", "bare", "option"):
                unclosed[-1].items.append(Token(_unescaped(token[kind]), kind, offset))
            elif kind == "single_quoted":
                unclosed[-1].items.append(Token(_unescaped(token[kind]), "quoted", offset))
            elif kind == "attributes":
                section = self._section(token["begin"], token[kind], offset)
                unclosed[-1].items.append(section)
                if not token[kind].endswith("/"):
                    unclosed.append(section)
                if len(unclosed) > _DEEPEST_NESTING:
                    raise self.error(f"sections are nested more than {_DEEPEST_NESTING} deep", offset)
            elif kind == "end":
                if unclosed[-1].tag != token[kind]:
                    expected = f"</{unclosed[-1].tag}>" if len(unclosed) > 1 else "nothing more"
                    raise self.error(f"expected {expected}, not {quoted(token[0])}", offset)
                unclosed.pop()
            elif kind == "damaged":
                rest = self.text[offset : self.text.index("\n", offset)]
                raise self.error(f"{quoted(rest)} is unfinished or misplaced", offset)
        if len(unclosed) > 1:
            raise self.error(f"the file ends before </{unclosed[-1].tag}>", len(self.text))
        return unclosed[0]

    def _section(self, tag: str, attributes: str, offset: int) -> Section:
        section = Section(tag, offset)
        for name, double, single, bare, stray in _ATTRIBUTE.findall(attributes.rstrip("/").strip()):
            if stray:
                raise self.error(f"the attributes of <{tag}> are damaged", offset)
            section.attributes[name] = _unescaped(double or single or bare)
        return section


def _unescaped(text: str) -> str:
    if "&" in text:
        for entity, character in _ENTITIES.items():
            text = text.replace(entity, character)
    return text
