"""The operations on automata, against their definitions in terms of words."""

from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given

from bridge.automata import (
    Automaton,
    Budget,
    coreachable,
    determinized,
    difference,
    excess,
    explore,
    lifted,
    minimize,
    monitored,
    observer,
    product,
    reachable,
    shortest_word,
    trim,
)
from bridge.common.errors import InputError, StateLimitError, TimeLimitError
from tests.strategies import seeds

EVENTS = "abc"


def random_automaton(rng, *, events=None, most_states=4, deterministic=True):
    """The alphabet comes in any order, since labels must not be mistaken for events."""
    alphabet = rng.sample(events or EVENTS, len(events) if events else rng.randint(1, len(EVENTS)))
    states = [f"q{number}" for number in range(rng.randint(1, most_states))]
    transitions = [
        (state, event, rng.choice(states))
        for state in states
        for event in alphabet * (1 if deterministic else 2)
        if rng.random() < (0.7 if deterministic else 0.4)
    ]
    rng.shuffle(transitions)
    return Automaton.from_names(
        "A",
        transitions,
        rng.choices(states, k=1 if deterministic else 2) if rng.random() < 0.95 else None,
        [state for state in states if rng.random() < 0.5],
        states=states,
        alphabet=alphabet,
        forbidden=[state for state in states if rng.random() < 0.15],
    )


def words(automaton, longest, hidden=()):
    """Each word up to that length, without its hidden events -> the names of the states it can end in."""
    triples = list(automaton.transitions())
    pending = [((), automaton.states[state]) for state in automaton.initial_states]
    found = {}
    for word, state in pending:
        if state not in found.setdefault(word, set()):
            found[word].add(state)
            pending += [
                (word if event in hidden else (*word, event), target)
                for source, event, target in triples
                if source == state and (event in hidden or len(word) < longest)
            ]
    return found


def languages(automaton, longest):
    found = words(automaton, longest)
    ending_in = {"marked": automaton.marked, "forbidden": automaton.forbidden}
    flagged = {name: set(automaton.names_of(flags)) for name, flags in ending_in.items()}
    return {"closed": set(found)} | {
        name: {word for word, ends in found.items() if ends & states} for name, states in flagged.items()
    }


def projected(word, automaton):
    return tuple(event for event in word if event in automaton.alphabet)


def all_words(alphabet, longest):
    return set(words(Automaton.from_names("all", [("0", event, "0") for event in alphabet], "0"), longest))


def starting_at(automaton, state):
    return replace(automaton, initial_states=(state,))


@given(seeds)
def test_a_product_does_what_each_part_allows(rng):
    parts = [random_automaton(rng, deterministic=rng.random() < 0.7) for _ in range(rng.randint(1, 3))]
    own = [(part, languages(part, 4)) for part in parts]

    def having(name, word):
        return [projected(word, part) in each[name] for part, each in own]

    whole = product(parts)
    assert set(whole.alphabet) == {event for part in parts for event in part.alphabet}
    closed = {word for word in all_words(whole.alphabet, 4) if all(having("closed", word))}
    assert languages(whole, 4) == {
        "closed": closed,
        "marked": {word for word in closed if all(having("marked", word))},
        "forbidden": {word for word in closed if any(having("forbidden", word))},
    }
    assert reachable(whole).all()


def test_product_states_keep_distinct_names():
    first = Automaton.from_names("first", [("a.b", "go", "a")], "a.b")
    second = Automaton.from_names("second", [("c", "go", "b.c")], "c")
    assert len(set(product([first, second]).states)) == 2


@given(seeds)
def test_a_monitored_plant_loses_no_word_and_forbids_the_illegal_ones(rng):
    plant, requirement = random_automaton(rng, events=EVENTS), random_automaton(rng)
    own, legal = languages(plant, 4), languages(requirement, 4)
    allowed = legal["closed"] - legal["forbidden"]
    assert languages(monitored(plant, requirement).automaton, 4) == {
        "closed": own["closed"],
        "marked": {word for word in own["marked"] if projected(word, requirement) in legal["marked"]},
        "forbidden": own["forbidden"]
        | {w for w in own["closed"] if projected(w, requirement) not in allowed},
    }


@given(seeds)
def test_an_observer_knows_where_each_observation_can_end(rng):
    automaton = random_automaton(rng, most_states=5, deterministic=rng.random() < 0.5)
    hidden = [event for event in automaton.alphabet if rng.random() < 0.4]
    explored = observer(automaton, set(automaton.alphabet) - set(hidden))
    expected = words(automaton, 4, hidden)
    assert set(words(explored.automaton, 4)) == set(expected)
    for observation, ends in expected.items():
        state = explored.automaton.run(observation)
        assert {automaton.states[member] for member in explored.keys[state]} == ends
        assert explored.automaton.marked[state] == bool(ends & set(automaton.names_of(automaton.marked)))
    assert len(set(explored.keys)) == explored.automaton.size


