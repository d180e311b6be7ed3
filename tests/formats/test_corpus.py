"""Files that other people saved with TCT, DESUMA, libFAUDES and SuSyNA."""

import csv

import pytest

from bridge.automata import difference
from importers import read_model
from tests.formats.samples import everything, round_trip
from tests.paths import CORPUS, needs_corpus

pytestmark = needs_corpus


def expected_sizes():
    with (CORPUS / "tct" / "EXPECTED.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_tct_files_have_their_expected_sizes():
    rows = expected_sizes()
    assert rows
    for row in rows:
        (automaton,) = read_model(CORPUS / "tct" / row["file"]).automata
        found = (automaton.size, automaton.transition_count, automaton.marked.sum())
        assert found == (int(row["states"]), int(row["transitions"]), int(row["marked"])), row["file"]


def test_tcts_own_listings_and_ads_files_equal_the_binary_files():
    pairs = [
        (text, binary)
        for binary in (CORPUS / "tct").rglob("*.DES")
        for text in binary.parent.iterdir()
        if text.stem.lower() == binary.stem.lower() and text != binary
    ]
    assert len(pairs) >= 5
    for pair in pairs:
        assert difference(*(read_model(path).automata[0] for path in pair)) is None, pair


@pytest.mark.parametrize("format", ["des", "gen"])
def test_every_other_file_reads_and_converts(format, tmp_path):
    files = sorted(path for path in (CORPUS / "other").rglob("*") if path.is_file())
    assert files
    for index, path in enumerate(files):
        model = read_model(path)
        assert model.automata[0].transition_count, path
        assert everything(round_trip(model, tmp_path / str(index), format)) == everything(model), path
