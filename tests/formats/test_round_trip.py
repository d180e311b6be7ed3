"""Nothing is lost on the way through any format that is both written and read."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from bridge.automata import Event
from importers import read_model, read_models
from tests.formats.samples import (
    AWKWARD,
    TWO_WAY,
    everything,
    lab_model,
    machine,
    models,
    round_trip,
    single,
    write,
)

ALL_AWKWARD_NAMES = single(
    list(zip(AWKWARD, AWKWARD[1:], AWKWARD[2:], strict=False)),
    AWKWARD[3],
    AWKWARD[::2],
    [Event(name, index % 2 == 0, index % 3 != 0) for index, name in enumerate(AWKWARD)],
)


@settings(max_examples=100)
@given(models())
@example(ALL_AWKWARD_NAMES)
@example(machine())
def test_every_format_gives_back_the_model(model):
    for format in TWO_WAY:
        with tempfile.TemporaryDirectory() as folder:
            assert everything(round_trip(model, Path(folder), format)) == everything(model), format


@pytest.mark.parametrize("format", TWO_WAY)
def test_more_transitions_than_are_written_at_once(format, tmp_path, monkeypatch):
    monkeypatch.setattr("exporters.rows._ROWS_AT_ONCE", 2)
    assert everything(round_trip(machine(), tmp_path, format)) == everything(machine())


@pytest.mark.parametrize("format", TWO_WAY)
@pytest.mark.parametrize("only_listed", [False, True])
def test_only_listed_commands_is_format_2(format, only_listed, tmp_path):
    (path,) = write(replace(lab_model(), only_listed_commands=only_listed), tmp_path, format)
    (other,) = write(machine(), tmp_path / "other", "json")
    assert read_model(path).only_listed_commands == only_listed
    assert read_models([other, path]).only_listed_commands == only_listed
    formats = {json.loads(file.read_bytes())["format"] for file in tmp_path.glob("*.json")}
    assert (2 in formats) == only_listed


def test_format_2_outlasts_a_change_to_the_file(tmp_path):
    (path,) = write(replace(lab_model(), only_listed_commands=True), tmp_path, "gen")
    path.write_bytes(b"% saved again\n" + path.read_bytes())
    assert read_model(path).only_listed_commands
