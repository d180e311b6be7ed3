"""Modules on which it is easy to differ from Waters. Each is held against known words, and against Waters."""

import random

import pytest

from bridge.automata import determinized, product
from bridge.common.errors import InputError
from importers.wmod import read
from tests.formats.test_wmod_meaning import random_machines, text_of
from tests.formats.wmod_text import automaton, edge, event, group, module, saved, variable
from tests.paths import CASES
from tests.waters.fixtures import WatersRefusalError

PROPOSITIONS = [event(name, Kind="PROPOSITION") for name in (":accepting", ":forbidden")]
EVENTS = [*map(event, ["a", "b", "up", "in_s", "in_t", "in_r", "y0", "y1", "y2", "p0", "p1"]), *PROPOSITIONS]
PAIR, NESTED = [group("G", "s t")], [group("G", "s t"), group("O", "G r")]


def machine(*edges, groups=(), kind="PLANT"):
    """The events in_s, in_t and in_r tell where it is."""
    signs = [edge(state, f"in_{state}", state) for state in "str"]
    return automaton("A", "s t r", *edges, *signs, groups=groups, kind=kind, Deterministic="false")


def step(guard=None, action=None):
    return machine(edge("s", "a", "t", guard, action))


def second(guard=None, action=None, kind="PLANT"):
    return automaton("B", "s", edge("s", "a", "s", guard, action), kind=kind)


def with_variables(*automata):
    """The event `up` counts x up from 0, and y0, y1, y2, p0 and p1 tell the values of y and p."""
    signs = [edge("s", sign, "s", f"{sign[0]} == {sign[1]}") for sign in ("y0", "y1", "y2", "p0", "p1")]
    return module(
        *(variable(name, f"range(0, {top})", f"{name} == 0") for name, top in ("x2", "y2", "p1")),
        *automata,
        automaton("Panel", "s", edge("s", "up", "s", action="x += 1"), *signs),
        events=EVENTS,
    )


FROM_GROUP = edge("G", "a", "r")
# The automata, the words that they allow, and the words that they do not.
MODULES = {
    "a member's edge overrides its group's": (
        [machine(FROM_GROUP, edge("s", "a", "t"), groups=PAIR)],
        "a in_t, a a in_r",
        "a in_r",
    ),
    "a guarded member overrides only where its guard holds": (
        [machine(FROM_GROUP, edge("s", "a", "t", "x == 1"), groups=PAIR)],
        "a in_r, up a in_t, up up a in_r",
        "a in_t, up a in_r",
    ),
    "a member overrides even if its action fails": (
        [machine(FROM_GROUP, edge("s", "a", "t", action="y = x - 1"), groups=PAIR)],
        "up a in_t",
        "a",
    ),
    "a member that the constants rule out does not override": (
        [machine(FROM_GROUP, edge("s", "a", "t", "1 == 0"), groups=PAIR)],
        "a in_r",
        "a in_t",
    ),
    "a member's primed guard is negated too": (
        [machine(FROM_GROUP, edge("s", "a", "t", "next(y) == 1"), groups=PAIR)],
        "a in_r y2, a in_t y1",
        "a in_r y1",
    ),
    "an inner group overrides an outer one": (
        [
            machine(
                edge("O", "a", "s"),
                edge("G", "a", "r", "x > 0"),
                edge("s", "a", "t", "x == 2"),
                groups=NESTED,
            )
        ],
        "a in_s, up a in_r, up up a in_t, up a a in_s",
        "up a in_s, up up a in_r, up up a in_s",
    ),
    "groups that only share states do not override": (
        [machine(edge("H", "a", "t"), FROM_GROUP, groups=[*PAIR, group("H", "s t r")])],
        "a in_t, a in_r",
        "a in_s",
    ),
    "a prime after a true constant frees": ([step("1 == 1 or next(y) == 1")], "a y0, a y2", "y2"),
    "a prime after a false constant frees": ([step("(1 == 0 and next(y) == 1) or x == 0")], "a y2", "up a"),
    "a prime in a decided function call does not": ([step("ite(1 == 1, y, next(y)) == 0")], "a y0", "a y1"),
    "a prime in an open function call does": ([step("ite(x == 0, y, next(y)) == 0")], "a y1", "up a y1"),
    "a prime in a decided action does not": ([step(action="p = 1 == 1 or next(y) == 1")], "a p1 y0", "a y1"),
    "|= keeps a true value": (
        [machine(edge("s", "a", "s", action="p |= x == 1"))],
        "a p0, up a up a p1",
        "a p1",
    ),
    "&= keeps a false value": (
        [machine(edge("s", "a", "s", action="p &= x == 0"), edge("s", "b", "s", action="p = 1"))],
        "a p0, b a p1, b up a p0",
        "a p1, b up a p1",
    ),
    "the next state of an automaton that moves": (
        [machine(edge("s", "a", "t"), edge("s", "a", "r")), second("next(A) == r")],
        "a in_r",
        "a in_t",
    ),
    "the next state of one that does not": (
        [machine(edge("s", "b", "t")), second("next(A) == t")],
        "b a",
        "a",
    ),
    "an automaton's own next state": (
        [machine(edge("s", "a", "t", "next(A) == t"), edge("s", "b", "r", "next(A) == t"))],
        "a",
        "b",
    ),
    "assigning to an automaton only tests it": (
        [machine(edge("s", "b", "t")), second(action="A = t")],
        "b a",
        "a",
    ),
    "a requirement on the plant's next state": (
        [machine(edge("s", "a", "t"), edge("t", "a", "r")), second("next(A) == t", kind="SPEC")],
        "a",
        "a a",
    ),
}


