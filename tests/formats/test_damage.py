"""A damaged file gives an error that names it and the place, and nothing else."""

import random
import struct

import msgpack
import pytest

from bridge.common.errors import InputError
from exporters import write_model
from importers import read_model
from tests.formats.samples import LAB_FILES, everything, lab_model, machine, saved, write

OWN_FORMATS = ["json", "des", "des2", "pitct", "ads", "cfg", "fsm", "gen"]
SPLICES = [
    b"-1",
    b"9" * 30,
    b"\xff\xff\xff\x7f",
    b"null",
    b"[]",
    b"\n",
    b"\t",
    b'"',
    b"<",
    b"(",
    b"\0",
    b"\xc0",
]


def mutations(data, count):
    chance = random.Random(len(data))
    for _ in range(count):
        start = chance.randrange(len(data))
        other = chance.randrange(len(data))
        piece = chance.choice([b"", chance.randbytes(1), chance.choice(SPLICES), data[other : other + 12]])
        yield data[:start] + piece + data[start + chance.choice([0, 1, 1, len(piece), 8]) :]


def count_refusals(damaged, read, count):
    """Any other exception fails the test."""
    refused = 0
    for data in mutations(damaged.read_bytes(), count):
        damaged.write_bytes(data)
        try:
            read_model(read)
        except InputError as error:
            assert error.path in (damaged, read), data
            refused += 1
    return refused


@pytest.mark.parametrize("name", LAB_FILES)
def test_fuzzed_text(name, tmp_path):
    path = saved(tmp_path, name, LAB_FILES[name])
    assert count_refusals(path, path, 400) > 100


@pytest.mark.parametrize("format", ["des", "des2", "pitct"])
def test_fuzzed_binary(format, tmp_path):
    (path,) = write(lab_model(), tmp_path, format)
    assert count_refusals(path, path, 400) > 100


@pytest.mark.parametrize("table", ["M.DES.names.json", "tct-labels.json"])
def test_fuzzed_table(table, tmp_path):
    (path,) = write(machine(), tmp_path, "des")
    if table == "tct-labels.json":
        (tmp_path / "M.DES.names.json").unlink()
    assert count_refusals(tmp_path / table, path, 400) > 100


@pytest.mark.parametrize("format", OWN_FORMATS)
def test_a_file_cut_anywhere_is_refused_or_whole(format, tmp_path):
    (path,) = write(lab_model(), tmp_path, format)
    data = path.read_bytes()
    for length in range(1, len(data)):
        path.write_bytes(data[:length])
        try:
            model = read_model(path)
        except InputError as error:
            assert error.path == path and error.place, data[:length]
        else:
            assert everything(model) == everything(lab_model()), data[:length]


def test_a_listing_cut_anywhere_is_refused(tmp_path):
    whole = LAB_FILES["M.PDS"].rstrip()
    for length in range(1, len(whole)):
        with pytest.raises(InputError, match=r"M\.PDS: line \d+"):
            read_model(saved(tmp_path, "M.PDS", whole[:length]))


def classic(size):
    return b"\x1aZ8^0L;2" + struct.pack("<Iii5q", 0xFF00AA55, 0, 0, size, 0, -1, -1, -1)


@pytest.mark.parametrize("size", [3_000_000, 2**31 - 1, 10**15])
def test_a_file_that_only_claims_to_be_huge_is_refused(size, tmp_path):
    files = {
        "a.DES": classic(size),
        "b.DES": msgpack.packb({"name": "libtct", "version": "2.0", "size": size, "init": 0, "states": {}}),
        "c.DES": b"\x82\xa4name\xa6libtct\xa6states\xdd" + struct.pack(">I", size % 2**32),
        "a.ADS": f"State size:\n{size}\nMarker states:\n*\nTransitions:\n",
        "a.PDS": LAB_FILES["M.PDS"].replace("# states: 3", f"# states: {size}"),
        "a.fsm": f"{size}\n\na\t0\t0\n",
        "b.fsm": f"1\n\na\t0\t{size}\n",
        "a.gen": f"<Generator><States><Consecutive>1 {size}</Consecutive></States><T></T></Generator>",
        "b.gen": f"<Generator><T>1 a 2</T><M><Consecutive>1 {size}</Consecutive></M></Generator>",
    }
    for name, data in files.items():
        with pytest.raises(InputError) as caught:
            read_model(saved(tmp_path, name, data))
        assert caught.value.place, name


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.json", '{"a":' + "[" * 100_000), ("a.gen", "<Generator>" * 100_000)],
    ids=["json", "gen"],
)
def test_deep_nesting_is_refused(name, data, tmp_path):
    with pytest.raises(InputError, match="nested"):
        read_model(saved(tmp_path, name, data))


def test_a_failed_write_leaves_the_old_files_and_nothing_else(tmp_path, monkeypatch):
    write_model(machine(), tmp_path / "M.DES")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}

    def fill_the_disk(model, path):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("exporters.tct_des.write", fill_the_disk)
    with pytest.raises(InputError, match=r"M\.DES: it cannot be written: No space"):
        write_model(lab_model(), tmp_path / "M.DES")
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
