"""Results with solutions that no search made."""

from bridge import read_problem
from bridge.problem.results.result import Result
from tests.campus_by_hand import result_of
from tests.controller.cases import by_hand, case
from tests.paths import EXAMPLES


def museum() -> Result:
    """A robot and a shutter. The trip to the vault is reported as one to the workshop."""
    problem = read_problem(EXAMPLES / "museum.toml")
    steps = ["0 cmd_raise 0", "0 raise 1", "1 cmd_to_vault 1", "1 to_workshop_sent 2", "2 back 3"]
    solution = by_hand(
        problem,
        edit=["0 stop 0", "0 to_vault 1", "1 to_workshop_sent 0"],
        supervisor=[*steps, "3 cmd_lower 3", "3 lower 4"],
    )
    return result_of(solution, problem, behaviour=None)


def hospital() -> Result:
    problem, solution, _ = case("hospital")
    return result_of(solution, problem, behaviour=None)
