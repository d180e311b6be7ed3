"""Small tasks whose answers can be worked out on paper, each aimed at one way for an engine to go wrong."""

from dataclasses import dataclass

from bridge.automata import Automaton, over_alphabet
from bridge.tools.engines.task import Task


@dataclass(frozen=True)
class KnownCase:
    task: Task
    closed_loop: Automaton


def _automaton(
    transitions: str, marked: str | None = None, forbidden: str = "", unused: str = ""
) -> Automaton:
    """From "source event target" triples between commas. State 0 is initial; by default all are marked."""
    triples = [triple.split() for triple in transitions.split(",") if triple]
    states = dict.fromkeys(["0", *(state for triple in triples for state in triple[::2])])
    return Automaton.from_names(
        "known",
        triples,
        "0",
        states if marked is None else marked.split(),
        states=states,
        alphabet=dict.fromkeys([*(triple[1] for triple in triples), *unused.split()]),
        forbidden=forbidden.split(),
    )


def _case(
    name: str,
    plant: Automaton,
    answer: Automaton | None,
    *,
    uncontrollable: str = "",
    unobservable: str = "",
    requirement: Automaton | None = None,
    nonblocking: bool = True,
) -> KnownCase:
    events = frozenset(plant.alphabet)
    controllable, observable = events - set(uncontrollable.split()), events - set(unobservable.split())
    task = Task(name, plant, controllable, observable, nonblocking, requirement)
    return KnownCase(task, over_alphabet(answer or Automaton.empty(name), plant.alphabet))


def known_cases() -> list[KnownCase]:
    dead_end = _automaton("0 a 1, 1 u 2, 1 b 0, 0 c 3, 3 b 0", marked="0")
    # The events are named by the labels with which TCT errs.
    four_states = _automaton("0 3 1, 1 1 2, 1 3 3, 2 1 1, 3 1 1, 3 3 0")
    return [
        _case(
            "two machines and a buffer",
            _automaton(
                "0 load 1, 1 put 0, 0 take 2, 2 done 0, 1 take 3, 3 done 1, 2 load 3, 3 put 2", marked="0"
            ),
            _automaton(
                "0 load 1, 1 put 2, 2 take 3, 3 done 0, 3 load 4, 4 done 1, 4 put 5, 5 done 2", marked="0"
            ),
            uncontrollable="put done",
            requirement=_automaton("0 put 1, 1 take 0", marked="0"),
        ),
        _case("a slip into a dead end", dead_end, _automaton("0 c 3, 3 b 0", marked="0"), uncontrollable="u"),
        _case(
            "safety only",
            dead_end,
            _automaton("0 a 1, 1 u 2, 1 b 0"),
            uncontrollable="u",
            requirement=_automaton("", unused="c"),
            nonblocking=False,
        ),
        _case(
            "words that look alike",
            _automaton("0 u 1, 0 a 2, 1 a 3, 0 b 4, 1 b 4", forbidden="3"),
            _automaton("0 u 1, 0 b 4, 1 b 4"),
            uncontrollable="u",
            unobservable="u",
        ),
        _case(
            "blocking that cannot be seen",
            _automaton("0 a 1, 1 u 2, 1 b 3, 2 b 4, 1 c 0, 2 c 0", marked="0 3"),
            _automaton("0 a 1, 1 u 2, 1 c 0, 2 c 0", marked="0"),
            uncontrollable="u",
            unobservable="u",
        ),
        _case(
            "a controllable event that cannot be seen",
            _automaton("0 a 1, 1 h 2, 0 b 3", forbidden="2"),
            _automaton("0 b 3"),
            unobservable="h",
        ),
        _case(
            "a requirement that marks less than the plant",
            _automaton("0 a 1, 1 u 2, 2 b 0"),
            _automaton("0 a 1, 1 u 2, 2 b 0", marked="2"),
            uncontrollable="u",
            unobservable="u",
            requirement=_automaton("0 u 1, 1 b 0", marked="1"),
        ),
        _case("no supervisor", _automaton("0 a 0, 0 u 1", forbidden="1"), None, uncontrollable="u"),
        _case("four states that TCT's minimizer merges wrongly", four_states, four_states),
    ]
