"""A record that was changed by hand is refused with its place, and never ends in a traceback."""

import json

import pytest

from bridge.output.archive import write_run
from tests.campus_by_hand import disagreeing_steps, result_of


@pytest.mark.parametrize(
    ("keys", "value", "place"),
    [
        (["problem"], "\ud800", "problem"),
        (["versions"], {"\udfff": "1"}, "versions"),
        (["steps", 0, "name"], "a\ud800", "steps.name"),
        (["seconds"], 10**400, "seconds"),
        (["steps", 0, "seconds"], float("nan"), "steps[0].seconds"),
        (["steps", 0, "disagreements"], [{}], "steps[0].disagreements[0].message"),
        (["checks"], [{}], "checks[0].name"),
        (["events", -2, "of"], None, ".of"),
    ],
)
def test_damage_exits_2_and_names_its_place(desbridge, tmp_path, keys, value, place):
    path = tmp_path / "run" / "result.json"
    write_run(result_of(steps=disagreeing_steps()), path.parent)
    holder = record = json.loads(path.read_text())
    for key in keys[:-1]:
        holder = holder[key]
    holder[keys[-1]] = value
    path.write_text(json.dumps(record))
    finished = desbridge("report", path.parent)
    assert finished.code == 2 and "result.json" in finished.err and f"{place}: " in finished.err
    assert not (path.parent / "report.html").exists()


def test_a_name_taken_from_a_file_name_that_is_not_utf8_is_shown(desbridge, tmp_path):
    write_run(result_of(notes=["caf\udce9.toml"], method="caf\udce9"), tmp_path / "run")
    assert desbridge("report", tmp_path / "run").code == 0
    assert "caf\\udce9.toml" in (tmp_path / "run" / "report.html").read_text("utf-8")