def allowed(automata, words):
    whole = determinized(product(list(automata)))
    return [whole.run(word.split()) is not None for word in words.split(", ")]


@pytest.mark.parametrize("name", MODULES)
def test_the_words_are_those_that_waters_gave(tmp_path, name):
    automata, possible, impossible = MODULES[name]
    model = read(saved(tmp_path, with_variables(*automata)))
    assert all(allowed(model.automata, possible))
    assert not any(allowed(model.automata, impossible))


@pytest.mark.parametrize("name", MODULES)
def test_waters_agrees(tmp_path, waters, name):
    path = saved(tmp_path, with_variables(*MODULES[name][0]))
    assert waters.difference(path, read(path).automata) is None


@pytest.mark.parametrize("name", ["group_mark", "group_overlap", "fold_left", "state_primed"])
def test_waters_agrees_on_the_stored_cases(waters, name):
    path = CASES / f"{name}.wmod"
    assert waters.difference(path, read(path).automata) is None


def test_a_proposition_on_a_group_is_ignored_with_a_warning():
    model = read(CASES / "group_mark.wmod")
    assert model.automata[0].marked.all()
    assert "the group 'g' of 'A' carries :accepting, which is ignored" in model.notes[0]


def test_a_plant_whose_state_is_only_tested_is_not_said_to_have_guards():
    assert read(CASES / "state-guard-warning.wmod").notes == ()


@pytest.mark.parametrize(
    ("automata", "cause"),
    [
        ([step(action="x |= 1")], "not bitwise"),
        ([step(action="p &= 2")], "not bitwise"),
        (
            [machine(edge("s", "a", "t"), kind="SPEC"), second("next(A) == t")],
            "test its present state instead",
        ),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(tmp_path, automata, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, with_variables(*automata)))


def test_waters_agrees_on_random_modules_with_variables(tmp_path, waters):
    compared = 0
    # On seed 18 Waters of 2019 is wrong: it misses that z = z + 1 and z = (y + 1) % 3 agree when z = y = 0.
    for seed in {*range(60)} - {18}:
        path = saved(tmp_path, text_of(random_machines(random.Random(seed))))
        try:
            assert waters.difference(path, read(path).automata) is None, seed
        except (InputError, WatersRefusalError):
            continue
        compared += 1
    assert compared > 20
