"""The explanation when the all-seeing agent wins, but the three cannot."""

from bridge.components import Components, System
from bridge.decompose.arena import winning_arena
from bridge.decompose.joint import JointMethod
from bridge.decompose.method import SearchSettings
from bridge.decompose.refutation import Refuted
from bridge.engines.builtin import supremal
from bridge.impossibility.all_seeing import all_seeing_task
from bridge.impossibility.impossible import Impossible
from bridge.impossibility.remedies import remedies
from bridge.results.result import Explanation

_AGENTS = ("the mask", "the edit function", "the supervisor")
_WORK_PER_REMEDY = 400_000


def agents_lose(components: Components, refuted: Refuted) -> Impossible:
    states = "1 state" if refuted.refuted_count == 1 else f"each of {refuted.refuted_count} states"
    conflict = (
        f"After this run, whatever the three decide, the next {refuted.horizon} observed events can leave "
        "them no way to meet every goal, because one of them must act alike in cases that it cannot "
        "tell apart."
    )
    if refuted.would_help:
        blind = " or ".join(_AGENTS[place] for place in refuted.would_help)
        conflict += f" They would get through these if {blind} saw all that the others see."
    explanation: Explanation = {
        "proof": (
            "One agent that sees and controls all that the three do could win, but they cannot pool what "
            f"they know. From {states} of its closed loop, a SAT solver refuted every strategy of the three, "
            "with unlimited memory, over the next few events. Without passing there, nobody can win."
        ),
        "remedies": remedies(components, _is_solvable),
        "conflict": conflict,
        "run": [components.alphabet.names[label] for label in refuted.way],
    }
    return Impossible("they would have to share what only one of them can see", explanation)


def _is_solvable(components: Components, system: System) -> bool | None:
    budget = components.budget
    winning = supremal(all_seeing_task(components, system), budget)
    if winning.closed_loop.is_empty:
        return False
    arena = winning_arena(system, winning, components.alphabet, budget)
    return JointMethod(components, arena, None, SearchSettings(), budget).is_solvable(_WORK_PER_REMEDY)
