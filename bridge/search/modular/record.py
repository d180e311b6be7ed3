"""From what the modular search found to its Result."""

from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version

from bridge.automata import Automaton, Budget
from bridge.checkers.symbolic import SymbolicVerification
from bridge.checkers.verify import Cost
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import listed
from bridge.diagrams import encode
from bridge.problem.assembly import ComposedPlant
from bridge.problem.components import Components
from bridge.problem.results.guarded_json import TABLES_FORMAT
from bridge.problem.results.modular_solution import ModularSolution, edit_automaton, mask_automaton
from bridge.problem.results.result import Behaviour, Result, Size
from bridge.search.modular.search import Found, ModularSearch
from bridge.search.modular.step9 import left_out, step9_module
from bridge.search.synthesis.behaviour import cautions_for, costs_of, witness
from bridge.search.synthesis.journal import Journal
from bridge.search.synthesis.record import Report

_MOST_TRANSITIONS_LISTED = 5_000


def undecided(search: ModularSearch, reason: str, journal: Journal, budget: Budget) -> Result:
    components = Components(search.problem, replace(budget, time_limit=None)).sending(())
    result = Report("modular", budget.elapsed(), journal, {}, None).undecided(components, reason)
    return replace(result, components=None)


def solved(
    search: ModularSearch, found: Found, journal: Journal, budget: Budget, *, in_haste: bool
) -> Result:
    """`in_haste` leaves out whatever would still take time to work out."""
    problem, verification = search.problem, found.verification
    tables, solution = verification.tables, ModularSolution(problem, verification.tables)
    if keys := left_out(search.network, found.knowledge):
        journal.notes.append(
            f"the exported module of Step 9 cannot say all that {listed(keys, len(keys))} asks"
        )
    behaviour = _behaviour(search, verification, budget, in_haste)
    wiser = {} if in_haste else verification.holds_against()
    record = undecided(
        search, "The verifier passed the mask, the edit function and the supervisor.", journal, budget
    ).record
    alphabet = Components(problem, replace(budget, time_limit=None)).sending(()).alphabet
    knowledge: Size = {
        "states": len(tables.supervisor.knowledge),
        "transitions": tables.supervisor.transition_count,
    }
    record["format"], record["verdict"] = TABLES_FORMAT, "solved"
    record["versions"]["oxidd"] = version("oxidd")
    record["sizes"] = {
        "mask": _size(mask_automaton(tables.mask, alphabet)),
        "edit": _size(edit_automaton(tables.edit, alphabet)),
        "supervisor": knowledge,
        "reduced": knowledge,
    }
    record["search"] = {
        "ruled_out": [],
        "unsettled": [],
        "found_by": "a local cover",
        "improvement": "the plant keeps all, or nearly all, that its ordinary supervisor allows"
        if not in_haste and search.keeps_nearly_all
        else "no other local cover that was tried lets the plant do more; raise --effort to try more",
    }
    record["checks"] = [check.as_json() for check in verification.checks]
    record["behaviour"] = behaviour
    record["holds_against"] = {"requirements": None, "solution": None}
    record["holds_against"] |= {item: check.ok for item, check in wiser.items()}
    record["wiser_intruders"] = {item: witness(check) for item, check in wiser.items() if check.ok is False}
    record["cautions"] = cautions_for(
        behaviour, avoids_secret=bool(search.network.secret) and not verification.kept.visits_secret
    )
    if not found.kept:
        record["warnings"].append("the plant never moves: this solution is valid, but of no use")
    return Result(
        problem, record, solution, solution, modules=(step9_module(search.network, found.knowledge),)
    )


def _behaviour(
    search: ModularSearch, verification: SymbolicVerification, budget: Budget, in_haste: bool
) -> Behaviour:
    kept = verification.kept
    is_costed = not in_haste or "cost" in vars(verification)
    behaviour = costs_of(
        verification.cost if is_costed else Cost(verification.late_commands),
        kept.state_count,
        kept.transition_count,
    )
    behaviour["kept_states"], behaviour["deceived"] = kept.state_count, len(verification.deceived)
    if kept.transition_count <= _MOST_TRANSITIONS_LISTED:
        behaviour["kept"] = {"states": list(kept.states()), "transitions": [*map(list, kept.transitions())]}
    behaviour["is_partial"] = True
    with suppress(LimitError):
        if not in_haste and (example := verification.example()) is not None:
            behaviour["example"] = list(example)
        if not in_haste and (size := _plant_size(search, budget)) is not None:
            behaviour["plant"] = size
            del behaviour["is_partial"]
    return behaviour


def _plant_size(search: ModularSearch, budget: Budget) -> Size | None:
    """None for a large nondeterministic plant, as the diagrams count only pairs of a state and an event."""
    plant, network = search.problem.plant, search.network
    if not isinstance(plant, ComposedPlant) or plant.blueprint.assembly.is_built:
        return _size(plant)
    components = network.automata[: network.component_count]
    if any(each.nondeterminism for each in components):
        return None
    system = encode(components, (), budget)
    reached = system.reachable()
    states = system.space.count(reached)
    return {
        "states": states,
        "transitions": system.count_transitions(reached) + states * len(plant.blueprint.free),
    }


def _size(automaton: Automaton) -> Size:
    return {"states": automaton.size, "transitions": automaton.transition_count}
