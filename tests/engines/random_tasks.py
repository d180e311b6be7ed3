"""Small random tasks, and their answers by brute force."""

from itertools import chain, combinations
from random import Random

from hypothesis import strategies as st

from bridge.automata import Automaton
from bridge.tools.engines import Task


def _automaton(random, name, alphabet, most_states, density):
    states = [str(state) for state in range(random.randint(1, most_states))]
    transitions = [
        (state, event, random.choice(states))
        for state in states
        for event in alphabet
        if random.random() < density
    ]
    marked = [state for state in states if random.random() < 0.65]
    forbidden = [state for state in states if random.random() < (0.02 if state == "0" else 0.15)]
    return Automaton.from_names(
        name, transitions, "0", marked, states=states, alphabet=alphabet, forbidden=forbidden
    )


def random_task(random, most_states):
    alphabet = "abcd"[: random.randint(2, 4)]
    plant = _automaton(random, "plant", alphabet, most_states, 0.55)
    watched = [event for event in alphabet if random.random() < 0.7]
    return Task(
        "a random task",
        plant,
        frozenset(event for event in alphabet if random.random() < 0.75),
        frozenset(event for event in alphabet if random.random() < 0.75),
        random.random() < 0.7,
        _automaton(random, "requirement", watched, 2, 0.8) if random.random() < 0.5 else None,
    )


def partly_observed_tasks(count):
    """The last state is a dead end, and the event h or g, which cannot be seen, can happen at the start."""
    chance = Random(1)
    for _ in range(count):
        size = chance.randint(4, 10)
        moves = {(0, chance.choice("gh")): chance.randrange(1, size - 1)} | {
            (state, event): chance.randrange(size if event in "abc" or chance.random() < 0.3 else size - 1)
            for state in range(size - 1)
            for event, density in zip("abcugh", (0.6, 0.6, 0.5, 0.25, 0.1, 0.1), strict=True)
            if chance.random() < density
        }
        states = list(map(str, range(size)))
        plant = Automaton.from_names(
            "plant",
            [(str(source), event, str(target)) for (source, event), target in moves.items()],
            "0",
            [state for state in states[:-1] if chance.random() < 0.5],
            states=states,
            alphabet="abcugh",
            forbidden=states[-1:] if chance.random() < 0.5 else (),
        )
        requirement = random_task(chance, 1).requirement
        if requirement is not None and "d" in requirement.alphabet:
            requirement = None
        yield Task("task", plant, frozenset("abch"), frozenset("abcu"), chance.random() < 0.8, requirement)


def tasks(most_states):
    return st.randoms(use_true_random=True).map(lambda random: random_task(random, most_states))


def brute_force(task, most_estimates=9):
    """Try every set of estimates as a supervisor, and keep the largest that works; None if too many.

    It uses nothing of the package but the automata's names and transitions.
    """
    plant, requirement = task.plant, task.requirement or Automaton.from_names("free", [], "0", ["0"])
    moves, rules = ({(a, event): b for a, event, b in each.transitions()} for each in (plant, requirement))

    def after(pair, event):
        if (pair[0], event) not in moves:
            return None
        return moves[pair[0], event], rules.get((pair[1], event)) if event in requirement.alphabet else pair[
            1
        ]

    def both(pair, flag):
        parts = zip(pair, (plant, requirement), strict=True)
        return [state in each.names_of(getattr(each, flag)) for state, each in parts]

    def closure(seeds, successors):
        found = list(seeds)
        for item in found:
            found += [each for each in dict.fromkeys(successors(item)) if each and each not in found]
        return found

    def estimate_of(pairs):
        hidden = set(plant.alphabet) - task.observable
        return frozenset(closure(set(pairs) - {None}, lambda pair: [after(pair, each) for each in hidden]))

    def seen_after(estimate, event):
        return estimate_of(after(pair, event) for pair in estimate) if event in task.observable else estimate

    def steps(place):
        pair, estimate = place
        return {
            each: (after(pair, each), seen_after(estimate, each))
            for each in plant.alphabet
            if after(pair, each)
        }

    start = (("0", "0"), estimate_of([("0", "0")]))
    table = {place: steps(place) for place in closure([start], lambda place: steps(place).values())}
    others = {estimate for _, estimate in table} - {start[1]}
    if len(others) >= most_estimates:
        return None

    def goal(place):
        return not task.nonblocking or all(both(place[0], "marked"))

    def closed_loop(allowed):
        def enabled(place):
            return [target for target in table[place].values() if target[1] in allowed]

        places = closure([start], enabled)
        for place in places:
            illegal = place[0][1] is None or any(both(place[0], "forbidden"))
            disabled = {event for event, target in table[place].items() if target[1] not in allowed}
            if illegal or disabled - task.controllable or not any(map(goal, closure([place], enabled))):
                return []
        return places

    subsets = chain.from_iterable(combinations(others, size) for size in range(len(others) + 1))
    places = max((closed_loop({start[1], *subset}) for subset in subsets), key=len)
    name = {place: str(number) for number, place in enumerate(places)}
    return Automaton.from_names(
        "brute force",
        [(name[a], event, name[b]) for a in places for event, b in table[a].items() if b in name],
        name.get(start),
        [name[place] for place in places if goal(place)],
    )
