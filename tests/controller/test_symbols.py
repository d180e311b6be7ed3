"""A symbol of C or Structured Text never changes its meaning in silence."""

import re
import subprocess
from functools import cache
from itertools import combinations

import blark
import pytest

from bridge import problem_from_dict
from bridge.output.archive import write_run
from bridge.output.controller import build_controller, controller_text
from bridge.output.controller.symbols import changed_meanings, symbols_of
from tests.campus_by_hand import result_of
from tests.controller.cases import AWKWARD, by_hand, case
from tests.controller.runtimes import needs_gcc


@cache
def looping(*names):
    """A problem and its solution: one state, with an event and a sensor of each name."""
    plant = {"transitions": [[0, name, 0] for name in names], "initial": 0, "secret": [], "controllable": []}
    mask = {"sensors": {name: [name] for name in names}}
    problem = problem_from_dict({"plant": plant, "mask": mask, "intruder": {"observes": []}})
    switches = [("0", switch, "0") for switch in by_hand(problem).alphabet(problem).sensor_on.values()]
    return problem, by_hand(problem, mask=switches, edit=["0 stop 0"])


def text_for(language, *names):
    return controller_text(build_controller(*looping(*names)), language)


@pytest.mark.parametrize("ignoring_case", [False, True])
def test_a_new_name_never_takes_the_symbol_of_an_old_one(ignoring_case):
    names = ["A-", "A+", "A", "a", "A_2", "A.2", "A_plus", "开门", "关门", "x", "9" * 80, "9" * 81]
    names.append(symbols_of(names, ignoring_case=True)["A+"])
    fold = str.lower if ignoring_case else str
    for count in (1, 2, 3):
        for old in combinations(names, count):
            meant = {
                fold(symbol): name for name, symbol in symbols_of(old, ignoring_case=ignoring_case).items()
            }
            assert len(meant) == count
            for added in set(names[:-1]) - set(old) if names[-1] not in old else ():
                now = symbols_of([*old, added], ignoring_case=ignoring_case)
                assert all(meant.get(fold(symbol), name) == name for name, symbol in now.items())


def test_symbols_that_are_not_ambiguous_stay():
    names = ["A-", "A+", "B+", "door.open[1]", "go", "GO"]
    in_c, in_st = (symbols_of(names, ignoring_case=each) for each in (False, True))
    assert [in_c[name] for name in names[2:]] == ["B", "door_open_1", "go", "GO"]
    assert in_c["A-"].startswith("A_minus_") and in_st["go"].startswith("go_") and in_st["B+"] == "B"


@pytest.mark.parametrize("language", ["c", "st"])
def test_each_symbol_can_be_traced_to_its_name(language):
    text = text_for(language, "开门", "关门", "返回")
    assert re.search(r"DES_EV_u5F00_u95E8_\w+, ../? ?开门 ", text) and text.count("* 返回 *") == 2


@pytest.mark.parametrize("language", ["c", "st"])
def test_replacing_a_file_names_the_symbols_that_now_mean_something_else(desbridge, tmp_path, language):
    told = []
    for names in (("A-", "B+"), ("A+", "B+"), ("A+", "A-", "B+")):
        problem, solution = looping(*names)
        write_run(result_of(solution, problem), tmp_path / "run", force=True)
        told.append(
            desbridge("controller", tmp_path / "run", "-o", tmp_path / f"c.{language}", "--force").err
        )
    assert told[0] == told[2] == "" and told[1].count("warning") == 2
    assert "DES_EV_A stood for 'A-' in the file that was replaced, and now stands for 'A+'" in told[1]
    awkward = controller_text(case("awkward")[2], language)
    assert changed_meanings(awkward, awkward) == changed_meanings(" ".join(AWKWARD), awkward) == []


def test_a_c_file_without_comments_is_read_by_its_table_of_names():
    earlier = re.sub(r"(_EV_\w+,) /\*.*", r"\1", text_for("c", "A-", "门"))
    assert changed_meanings(earlier, text_for("c", "A-", "门")) == []
    assert "DES_EV_x stood for '门'" in changed_meanings(earlier, text_for("c", "A-", "开"))[0]


@needs_gcc
def test_parts_for_different_events_do_not_compile_together():
    mask = controller_text(build_controller(*looping("a")), "c", parts=["mask"])
    edit = controller_text(build_controller(*looping("a", "b")), "c", parts=["edit"])
    finished = subprocess.run(
        ["gcc", "-fsyntax-only", "-xc", "-"], input=mask + edit, capture_output=True, text=True
    )
    assert finished.returncode and "written for different events" in finished.stderr


def test_qualified_structured_text_uses_no_bare_event():
    text = controller_text(case("campus")[2], "st", qualified=True)
    assert (
        blark.parse_source_code(text.partition("END_FUNCTION_BLOCK")[0] + "END_FUNCTION_BLOCK").exception
        is None
    )
    blocks = re.sub(r"\(\*.*?\*\)", "", text.partition("END_TYPE")[2], flags=re.S)
    assert "DES_Event.DES_EV_a" in blocks and not re.search(r"(?<!DES_Event\.)DES_(EV_|NONE)", blocks)
