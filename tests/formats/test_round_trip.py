"""Nothing is lost on the way through any format that is both written and read."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from bridge.automata import Event
from tests.formats.samples import AWKWARD, TWO_WAY, everything, machine, models, round_trip, single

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
