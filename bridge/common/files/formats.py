"""Every file format for models, declared once.

To add a format, add a line to `FORMATS`, and a module of that name in `importers`, `exporters` or both.
The modules are named here and not imported, so that `--help` can list the formats without loading them.
"""

from dataclasses import dataclass

_XML_ROOT = r"\A(?:\s|%[^\n]*|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<"
# IDES and Nadzoru 2 have the same root element. Nadzoru writes version 0.0, and names in attributes.
_AS_NADZORU_WRITES = r"""[^>]*\bversion\s*=\s*["']0\.0["']|.*?<(?:state|event)\s[^>]*\bname\s*="""


@dataclass(frozen=True)
class Format:
    name: str
    """What `--to` calls it."""
    title: str
    """What people call it."""
    suffixes: tuple[str, ...]
    """A new file gets the first. A suffix that several formats share stands for the earliest of them."""
    module: str
    """The module of `importers` that reads it, and of `exporters` that writes it."""
    sign: str | None = None
    """A pattern by which its content is recognized. The module's `read` reads a format that has one."""
    writer: str | None = "write"
    """The module's function that writes it, or None if it is only read."""
    read_only_suffixes: tuple[str, ...] = ()
    binary: bool = False
    tct: bool = False
    """TCT's files number their events, and hold no names."""
    declares_encoding: bool = False

    @property
    def guesses_encoding(self) -> bool:
        return not (self.tct or self.declares_encoding)

    def is_written_as(self, suffix: str) -> bool:
        return self.writer is not None and suffix.lower() in map(str.lower, self.suffixes)

    def is_read_from(self, suffix: str) -> bool:
        known = (*self.suffixes, *self.read_only_suffixes)
        return self.sign is not None and suffix.lower() in map(str.lower, known)


FORMATS = (
    Format("json", "desbridge JSON", (".json",), "json", r'\A\s*+\{\s*+"'),
    Format(
        "wmod", "Waters module", (".wmod",), "wmod", rf"{_XML_ROOT}(\w+:)?Module\b", declares_encoding=True
    ),
    Format(
        "supremica",
        "Supremica XML",
        (".xml",),
        "supremica_xml",
        rf"{_XML_ROOT}Automata\b",
        declares_encoding=True,
    ),
    Format(
        "des",
        "classic TCT",
        (".DES",),
        "tct_des",
        r"\A.{0,1024}?\x1aZ8\^0L;",
        read_only_suffixes=(".DAT",),
        binary=True,
        tct=True,
    ),
    Format("des2", "classic TCT of 2021", (".DES",), "tct_des", writer="write_wide", binary=True, tct=True),
    Format("pitct", "PiTCT", (".DES",), "pitct_des", r"\A[\x80-\x8f].*?\xa6libtct", binary=True, tct=True),
    Format("ads", "TCT ADS", (".ADS",), "tct_ads", r"(?i:^[ \t]*+State size\b)", tct=True),
    Format(
        "listing",
        "TCT listing",
        (".PDS", ".PDT"),
        "tct_listing",
        r"# states:|^Control data are displayed",
        writer=None,
        tct=True,
    ),
    Format("cfg", "SuSyNA", (".cfg",), "susyna_cfg", r"^[ \t]*+\[(weighted-)?automaton\]"),
    Format(
        "fsm", "DESUMA", (".fsm",), "desuma_fsm", r"\A\s*+\d++([ \t]++\d++)?[ \t]*+\n\s*+[^\t\n]++\t[01]\t\d"
    ),
    Format("gen", "libFAUDES", (".gen",), "faudes_gen", rf"{_XML_ROOT}[a-z]?Generator\b"),
    Format(
        "ides",
        "IDES",
        (".xmd",),
        "ides",
        rf"{_XML_ROOT}(?:automaton\b|model\b(?!{_AS_NADZORU_WRITES}))",
        writer=None,
        declares_encoding=True,
    ),
    Format(
        "nadzoru",
        "Nadzoru 2",
        (".xml",),
        "nadzoru",
        rf"{_XML_ROOT}model\b(?={_AS_NADZORU_WRITES})",
        writer=None,
    ),
    Format("dot", "Graphviz drawing", (".dot", ".gv"), "dot"),
    Format("svg", "SVG drawing", (".svg",), "svg"),
    Format("tikz", "TikZ drawing", (".tex", ".tikz"), "tikz"),
)
