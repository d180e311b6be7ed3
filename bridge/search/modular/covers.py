"""Covers that the joint search finds for a few of the plant's components."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import product

from bridge.automata import Automaton, Budget, Word, over_alphabet, with_self_loops
from bridge.common.errors import LimitError, StateLimitError
from bridge.problem import Demand, Problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.alphabet.commands import hears_some
from bridge.problem.components import Components
from bridge.problem.network import Network, Part
from bridge.problem.on_demand import Conditions
from bridge.problem.results.guarded import EditTable, MaskTable
from bridge.search import limits
from bridge.search.findings import NoSolution
from bridge.search.joint import JointSearch
from bridge.search.modular.split import LocalCover, effects_of, linked_groups, secret_holders
from bridge.search.proposal import proposal_of
from bridge.search.settings import SearchSettings

TRUTH = LocalCover(MaskTable(), EditTable())


def local_covers(
    problem: Problem, network: Network, settings: SearchSettings, budget: Budget
) -> Iterator[LocalCover]:
    """First for the components that hold the secret, and then with more and more of their neighbours."""
    small = replace(
        budget, max_states=min(budget.max_states, int(limits.LOCAL_STATES * max(settings.effort, 1)))
    )
    found: list[LocalCover] = []
    for cover in _proposals(problem, network, settings, small):
        budget.check_time()
        if cover is None or max(len(cover.mask.off), cover.edit.size) > (settings.max_size or math.inf):
            continue
        if cover not in found:
            found.append(cover)
            yield cover


def _proposals(
    problem: Problem, network: Network, settings: SearchSettings, budget: Budget
) -> Iterator[LocalCover | None]:
    """Groups of components that have nothing to do with one another are first covered each by itself."""
    groups = _unrelated_groups(problem, network)
    plans = [groups] * (len(groups) > 1) + [[places] for places in _neighbourhoods(problem, network)]
    for plan, is_mild in product(plans, (True, False) if _has_milder_powers(problem) else (False,)):
        covers: list[LocalCover] = []
        with suppress(StateLimitError):
            for places in plan:
                budget.report(f"a cover on {len(places)} of the {len(network.automata)} automata")
                local = _local_problem(problem, network, places, budget)
                if is_mild:
                    local = replace(local, sensors={}, edit_may=frozenset({"replace"}), edit_bound=1)
                if (cover := _searched(local, settings, budget)) is None:
                    break
                covers.append(cover)
        yield reduce(LocalCover.beside, covers) if len(covers) == len(plan) else None
    yield TRUTH


def _unrelated_groups(problem: Problem, network: Network) -> list[list[int]]:
    """The holders of the secret, in groups that share no event, no sensor and no condition."""
    events = {place: set(effects_of(network.automata[place])) for place in secret_holders(network)}
    links = [set(each) for each in network.secret] + [set(events)] * (network.near is not None)
    for shared in (*problem.sensors.values(), *events.values()):
        links.append({place for place, own in events.items() if own & shared})
    return linked_groups([*({place} for place in events), *links])


def _has_milder_powers(problem: Problem) -> bool:
    """Replacing alone is tried first, as it keeps the inside small and the supervisor informed."""
    has_more = bool(problem.sensors) or problem.edit_may != {"replace"}
    return bool(problem.editable) and "replace" in problem.edit_may and has_more


def _searched(local: Problem, settings: SearchSettings, budget: Budget) -> LocalCover | None:
    """The only call of the joint search."""
    components = Components(local, budget)
    search = JointSearch(components, replace(settings, method="joint"))
    with suppress(NoSolution, LimitError, limits.OutOfWork):
        search.glance(limits.LOCAL_WORK * settings.effort)
    if search.best is None:
        return None
    proposal = proposal_of(search.best, components)
    alphabet = proposal.components.alphabet
    return LocalCover(
        _mask_table(proposal.pair.mask, alphabet), _edit_table(proposal.pair.edit, alphabet, local)
    )


def _neighbourhoods(problem: Problem, network: Network) -> Iterator[list[int]]:
    """The holders of the secret, then all that a lie can move, and then ring after ring around those."""
    events = [set(effects_of(each)) for each in network.automata]
    places, tried = secret_holders(network), None
    concerned = problem.editable.union(*problem.sensors.values())
    for _ in range(limits.LOCAL_RINGS + 1):
        if places != tried:
            yield sorted(tried := places)
        places = places | {place for place, own in enumerate(events) if own & concerned}
        concerned = concerned.union(*(events[place] for place in places))


def _local_problem(problem: Problem, network: Network, places: Sequence[int], budget: Budget) -> Problem:
    """The problem on these automata alone. The others are taken to allow everything."""
    components = [place for place in places if place < network.component_count]
    own = {event for place in components for event in effects_of(network.automata[place])}
    known = own.union(*(effects_of(network.automata[place]) for place in places))
    events = frozenset(known.intersection(network.events))
    part = Part(network, components, [event for event in network.events if event in events], budget)
    # Whether another component's event breaks a requirement depends on that component, which is not here.
    foreign = events - own - problem.controllable
    requirements = [
        with_self_loops(
            over_alphabet(each, filter(events.__contains__, each.alphabet)), foreign & set(each.alphabet)
        )
        for each in (network.automata[place] for place in places[len(components) :])
    ]

    def demands(given: Sequence[Demand], conditions: Sequence[Conditions]) -> tuple[Demand, ...]:
        fitting = (Demand(each.entry, part.fitting(own)) for each, own in zip(given, conditions, strict=True))
        return tuple(each for each in fitting if len(each.states) < part.automaton.size)

    return Problem(
        problem.name,
        part.automaton,
        part.fitting([each for each in network.secret if not set(each).isdisjoint(components)]),
        problem.controllable & events,
        problem.intruder_observes & events,
        problem.unobservable & events,
        tuple(requirements),
        sensors={sensor: masked & events for sensor, masked in problem.sensors.items() if masked & events},
        editable=problem.editable & events,
        edit_observes=None if problem.edit_observes is None else problem.edit_observes & events,
        edit_bound=problem.edit_bound,
        marking=problem.marking,
        heard_commands=None if hears_some(problem) else frozenset(),
        notion=problem.notion,
        edit_may=problem.edit_may,
        keep_reach=demands(problem.keep_reach, network.reach),
        keep_always=demands(problem.keep_always, network.always),
        keep_near=part.near_pairs(network),
        receives=problem.receives,
        keep_prompt=problem.keep_prompt & own,
        keep_events=problem.keep_events & events,
        edit_reports={
            event: frozenset(filter(events.issuperset, words))
            for event, words in problem.edit_reports.items()
            if event in events
        },
        knows=problem.knows,
    )


def _mask_table(mask: Automaton, alphabet: Alphabet) -> MaskTable:
    """Where the mask has a choice, it leaves the sensor on."""

    def settled(state: int) -> tuple[int, frozenset[str]]:
        waiting, off = set(alphabet.sensor_on), set[str]()
        while switch := next(
            (
                (sensor, names is alphabet.sensor_off, target)
                for names in (alphabet.sensor_on, alphabet.sensor_off)
                for sensor in sorted(waiting)
                if (target := _after(mask, state, names[sensor])) is not None
            ),
            None,
        ):
            sensor, is_off, state = switch
            waiting.remove(sensor)
            off.update([sensor] * is_off)
        return state, frozenset(off)

    keys, moves = [settled(mask.initial)], {}
    for number, (state, _) in enumerate(keys):
        for event, name in alphabet.happened.items():
            if (
                name in alphabet.mask.observable
                and (key := settled(_after(mask, state, name) or 0)) != keys[number]
            ):
                keys += [key] * (key not in keys)
                moves[number, event] = keys.index(key)
    return MaskTable(tuple(off for _, off in keys), moves) if any(off for _, off in keys) else MaskTable()


def _edit_table(edit: Automaton, alphabet: Alphabet, problem: Problem) -> EditTable:
    """Where the edit function has a choice, it tells the truth, and otherwise says as little as it can."""

    def answer(state: int, event: str) -> tuple[Word, int]:
        word: Word = () if event in problem.editable else (event,)
        while True:
            sends = {
                each: to
                for each, name in alphabet.sent.items()
                if (to := _after(edit, state, name)) is not None
            }
            stopped = _after(edit, state, alphabet.stop)
            if (
                not sends
                or len(word) == problem.edit_bound
                or (stopped is not None and (word or event not in sends))
            ):
                return word, state if stopped is None else stopped
            report = event if event in sends else min(sends)
            word, state = (*word, report), sends[report]

    states, rules = [edit.initial], {}
    for number, state in enumerate(states):
        for event, name in alphabet.happened.items():
            if name in alphabet.edit.observable:
                word, after = answer(_after(edit, state, name) or 0, event)
                states += [after] * (after not in states)
                if (word, after) != ((event,), state):
                    rules[number, event] = word, states.index(after)
    is_truthful = all(word == (event,) for (_, event), (word, _) in rules.items())
    return EditTable() if is_truthful else EditTable(len(states), rules)


def _after(agent: Automaton, state: int, event: str) -> int | None:
    return agent.rows[state].get(agent.label_of[event]) if event in agent.label_of else state
