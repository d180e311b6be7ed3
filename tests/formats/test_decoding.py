"""How a file was saved changes nothing."""

import codecs

import pytest

from bridge.common.errors import InputError
from importers import read_model, text
from tests.formats.samples import LAB_FILES, TWO_WAY, everything, lab_model, machine, saved, write

SAVINGS = {
    "plain": str.encode,
    "utf-8 mark": lambda content: content.encode("utf-8-sig"),
    "utf-16": lambda content: content.encode("utf-16"),
    "utf-16 big-endian": lambda content: codecs.BOM_UTF16_BE + content.encode("utf-16-be"),
    "utf-16 unmarked": lambda content: content.encode("utf-16-le"),
    "utf-32": lambda content: content.encode("utf-32"),
    "windows-1252": lambda content: content.encode("windows-1252"),
    "crlf": lambda content: content.replace("\n", "\r\n").encode(),
    "cr": lambda content: content.replace("\n", "\r").encode(),
    "no last newline": lambda content: content.rstrip().encode(),
    "trailing spaces": lambda content: content.replace("\n", " \n").encode(),
    "dos end of file": lambda content: content.encode() + b"\x1a",
}


@pytest.mark.parametrize("name", LAB_FILES)
def test_a_labs_file_reads_the_same_however_it_was_saved(name, tmp_path):
    for saving, encode in SAVINGS.items():
        model = read_model(saved(tmp_path, name, encode(LAB_FILES[name])))
        assert everything(model) == everything(lab_model()), saving


@pytest.mark.parametrize("name", LAB_FILES)
@pytest.mark.parametrize("suffix", [".txt", ".DES", ""])
def test_the_content_tells_the_format(name, suffix, tmp_path):
    assert everything(read_model(saved(tmp_path, f"M{suffix}", LAB_FILES[name]))) == everything(lab_model())


@pytest.mark.parametrize("format", ["json", "ads", "cfg", "fsm", "gen"])
def test_the_table_still_fits_a_file_that_was_saved_again(format, tmp_path):
    (path,) = write(machine(), tmp_path, format)
    content = path.read_text(encoding="utf-8")
    for saving, encode in SAVINGS.items():
        path.write_bytes(encode(content))
        model = read_model(path)
        assert everything(model) == everything(machine()), saving
        assert len(model.notes) == ((format, saving) == ("json", "windows-1252")), saving


@pytest.mark.parametrize("format", TWO_WAY)
def test_the_case_of_a_suffix_changes_nothing(format, tmp_path):
    (path,) = write(machine(), tmp_path, format)
    renamed = path.rename(path.with_suffix(path.suffix.swapcase()))
    assert everything(read_model(renamed)) == everything(machine())


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"one\n\x81\xff", "byte 4: this is not UTF-8, UTF-16 or windows-1252"),
        ("one".encode("utf-16")[:-1], "this is not UTF-16"),
        (b"first\nsecond\0", "line 2: a zero byte"),
    ],
)
def test_what_is_not_text_is_refused(data, complaint):
    with pytest.raises(InputError, match=complaint):
        text.decode(data, "file")


def test_a_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 20)
    with pytest.raises(InputError, match="larger than the limit"):
        read_model(saved(tmp_path, "M.fsm", LAB_FILES["M.fsm"]))
