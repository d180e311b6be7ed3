"""Random modules with variables, flattened and held against a direct interpreter of their meaning."""

import random
import re
from itertools import product
from typing import NamedTuple

import pytest

from bridge.common.errors import InputError
from importers.wmod import clusters, flatten, read
from tests.formats.wmod_text import automaton, edge, module, saved, variable
from tests.formats.wmod_text import event as declared

EVENTS, VARIABLES, VALUES = "abu", "xyz", range(3)
ROLES = {"PLANT": "plant", "SPEC": "requirement", "SUPERVISOR": "supervisor"}
GUARDS = ["{v} < 2", "{v} == {w}", "{v} != 1 and {w} < 2", "{v} == 0 or {w} == 2", "{A} == s", "{A} != s"]
PRIMED_GUARDS = ["next({v}) > {w}", "next({v}) == {w} or next({v}) == 2"]
ACTIONS = ["{v} = 0", "{v} = {v} + 1", "{v} = {w}", "{v} = ({w} + 1) % 3", "{v} = 1; {w} = {v}"]


class Machine(NamedTuple):
    name: str
    kind: str
    edges: list


def random_machines(chance):
    names = "ABC"[: chance.randint(2, 3)]

    def some(patterns, probability):
        v, w = chance.sample(VARIABLES, 2)
        text = chance.choice(patterns).format(v=v, w=w, A=chance.choice(names))
        return text if chance.random() < probability else None

    def edges():
        found = []
        for event in chance.sample(EVENTS, chance.randint(1, 3)):
            label = None
            for source in chance.choice(["s", "st", "st", "st", "sst"]):
                if label is None or chance.random() < 0.4:
                    label = some(PRIMED_GUARDS, 0.05) or some(GUARDS, 0.4), some(ACTIONS, 0.4)
                found.append((source, event, chance.choice("st"), *label))
        return found

    return [Machine(name, chance.choice(["PLANT", "PLANT", "SPEC", *ROLES]), edges()) for name in names]


def text_of(machines):
    automata = [
        automaton(
            name,
            "s:accepting t" if name == "A" else "s t",
            *(edge(*e) for e in edges),
            kind=kind,
            Deterministic="false",
        )
        for name, kind, edges in machines
    ]
    variables = [
        variable(v, "range(0, 2)", f"{v} == 0", f"{v} != 1", f"{v} == 2" * (v == "x")) for v in VARIABLES
    ]
    propositions = [declared(name, Kind="PROPOSITION") for name in (":accepting", ":forbidden")]
    return module(*automata, *variables, events=[*map(declared, EVENTS), *propositions])


def interpreted(machines, state, event):
    """The next states, by trying every next value of every variable."""
    movers = [machine for machine in machines if any(each[1] == event for each in machine.edges)]
    now = dict(state)
    for taken in product(*([e for e in one.edges if e[:2] == (now[one.name], event)] for one in movers)):
        tests = [guard for *_, guard, _ in taken if guard]
        tests += [re.sub(r"(\w) =", r"next(\1) ==", one) for e in taken if e[4] for one in e[4].split("; ")]
        formula = re.sub(r"next\((\w)\)", r"\1_next", " and ".join(f"({test})" for test in tests) or "True")
        free = [name for name in VARIABLES if f"{name}_next" in formula]
        moved = {one.name: each[2] for one, each in zip(movers, taken, strict=True)}
        for values in product(VALUES, repeat=len(free)):
            after = dict(zip(free, values, strict=True))
            if eval(formula, {"s": "s", **now, **{f"{name}_next": value for name, value in after.items()}}):
                yield frozenset((now | moved | after).items())


def stepped(one, states, event):
    if event not in one.alphabet:
        return states
    wanted = one.label_of[event]
    return frozenset(t for s, label, t in one.numbered_transitions() if s in states and label == wanted)


def assert_same_behaviour(machines, automata):
    """Words, marking and forbidden states agree, and the plant alone allows just what it did."""
    plants = [machine for machine in machines if machine.kind == "PLANT"]
    start = frozenset({**dict.fromkeys(VARIABLES, 0), **{one.name: "s" for one in machines}}.items())
    pending = [(frozenset({start}), tuple(frozenset(one.initial_states) for one in automata))]
    seen = set(pending)
    while pending and len(seen) < 150:
        states, flat = pending.pop(0)
        parts = list(zip(automata, flat, strict=True))
        is_marked = any(("A", "s") in state and all(value != 1 for _, value in state) for state in states)
        assert all(one.marked[list(at)].any() for one, at in parts) == is_marked
        assert any(one.forbidden[list(at)].any() for one, at in parts) == any(("x", 2) in s for s in states)
        for event in EVENTS:
            after = frozenset(new for state in states for new in interpreted(machines, state, event))
            flat_after = tuple(stepped(one, at, event) for one, at in parts)
            assert all(flat_after) == bool(after)
            in_plant = all(at for one, at in zip(automata, flat_after, strict=True) if one.role == "plant")
            assert in_plant == any(any(interpreted(plants, state, event)) for state in states)
            if after and (after, flat_after) not in seen:
                seen.add((after, flat_after))
                pending.append((after, flat_after))


@pytest.mark.parametrize("splitting", [True, False])
def test_flattening_keeps_the_behaviour_and_the_roles(tmp_path, monkeypatch, splitting):
    if not splitting:
        monkeypatch.setattr(flatten, "clusters", lambda *given, split: clusters.clusters(*given, split=False))
    flattened = 0
    for seed in range(300):
        machines = random_machines(random.Random(seed))
        try:
            model = read(saved(tmp_path, text_of(machines)))
        except InputError as error:
            assert "in several ways" in error.cause
            assert any(machine.kind != "PLANT" for machine in machines)
            continue
        flattened += 1
        assert_same_behaviour(machines, model.automata)
        roles = {
            name: one.role for one in model.automata if one.role != "plant" for name in one.name.split("||")
        }
        assert roles == {name: ROLES[kind] for name, kind, _ in machines if kind != "PLANT"}
    assert flattened > 180
