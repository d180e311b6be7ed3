"""The search on small random problems with no planted cover, against the oracle's brute force."""

import random
from collections import Counter
from itertools import islice, product

from bridge import LimitError, SearchSettings
from bridge.problem.components import Components
from bridge.search.findings import NoSolution
from bridge.search.joint import JointSearch
from bridge.search.proposal import proposal_of
from tests.oracle import Oracle, kept_transitions
from tests.strategies import (
    as_agents,
    as_problem,
    busy_problem,
    edit_function,
    random_problem,
    supremal_supervisor,
    with_demands,
)

NOTHING = (False, False, 0)


def unplanted(seed):
    rng = random.Random(seed)
    problem = busy_problem(rng) if seed % 4 == 0 else random_problem(rng, most_states=6, varied=seed % 2)
    return with_demands(rng, problem) if seed % 3 else problem


def worth(oracle, agents):
    """Whether it is a solution, whether it works with commands sent at once, and the transitions it keeps."""
    if not all(oracle.checks(agents).values()):
        return NOTHING
    loop = oracle.closed_loop(agents)
    return True, not oracle.needs_late_commands(loop), len(kept_transitions(loop))


def found(problem, effort=0.1):
    """The search's verdict, and what the oracle makes of its solution."""
    search, oracle = (
        JointSearch(Components(as_problem(problem)), SearchSettings(effort=effort)),
        Oracle(problem),
    )
    try:
        search.run()
    except (NoSolution, LimitError) as ending:
        return "impossible" if isinstance(ending, NoSolution) else "undecided", NOTHING
    proposal = proposal_of(search.best, search.components)
    own = worth(oracle, as_agents(proposal.solution(proposal.choice), proposal.components.alphabet, oracle))
    assert own[0], problem
    return "solved", own


def best_without_memory(problem, most=40):
    """The best of the covers that treat each event, and set each sensor, always in the same way."""
    oracle, best = Oracle(problem), NOTHING
    events, words = sorted(oracle.edit_observes), []
    for event in events:
        start = () if event in oracle.editable else (event,)
        lengths = range(min(oracle.bound, 2) + 1 - len(start))
        every = [
            start + rest for length in lengths for rest in product(sorted(oracle.editable), repeat=length)
        ]
        words.append([word for word in every if oracle.is_lawful(event, word)])
    settings = product(*([("sensor_on", name), ("sensor_off", name)] for name in oracle.sensors))
    for switches, *told in islice(product(settings, *words), most):
        row = {event: 0 for event in oracle.events if event in switches or event not in oracle.switches}
        agents = {
            "mask": {"initial": 0, "marked": {0}, "moves": {0: row}},
            "edit": edit_function(oracle, dict(zip(events, told, strict=True))),
        }
        if (supervisor := supremal_supervisor(oracle, agents)) is not None:
            best = max(best, worth(oracle, agents | {"supervisor": supervisor}))
    return best


def with_fewer_powers(problem):
    """The problem with each one of its powers taken away."""
    edit, sensors = problem.get("edit", {}), problem.get("mask", {}).get("sensors", {})
    for name in sensors:
        yield problem | {"mask": {"sensors": {other: own for other, own in sensors.items() if other != name}}}
    if edit.get("editable") and "reports" not in edit:
        for event in edit["editable"]:
            yield problem | {
                "edit": edit | {"editable": [each for each in edit["editable"] if each != event]}
            }
        for action in (may := edit.get("may", ["delete", "insert", "replace"])):
            yield problem | {"edit": edit | {"may": [each for each in may if each != action]}}


def test_the_result_is_as_good_as_a_brute_force_over_small_machines():
    verdicts = Counter()
    for problem in map(unplanted, range(60)):
        verdict, own = found(problem)
        assert own >= best_without_memory(problem), problem
        verdicts[verdict] += 1
    assert min(verdicts["solved"], verdicts["impossible"]) >= 15


def test_adding_a_power_never_costs_transitions():
    gains = 0
    for problem in map(unplanted, range(100, 140)):
        _, own = found(problem)
        for milder in with_fewer_powers(problem):
            _, other = found(milder)
            assert own >= other, (problem, milder)
            gains += own > other
    assert gains >= 5
