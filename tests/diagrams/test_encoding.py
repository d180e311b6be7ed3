"""A module on diagrams means what it means when it is flattened."""

import random

import pytest

from bridge.automata import product
from bridge.common.errors import InputError
from bridge.diagrams import encode
from importers import read_model
from importers.wmod.extended import read_extended
from tests.formats.test_wmod_meaning import random_machines, text_of
from tests.formats.test_wmod_waters import MODULES, with_variables
from tests.formats.wmod_text import saved
from tests.paths import CASES


def assert_same_reading(path):
    """The same words can happen, and can end in a marked state and in a forbidden one."""
    flat = product(read_model(path).automata)
    model, extension = read_extended(path)
    system = encode(model.automata, extension=extension)
    targets = {}
    for source, label, target in flat.numbered_transitions():
        targets.setdefault((source, flat.alphabet[label]), set()).add(target)
    pending = [(frozenset(flat.initial_states), system.initial)]
    seen = set(pending)
    while pending and len(seen) < 200:
        listed, states = pending.pop(0)
        assert flat.marked[list(listed)].any() == (states & system.marked).satisfiable()
        assert flat.forbidden[list(listed)].any() == (states & system.forbidden).satisfiable()
        for event, step in system.steps.items():
            after = (
                frozenset().union(*(targets.get((each, event), ()) for each in listed)),
                step.after(states),
            )
            assert bool(after[0]) == after[1].satisfiable() == (states & step.enabled).satisfiable()
            if after[0] and after not in seen:
                seen.add(after)
                pending.append(after)


def test_random_modules_with_variables(tmp_path):
    compared = 0
    for seed in range(80):
        try:
            assert_same_reading(saved(tmp_path, text_of(random_machines(random.Random(seed)))))
        except InputError as error:
            assert "in several ways" in error.cause
        else:
            compared += 1
    assert compared > 40


@pytest.mark.parametrize("name", MODULES)
def test_modules_on_which_waters_was_asked(tmp_path, name):
    assert_same_reading(saved(tmp_path, with_variables(*MODULES[name][0])))


@pytest.mark.parametrize("name", ["group_mark", "group_overlap", "fold_left", "state_primed"])
def test_the_stored_cases(name):
    assert_same_reading(CASES / f"{name}.wmod")
