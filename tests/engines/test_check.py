import pytest

from bridge.automata import Automaton, all_marked, difference
from bridge.tools.engines import Task
from bridge.tools.engines.check import BuiltinError, Judge
from bridge.tools.engines.saved import judge_as_read


def automaton(transitions, marked="0", **more):
    return Automaton.from_names("it", map(str.split, transitions.split(",")), "0", marked.split(), **more)


# h is hidden and u uncontrollable; x leads to the forbidden state 4, and d to the dead end 5.
PLANT = automaton("0 a 1, 1 h 2, 1 b 0, 2 b 0, 0 c 3, 3 u 0, 3 b 0, 0 x 4, 0 d 5", forbidden=["4"])
TASK = Task("the task", PLANT, frozenset("abcxdh"), frozenset("abcxdu"), True)
BEST = "0 a 1, 1 h 2, 1 b 0, 2 b 0, 0 c 3, 3 u 0, 3 b 0"


@pytest.mark.parametrize(
    ("closed_loop", "check", "word"),
    [
        (automaton(BEST + ", 3 b 3"), "deterministic", "c b"),
        (automaton(BEST + ", 3 a 0"), "feasible", "c a"),
        (automaton(BEST + ", 3 z 0"), "feasible", "c z"),
        (automaton(BEST + ", 0 x 4"), "safe", "x"),
        (automaton(BEST.replace(", 3 u 0", "")), "controllable", "c u"),
        (automaton(BEST.replace(", 1 b 0", "")), "normal", "a b"),
        (automaton("0 a 1, 1 b 0"), "normal", "a h"),
        (automaton(BEST, marked="0 2"), "marking", "a h"),
        (automaton(BEST + ", 0 d 5"), "nonblocking", "d"),
        (automaton(BEST.replace(", 3 b 0", "")), "supremal", "c b"),
        (Automaton.empty("it"), "supremal", ""),
    ],
)
def test_each_fault_has_a_shortest_word(closed_loop, check, word):
    fault = Judge(TASK).fault(closed_loop)
    assert (fault.check, fault.word) == (check, tuple(word.split()))
    assert word in fault.explanation


def test_unreachable_states_do_not_count():
    assert Judge(TASK).fault(automaton(BEST + ", 9 x 0, 9 x 1")) is None


@pytest.mark.parametrize("wrong", ["0 c 3, 3 u 0", BEST + ", 0 x 4"])
def test_the_check_does_not_take_builtin_on_trust(wrong):
    judge = Judge(TASK)
    judge.best = automaton(wrong)
    with pytest.raises(BuiltinError):
        judge.fault(automaton(BEST))


OBSERVER = "0 a 1, 1 b 0, 0 c 1, 1 u 0"


@pytest.mark.parametrize("from_tct", [True, False])
@pytest.mark.parametrize(
    "saved",
    [
        automaton(BEST, marked=""),
        all_marked(automaton(OBSERVER)),
        automaton(OBSERVER, alphabet="abcuxdh"),
        automaton(OBSERVER + ", 0 h 0, 1 h 1"),
        automaton(OBSERVER + ", 0 x 9, 0 d 9", forbidden=["9"]),
        automaton("0 a 0", alphabet="axd", marked=""),
    ],
)
def test_a_supervisor_as_a_tool_saves_it_is_right_or_is_told_how_to_be(saved, from_tct):
    verdict = judge_as_read(Judge(TASK), saved, from_tct)
    if verdict.fault is None:
        assert difference(verdict.closed_loop, automaton(BEST)) is None
    else:
        assert "It would be right if" in verdict.fault.explanation


def test_the_fault_given_is_that_of_the_tools_own_reading():
    saved = automaton("0 c 1, 1 b 0, 1 u 0")
    assert judge_as_read(Judge(TASK), saved, True).fault.check == "supremal"
    assert judge_as_read(Judge(TASK), saved, False).fault.check == "safe"
