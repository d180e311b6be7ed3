"""The steps from a solution to a controller: verify, fix the choices, reduce, and verify again."""

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify import verify
from bridge.common.errors import DesbridgeError
from bridge.output.controller.as_solution import as_solution
from bridge.output.controller.choices import restricted
from bridge.output.controller.graph import LoopGraph
from bridge.output.controller.reduction import edit_table, mask_table, supervisor_tables
from bridge.output.controller.tables import Controller
from bridge.problem import Problem
from bridge.problem.results.solution import Solution


class NoControllerError(DesbridgeError):
    """The solution fails a check, or meets its goals only by choosing differently in the same state."""

    exit_code = 1


def build_controller(problem: Problem, solution: Solution, *, budget: Budget = DEFAULT_BUDGET) -> Controller:
    """Small tables with one choice in each state, verified as any solution is."""
    verification = verify(problem, solution, budget=budget)
    if not verification.ok:
        check = verification.failures[0]
        raise NoControllerError(
            f"the solution fails {check.name}, so it makes no controller. {check.message}"
        )
    budget.report("fixing the choices of the mask and the edit function")
    graph = LoopGraph(problem, verification.closed_loop, budget)
    left = restricted(graph, budget)
    if left is None:
        raise NoControllerError(
            "the solution's mask or edit function has to choose differently on two visits to one state: "
            "with any fixed choice and this supervisor, the plant blocks or misses a demand of [keep]"
        )
    name, events = graph.plant.name, graph.plant.alphabet
    everything = {(source, events[label], target) for source, label, target in verification.closed_loop.kept}
    lost = sorted((name(source), event, name(target)) for source, event, target in everything - left.kept)

    budget.report("merging states")
    mask, edit = mask_table(graph, left, budget), edit_table(graph, left, budget)
    for supervisor in supervisor_tables(graph, left, solution.supervisor, budget):
        automata = as_solution(problem, mask, edit, supervisor, budget)
        checked = verify(problem, automata, budget=budget)
        if checked.ok and len(checked.closed_loop.kept) == len(left.kept):
            return Controller(
                problem, graph.plant, mask, edit, supervisor, automata, len(left.kept), lost, left.is_best
            )
    raise AssertionError(f"the controller does not do what its solution does: {checked.failures}")
