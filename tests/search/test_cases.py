"""Problems on which a formally right answer would be of no use, or would mislead."""

import pytest

from bridge import EngineSettings, read_problem, synthesize
from bridge.checkers.verify import verify
from tests.paths import CASES, DATA


@pytest.fixture
def synthesized(desbridge, tmp_path):
    return lambda name, *options: desbridge(
        "synthesize",
        CASES / f"{name}.toml",
        "-o",
        tmp_path / "run",
        "--force",
        "--engine",
        "builtin",
        *options,
    )


def kept_and_lied_about(path):
    """How many transitions the solution keeps, and the events that it ever masks or does not just pass on."""
    result = synthesize(read_problem(path), engine=EngineSettings("builtin"))
    loop = verify(result.problem, result.solution).closed_loop
    rows, events, lies = loop.automaton.rows, loop.alphabet.events, set()
    # A state, the event of the round that is under way, and what has been sent for it.
    nodes = [(loop.automaton.initial, None, ())]
    seen = set(nodes)
    for state, happened, sent in nodes:
        for label, target in rows[state].items():
            kind, of = events[label].kind, events[label].of
            after = (target, happened, (*sent, of) if kind == "sent" else sent)
            if kind in ("plant", "sensed"):
                after = (target, of, () if of in result.problem.editable else (of,))
            if kind == "masked" or (kind == "stop" and sent != (happened,)):
                lies.add(of or happened)
            if after not in seen:
                seen.add(after)
                nodes.append(after)
    return len(result.record["behaviour"]["kept"]["transitions"]), lies


def test_the_hospital_robot_keeps_what_the_solution_by_hand_keeps():
    assert kept_and_lied_about(DATA / "hospital" / "hospital-robot.toml")[0] >= 110


@pytest.mark.parametrize(
    ("name", "kept", "lies"),
    [("more-powers", 42, set()), ("needless-deleting", 1, set()), ("home-with-latch", 18, {"unlock"})],
)
def test_all_is_kept_with_no_more_lies_than_it_takes(name, kept, lies):
    assert kept_and_lied_about(CASES / f"{name}.toml") == (kept, lies)


def test_a_secret_that_is_kept_by_never_going_there_is_owned_up_to_at_the_top(synthesized):
    record = synthesized("bakery", "--json").json
    assert record["verdict"] == "solved"
    assert "keep.reach" in record["cautions"][0]
    assert "keep.reach" in " ".join(synthesized("bakery").out.splitlines()[:8])


@pytest.mark.parametrize("name", ["home", "visit-is-certain"])
def test_opacity_says_that_a_visit_can_be_learnt_of_later(desbridge, tmp_path, name):
    finished = desbridge("opacity", CASES / f"{name}.toml", "--json")
    later = finished.json["later"]
    assert (finished.code, finished.json["opaque"], later["opaque"]) == (0, True, False)
    stricter = tmp_path / "stricter.toml"
    stricter.write_text("\n".join([(CASES / f"{name}.toml").read_text("utf-8"), *later["lines"]]), "utf-8")
    again = desbridge("opacity", stricter, "--json")
    assert (again.code, again.json["notion"], again.json["observation"]) == (
        1,
        later["notion"],
        later["observation"],
    )


def test_no_size_is_ruled_out_that_has_a_solution(desbridge, synthesized):
    solution = CASES / "ruled-out.solution.json"
    assert desbridge("verify", CASES / "ruled-out.toml", solution).code == 0
    record = synthesized("ruled-out", "--max-size", 1, "--json").json
    assert record["verdict"] != "impossible"
    assert all(supervisor < 3 for _, _, supervisor in record["search"]["ruled_out"])


def test_a_huge_bound_is_refused_by_name(synthesized):
    finished = synthesized("huge-bound", "--time-limit", 30, "--json")
    assert (finished.code, "edit.bound" in finished.out, "--time-limit" in finished.out) == (3, True, False)


def test_thirty_sensors_get_an_answer(desbridge, synthesized, tmp_path):
    assert synthesized("thirty-sensors", "--time-limit", 30).code == 0
    assert desbridge("verify", tmp_path / "run").code == 0


def test_no_control_character_in_a_name_reaches_the_terminal(desbridge, synthesized, tmp_path):
    problem = CASES / "control-names.toml"
    stricter = tmp_path / "stricter.toml"
    text = problem.read_text("utf-8")
    stricter.write_text(text.replace("[mask.sensors]", 'avoid = ["/abs"]\n[mask.sensors]'), "utf-8")
    runs = [desbridge("opacity", problem), synthesized("control-names")]
    runs += [
        desbridge("verify", stricter, tmp_path / "run"),
        desbridge("simulate", tmp_path / "run", "--random", 6),
    ]
    assert [finished.code for finished in runs] == [1, 0, 1, 0]
    for finished in runs:
        shown = finished.out + finished.err
        assert not set(shown) & set("\x1b\r\u2028\u202e")
        assert "\nNEWLINE" not in shown
