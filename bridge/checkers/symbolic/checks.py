"""Each check of the closed loop, with its sentence and, where it fails, a run of the plant that shows it."""

from collections import defaultdict
from collections.abc import Iterator

from bridge.automata import Budget
from bridge.checkers.symbolic.closed_loop import Fault, SymbolicLoop
from bridge.checkers.symbolic.cost import Holding
from bridge.checkers.symbolic.goals import misses
from bridge.checkers.symbolic.graph import Graph, Moves, Region
from bridge.checkers.symbolic.ordinary import Ordinary
from bridge.checkers.symbolic.outside import Move, States
from bridge.checkers.symbolic.public import is_surely_kept, surely_given_away
from bridge.checkers.verify.verification import Check
from bridge.checkers.verify.verifier import PUBLIC_OPACITY
from bridge.problem import Problem
from bridge.problem.results.guarded import Tables
from bridge.problem.results.wording import claim_of

_ALWAYS_CHECKED = ("opacity", "covertness", "safety", "nonblocking", "controllability", "observability")


def undecided(problem: Problem, reason: str) -> Iterator[Check]:
    """All of the problem's checks, in their order, each left open."""
    asked = ["keep"] * problem.has_keep + [PUBLIC_OPACITY] * ("solution" in problem.knows)
    return (Check(name, None, reason) for name in (*_ALWAYS_CHECKED, *asked))


def first_checks(loop: SymbolicLoop) -> dict[str, Check]:
    """The checks that a single run can fail. If one does, the others are left out: it ends the run."""
    problem, graph, claim = loop.problem, loop.graph, claim_of(loop.problem.notion)
    knowing = " who knows the requirements" * ("requirements" in problem.knows)
    who = f"{'An' if knowing else 'The'} intruder{knowing}"
    complaints = {
        "opacity": f"{who} is sure that {claim}.",
        "covertness": f"{who} detects the tampering: no run of the plant explains what it saw.",
        "keep": f"{who} believes the plant to be in no state that keep.near pairs with the true one.",
    }
    unsafe = "The plant reaches an avoided state or breaks a requirement."
    failed = {}
    for node, fault in enumerate(loop.nodes):
        if isinstance(fault, Fault) and fault.check not in failed and loop.reached[node].satisfiable():
            message = complaints.get(fault.check, fault.detail or unsafe)
            ok = None if fault.check in complaints and not loop.intruder.is_exact else False
            if ok is None:
                message = f"Not decided. If it is also told all that the outside automata do: {message}"
            failed[fault.check] = _shown(
                loop, Check(fault.check, ok, message), graph.region({node: loop.outside.true})
            )
    if "safety" not in failed and any(each.satisfiable() for each in _unsafe_outside(loop)):
        failed["safety"] = _shown(loop, Check("safety", False, unsafe), _unsafe_outside(loop))
    also = " or breaks a requirement" * bool(problem.requirements)
    promises = {
        "opacity": f"The intruder is never sure that {claim} ({problem.notion}).",
        "covertness": "All that the intruder sees could come from the plant with no mask and no edit "
        "function.",
        "safety": f"The plant never reaches an avoided state{also}.",
        "controllability": "The mask, the edit function and the supervisor each disable only their own "
        "actions.",
        "observability": "The mask, the edit function and the supervisor each react only to what they see.",
    }
    return failed or {name: Check(name, True, promise) for name, promise in promises.items()}


def goal_checks(loop: SymbolicLoop, graph: Graph, ordinary: Ordinary | None = None) -> dict[str, Check]:
    """Nonblocking and [keep], with these edges. `keep.prompt` is checked if the `ordinary` is given."""
    promise = "The plant can still do all that [keep] asks, and reports stay as near as it asks."
    checks = {
        "nonblocking": Check(
            "nonblocking", True, "Whatever has happened, the plant can still finish its task."
        ),
        "keep": Check("keep", True, promise),
    }
    for name, message, states in misses(
        loop, graph, loop.reached if graph is loop.graph else loop.reached_in(graph)
    ):
        if checks[name].ok:
            check = Check(name, False, message)
            checks[name] = check if states is None else _shown(loop, check, states, graph=graph)
    if ordinary is not None and checks["keep"].ok:
        holding = Holding(loop, ordinary, loop.problem.keep_prompt)
        checks["keep"] = (
            holding.witness("keep", holding.waiting, ", and keep.prompt forbids that") or checks["keep"]
        )
    return checks


