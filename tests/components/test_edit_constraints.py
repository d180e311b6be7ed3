"""EC allows exactly the rounds that `edit.bound`, `edit.may` and `edit.reports` allow together."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.problem import Problem, problem_from_dict
from bridge.problem.components import Components

WORDS = [word for length in range(4) for word in product("abc", repeat=length)]
PLANT = problem_from_dict(
    {
        "plant": {"initial": 0, "secret": [], "controllable": [], "transitions": [[0, e, 0] for e in "abc"]},
        "intruder": {"observes": []},
    }
).plant


def is_allowed(problem, event, word):
    """The event c cannot be edited, so its own report comes first, and it is never sent."""
    needs = {
        "delete": not word,
        "insert": len(word) > 1,
        "replace": event != "c" and word and word[-1] != event,
    }
    return (
        (word[:1] == ("c",) and "c" not in word[1:] if event == "c" else "c" not in word)
        and len(word) <= problem.edit_bound
        and all(action in problem.edit_may for action in needs if needs[action])
        and (word == (event,) or word in problem.edit_reports.get(event, WORDS))
    )


@settings(max_examples=60)
@given(
    bound=st.integers(1, 3),
    may=st.sets(st.sampled_from(["delete", "insert", "replace"])),
    reports=st.dictionaries(st.sampled_from("abc"), st.sets(st.sampled_from(WORDS), max_size=12)),
)
def test_the_rounds_are_those_that_the_keys_allow(bound, may, reports):
    problem = Problem(
        "p",
        PLANT,
        set(),
        set(),
        set(),
        editable={"a", "b"},
        edit_bound=bound,
        edit_may=may,
        edit_reports=reports,
    )
    components = Components(problem)
    constraints, alphabet = components.edit_constraints, components.alphabet

    def rounds(state, word):
        for label, target in constraints.rows[state].items():
            event = alphabet[constraints.alphabet[label]]
            yield from [word] if event.kind == "stop" else rounds(target, (*word, event.of))

    for event in "abc":
        start = constraints.rows[constraints.initial][constraints.label_of[event]]
        found = set(rounds(start, ("c",) if event == "c" else ()))
        assert found == {word for word in WORDS if is_allowed(problem, event, word)}