@given(seeds)
def test_determinizing_keeps_both_languages(rng):
    automaton = random_automaton(rng, deterministic=False)
    result = determinized(automaton)
    assert result.nondeterminism is None
    before, after = languages(automaton, 4), languages(result, 4)
    assert (after["closed"], after["marked"]) == (before["closed"], before["marked"])


@given(seeds)
def test_minimizing_keeps_the_languages_and_leaves_no_two_states_alike(rng):
    automaton = random_automaton(rng, events="ab", most_states=6)
    smallest = minimize(automaton)
    assert languages(smallest, 7) == languages(automaton, 7)
    futures = [languages(starting_at(smallest, state), smallest.size) for state in range(smallest.size)]
    assert all(first != second for first, second in combinations(futures, 2))
    assert reachable(smallest).all()


@given(seeds)
def test_equal_languages_minimize_to_the_same_automaton(rng):
    automaton = random_automaton(rng, most_states=8)
    size = rng.randint(2, 9)
    ticks = [(str(at), event, str(rng.randrange(size))) for at in range(size) for event in automaton.alphabet]
    clock = Automaton.from_names("clock", ticks, "0", map(str, range(size)))
    first, second = minimize(automaton), minimize(product([automaton, clock]))
    assert list(first.transitions()) == list(second.transitions())
    assert first.marked.tolist() == second.marked.tolist()


@pytest.mark.parametrize("compare", [difference, excess])
@pytest.mark.parametrize("kinds", [("closed",), ("marked",), ("closed", "marked")], ids="+".join)
@given(rng=seeds)
def test_a_comparison_gives_a_shortest_word_or_none(compare, kinds, rng):
    first = random_automaton(rng, events="ab", deterministic=rng.random() < 0.7)
    second = rng.choice(
        (
            random_automaton(rng, most_states=2),
            minimize(determinized(first)),
            trim(first),
            starting_at(first, 0),
        )
    )
    found = compare(first, second, kinds)
    longest = 5 if found is None else len(found.word)
    left, right = languages(first, longest), languages(second, longest)
    telling = {
        (word, kind, word in left[kind])
        for kind in kinds
        for word in (left[kind] ^ right[kind] if compare is difference else left[kind] - right[kind])
    }
    if found is None:
        assert not telling
    else:
        assert (found.word, found.language, found.in_first) in telling
        assert {len(word) for word, _, _ in telling} == {longest}


@given(seeds)
def test_reachability_trimming_and_shortest_words(rng):
    automaton = random_automaton(rng, most_states=5, deterministic=rng.random() < 0.5)
    size, marked = automaton.size, languages(automaton, automaton.size)["marked"]
    assert set(automaton.names_of(reachable(automaton))) == set().union(*words(automaton, size).values())
    assert coreachable(automaton).tolist() == [
        bool(languages(starting_at(automaton, state), size)["marked"]) for state in range(size)
    ]
    trimmed = trim(automaton)
    assert languages(trimmed, size)["marked"] == marked
    assert (reachable(trimmed) & coreachable(trimmed)).all()
    word = shortest_word(automaton, automaton.marked)
    assert word in ({each for each in marked if len(each) == min(map(len, marked))} or {None})


@given(seeds)
def test_lifting_lets_new_events_happen_anywhere(rng):
    automaton = random_automaton(rng, events="ab")
    own = languages(automaton, 4)
    assert languages(lifted(automaton, "cba"), 4) == {
        name: {word for word in all_words("abc", 4) if projected(word, automaton) in own[name]}
        for name in own
    }


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"states": ["0"]}, "'A' has no state '1'"),
        ({"alphabet": ["b"]}, "'A' has no event 'a'"),
        ({"marked": ["2"]}, "'A' has no state '2'"),
        ({"states": ["0", "1", "0"]}, "two states named '0'"),
        ({"alphabet": ["a", "a"]}, "two events named 'a'"),
        ({"role": "spec"}, "unknown role 'spec'"),
    ],
)
def test_an_automaton_is_checked_when_it_is_built(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        Automaton.from_names("A", [("0", "a", "1")], "0", **arguments)


def test_nondeterminism_is_named_where_it_matters():
    automaton = Automaton.from_names("A", [("0", "a", "1"), ("0", "a", "2")], "0")
    for operation in (minimize, lambda each: monitored(each, each)):
        with pytest.raises(InputError, match="'a' leads from state '0' to both '1' and '2'"):
            operation(automaton)
    assert Automaton.from_names("A", [("0", "a", "1")] * 2, "0").nondeterminism is None


def test_an_automaton_cannot_be_changed():
    automaton = Automaton.from_names("A", [("0", "a", "1")], "0")
    with pytest.raises(ValueError, match="read-only"):
        automaton.targets[0] = 0


def test_an_endless_construction_stops_at_either_limit():
    def count_up(budget):
        explore("the counter", "a", 0, lambda number: [(0, number + 1)], budget=budget)

    with pytest.raises(StateLimitError, match="the counter grew past 500 states") as stopped:
        count_up(Budget(max_states=500))
    assert stopped.value.component == "the counter"
    with pytest.raises(TimeLimitError):
        count_up(Budget(time_limit=0))