def public_check(loop: SymbolicLoop, name: str, budget: Budget) -> Check:
    who, claim = "An intruder who knows the solution", claim_of(loop.problem.notion)
    if is_surely_kept(loop, budget):
        return Check(name, True, f"{who} is never sure that {claim}.")
    given_away = surely_given_away(loop)
    if any(each.satisfiable() for each in given_away):
        return _shown(loop, Check(name, False, f"{who} is sure that {claim}."), given_away)
    return Check(
        name, None, "Not decided, as what that intruder knows cannot be worked out on the inside alone."
    )


def _unsafe_outside(loop: SymbolicLoop) -> Region:
    """The reached states that are unsafe, or in which an event can break an outside requirement."""
    outside, reached = loop.outside, loop.reached
    unsafe = loop.graph.region(
        {node: reached[node] & loop.inside.unsafe(point.watched) for node, point in loop.points.items()}
    )
    sources: dict[Moves, list[int]] = defaultdict(list)
    for edge in loop.graph.edges:
        sources[edge.moves].append(edge.source)
    for moves, nodes in sources.items():
        union = outside.any_of({reached[node] for node in nodes})
        for move in moves:
            outside.tick()
            if (breaking := union & _breaking(loop, move)).satisfiable():
                for node in nodes:
                    unsafe[node] |= reached[node] & breaking
    return unsafe


def _breaking(loop: SymbolicLoop, move: Move) -> States:
    return loop.outside.false if move.event is None else move.guard & loop.outside.refused(move.event)


def table_checks(problem: Problem, tables: Tables) -> dict[str, Check]:
    """The checks that the tables fail as they stand. Listing them as automata would hide these faults."""
    faults = {"observability": _peeking(problem, tables), "controllability": _uneditable(problem, tables)}
    return {name: Check(name, False, first) for name, own in faults.items() if (first := next(own, None))}


def _uneditable(problem: Problem, tables: Tables) -> Iterator[str]:
    for (state, event), (word, _) in tables.edit.rules.items():
        is_fixed = event not in problem.editable
        touched = [event] if is_fixed and word[:1] != (event,) else word[is_fixed:]
        for each in touched:
            if each not in problem.editable:
                yield f"In its state {state}, the edit function edits {each!r}, which is not editable."


def _peeking(problem: Problem, tables: Tables) -> Iterator[str]:
    for (state, event), target in tables.mask.moves.items():
        if event in problem.unobservable and target != state:
            yield f"In its state {state}, the mask changes state on {event!r}, which it cannot see."
    seen = problem.observable if problem.edit_observes is None else problem.edit_observes
    for (state, event), answer in tables.edit.rules.items():
        if event not in seen and answer != ((event,), state):
            yield f"In its state {state}, the edit function reacts to {event!r}, which it cannot see."


def _shown(loop: SymbolicLoop, check: Check, states: Region, graph: Graph | None = None) -> Check:
    """The check with a run into the states. If an event can break a requirement there, it ends the run."""
    if (run := loop.run_to(states, graph)) is None:
        return check
    events, node, state = run
    last = (move for edge in loop.graph.edges if edge.source == node for move in edge.moves)
    if check.name == "safety":
        events += [str(move.event) for move in last if (state & _breaking(loop, move)).satisfiable()][:1]
    problem, tables, mask, edit, saw = loop.problem, loop.tables, 0, 0, []
    for event in events:
        if event in problem.unobservable:
            saw.append(event)
        elif not any(event in problem.sensors[sensor] for sensor in tables.mask.off[mask]):
            mask, (word, edit) = tables.mask.after(mask, event), tables.edit.answer(edit, event)
            saw += word
    seen = tuple(event for event in saw if event in problem.intruder_observes)
    return Check(check.name, check.ok, check.message, plant_did=tuple(events), intruder_saw=seen)
