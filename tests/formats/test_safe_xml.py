import codecs
from pathlib import Path

import pytest

from bridge.common.errors import InputError
from importers import safe_xml
from importers.safe_xml import MAX_DEPTH, flag, parse_xml, place_of, read_xml

PATH = Path("model.xml")


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_xml(data, PATH)
    assert caught.value.path == PATH
    return caught.value


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("declared", "mark", "encoding"),
    [
        ("UTF-8", b"", "utf-8"),
        ("windows-1252", b"", "cp1252"),
        ("ISO-8859-1", b"", "latin-1"),
        ("x-MacRoman", b"", "mac-roman"),
        ("UTF-16", b"", "utf-16-be"),
        ("UTF-16", b"", "utf-8"),
        ("windows-1252", b"", "utf-8"),
        ("ISO-8859-1", b"", "utf-8"),
        ("windows-1252", codecs.BOM_UTF8, "utf-8"),
        ("windows-1252", codecs.BOM_UTF16_LE, "utf-16-le"),
        ("UTF-8", codecs.BOM_UTF16_BE, "utf-16-be"),
        ("UTF-8", codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_encodings_and_line_ends_change_nothing(declared, mark, encoding, newline):
    text = f'<?xml version="1.0" encoding="{declared}"?>\n<a>\n<b name="ação"/></a>'.replace("\n", newline)
    (child,) = parse_xml(mark + text.encode(encoding), PATH)
    assert (child.get("name"), place_of(child)) == ("ação", "line 3")


def test_a_byte_outside_the_encoding_is_refused_with_its_line():
    error = refusal(b'<a>\n<b name="\xe7"/></a>')
    assert error.place == "line 2"
    assert "0xE7" in error.cause


@pytest.mark.parametrize("name", ["klingon", "zlib", "unicode_escape"])
def test_an_unknown_encoding_is_refused(name):
    assert "not known" in refusal(f'<?xml version="1.0" encoding="{name}"?><a/>'.encode()).cause


@pytest.mark.parametrize("before", ["", "<!-- note --><?pi x?>", "<!DOCTYPE a>"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(before, encoding):
    error = refusal(f'{before}\n<!DOCTYPE a [<!ENTITY x "y">]><a b="&x;"/>'.encode(encoding))
    assert error.place == "line 2"
    assert "never expanded" in error.cause


def test_a_named_dtd_is_skipped_and_not_opened(tmp_path):
    dtd = tmp_path / "a.dtd"
    dtd.write_text('<!ENTITY x "y"><!ATTLIST a added CDATA "yes">', encoding="utf-8")
    doctype = f'<!DOCTYPE a SYSTEM\n"{dtd.as_uri()}">\n'
    root = parse_xml(doctype + "<a/>", PATH)
    assert (dict(root.attrib), place_of(root)) == ({}, "line 3")
    assert "'x' not defined" in refusal(doctype + '<a b="&x;"/>').cause


def test_nesting_is_limited():
    assert parse_xml("<a>" * MAX_DEPTH + "</a>" * MAX_DEPTH, PATH).tag == "a"
    assert f"limit of {MAX_DEPTH}" in refusal("<a>" * (MAX_DEPTH + 2) + "</a>" * (MAX_DEPTH + 2)).cause


def test_size_is_limited(tmp_path, monkeypatch):
    path = tmp_path / "large.xml"
    path.write_bytes(b"<a/>" + b" " * 100)
    monkeypatch.setattr(safe_xml, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        read_xml(path)


def test_missing_empty_and_cut_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_xml(tmp_path / "absent.xml")
    assert "empty" in refusal(b" \n").cause
    assert refusal(b"<a>\n<b/>\n<c").place == "line 3"


def test_lines_are_right_in_long_files():
    root = parse_xml("<a>\n" + "<b/>\n" * 70_000 + "<c>\n<d/>\n</c>\n</a>", PATH)
    lines = [place_of(element) for element in (root[-2], root[-1], root[-1][0])]
    assert lines == ["line 70001", "line 70002", "line 70003"]


def test_a_misspelt_flag_is_not_false():
    root = parse_xml('<a on="True" off="0" typo="ture"/>', PATH)
    assert [flag(root, name, True, PATH) for name in ("on", "off", "absent")] == [True, False, True]
    with pytest.raises(InputError, match="'ture'"):
        flag(root, "typo", True, PATH)
