"""For a plant too large to search whole: a proof of impossibility from a few of its automata.

The proof checker makes its own abstraction to the automata that the certificate names, and plays on that.
"""

from collections.abc import Collection, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import replace

from bridge.automata import Budget
from bridge.common.errors import StateLimitError
from bridge.problem import Demand, Problem
from bridge.problem.assembly import Assembly, Blueprint, ComposedPlant, Condition, Selection, conditions_of
from bridge.problem.components import Components
from bridge.search import limits
from bridge.search.findings import CoverGameLost, NoSolution, PartLoses
from bridge.search.game.board import Region
from bridge.search.game.cover_game import cover_game
from bridge.search.game.ordinary import ordinary_supervisor
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter, OutOfWork


def refute_by_parts(problem: Problem, meter: Meter, work: float) -> None:
    """Raises PartLoses, or returns once half of this work is spent."""
    if not isinstance(problem.plant, ComposedPlant) or len(problem.plant.blueprint.assembly.starts) > 1:
        return
    end, blueprint = meter.spent + work / 2, problem.plant.blueprint
    budget = replace(meter.budget, max_states=min(meter.budget.max_states, limits.PART_STATES))
    for names in _chains(problem, blueprint.assembly):
        meter.charge("abstraction")
        if meter.spent >= end:
            return
        meter.allow(work / limits.PART_SHARE)
        meter.budget.report("looking for a proof among a few components")
        with suppress(OutOfWork, StateLimitError):
            components = Components(easier_problem(problem, blueprint, names, budget), meter.budget)
            try:
                _play(Rules(components), meter)
            except NoSolution as finding:
                raise PartLoses(names, components, finding) from None


def easier_problem(problem: Problem, whole: Blueprint, names: Collection[str], budget: Budget) -> Problem:
    """The problem on the named automata alone, with every doubt about the others settled for the agent."""
    components = whole.assembly.components
    inside = [place for place, each in enumerate(components) if each.name in names]
    others = {event for each in components if each.name not in names for event in each.alphabet}

    def cut(conditions: Sequence[Condition]) -> list[Condition]:
        """What the conditions ask of the named components, which a state meets if it *may* meet them."""
        return [
            {at: each.get(place, range(components[place].size)) for at, place in enumerate(inside)}
            for each in conditions
        ]

    def sure(conditions: Sequence[Condition]) -> list[Condition]:
        return cut([each for each in conditions if all(place in inside for place in each)])

    def goal(demand: Demand) -> Demand:
        conditions = conditions_of(demand.states, whole.assembly)
        return Demand(demand.entry, states(cut([{}] if conditions is None else conditions)))

    def states(conditions: Sequence[Condition]) -> Set[int]:
        return frozenset(Selection(assembly, conditions).numbers)

    assembly = Assembly([components[place] for place in inside], cut(whole.assembly.starts), budget)
    # The other components may report at any time, which lets the supervisor send a new command.
    alphabet = (*whole.alphabet, "tick" + "_" * max(map(len, whole.alphabet), default=0))
    own = {event for each in assembly.components for event in each.alphabet}
    free = tuple(event for event in alphabet if event not in own)
    return replace(
        problem,
        plant=Blueprint(assembly, alphabet, free, cut(whole.marked), sure(whole.avoided)).built,
        requirements=tuple(each for each in problem.requirements if each.name in names),
        secret=frozenset(states(sure(conditions_of(problem.secret, whole.assembly) or ()))),
        keep_always=tuple(map(goal, problem.keep_always)),
        keep_reach=tuple(map(goal, problem.keep_reach)),
        keep_near=None,
        keep_prompt=frozenset(),
        # The other components may block what they share, so the agent is allowed to block it too.
        controllable=problem.controllable | others.intersection(whole.alphabet),
        edit_observes=problem.observable if problem.edit_observes is None else problem.edit_observes,
        commands=None,
        heard_commands=frozenset(),
        unheard_commands=frozenset(),
    )


def _play(rules: Rules, meter: Meter) -> None:
    ordinary = ordinary_supervisor(rules, meter)
    game = cover_game(ordinary, rules.components.beliefs(weak=True), rules.all_means, "deaf", meter)
    if game is None or Region(game.board, meter).winning() is None:
        raise CoverGameLost(ordinary, game)


def _chains(problem: Problem, assembly: Assembly) -> Iterator[tuple[str, ...]]:
    """The components that hold a secret, then with ever longer chains of automata that share events."""
    events = {each.name: set(each.alphabet) for each in (*problem.parts, *problem.requirements)}
    secrets = conditions_of(problem.secret, assembly) or ()
    chains = list(dict.fromkeys(tuple(problem.parts[place].name for place in each) for each in secrets))
    seen = set(map(frozenset, chains))
    for chain in chains:
        yield chain
        for name, own in events.items():
            if own & events[chain[-1]] and (longer := frozenset((*chain, name))) not in seen:
                seen.add(longer)
                chains.append((*chain, name))
