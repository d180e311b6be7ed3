"""`desbridge verify`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import InputError, LimitError
from bridge.common.errors.phrases import counted, listed, visible

if TYPE_CHECKING:
    from bridge.automata import Budget
    from bridge.checkers.verify import Check, Cost, Verification
    from bridge.problem import Problem
    from bridge.problem.results.solution import Solution

_MOST_EVENTS_SHOWN = 60
_MOST_LOST_SHOWN = 5
# Worst first.
_OUTCOMES = {False: "FAILS", None: "open", True: "ok"}
_ANSWERS = {False: "no", None: "open", True: "yes"}


def verify(
    target: Annotated[Path, typer.Argument(metavar="DIR|PROBLEM", help="A run folder, or a problem file.")],
    solution_files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="SOLUTION",
            help="The solution to check against PROBLEM: a run folder, or model files with automata named "
            "mask, edit and supervisor.",
        ),
    ] = None,
    proof: Annotated[
        bool, typer.Option("--proof", help="Check the certificate of a run whose verdict is impossible.")
    ] = False,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Check a run folder, or anyone's solution to a problem. Exit code 1 means that a check fails."""
    from bridge.checkers.verify import holds_against, read_solution
    from bridge.output.archive.layout import SOLUTION
    from bridge.problem import read_problem
    from bridge.problem.results.guarded_json import holds_tables, read_tables

    if proof:
        if solution_files:
            raise InputError("--proof takes a run folder alone", target)
        raise typer.Exit(_check_proof(target, time_limit, max_states, as_json))
    with progress() as show:
        budget = budget_from(time_limit, max_states, show)
        if solution_files:
            if target.is_dir():
                raise InputError("give a run folder alone, or a problem file and a solution", target)
            problem = read_problem(target, budget=budget)
            changes: list[str] = []
            files = [file / SOLUTION if file.is_dir() else file for file in solution_files]
            solutions = {
                ", ".join(map(str, files)): read_tables(files[0], problem)
                if len(files) == 1 and holds_tables(files[0])
                else read_solution(*files)
            }
        else:
            problem, solutions, changes = _from_run(target, budget)
        found = _verified(problem, solutions, budget)
        is_solution = all(verification.ok for verification in found.values())
        # The two files of a run describe the same closed loop, so the first speaks for both.
        first = next(iter(found.values()))
        kept, cost = _kept_and_cost(first, budget) if is_solution else (0, None)
        wiser = holds_against(problem, first, budget) if is_solution else {}
    notes = [f"{name}: {note}" for name, verification in found.items() for note in verification.notes]
    warnings = [*problem.notes, *changes, *notes]
    warn(warnings)
    if as_json:
        print_json(
            {
                **_as_json(found),
                "behaviour": cost and {"kept_transitions": kept, **cost.as_json()},
                "holds_against": {item: check.ok for item, check in wiser.items()} or None,
                "wiser_intruders": [check.as_json() for check in wiser.values()],
                "notion": str(problem.notion),
                "changed": changes,
                "warnings": warnings,
            }
        )
    else:
        _tell_checks(found)
        if cost is not None:
            _tell_cost(cost)
            _tell_wiser(wiser)
        _tell_verdict(found, changes)
    raise typer.Exit(0 if is_solution else 1)


def _check_proof(folder: Path, time_limit: float | None, max_states: int | None, as_json: bool) -> int:
    from bridge.output.archive import check_proof

    with progress() as show:
        problem, check = check_proof(folder, budget=budget_from(time_limit, max_states, show))
    warn(problem.notes)
    if as_json:
        print_json({"ok": check.ok, "message": check.message, "notion": str(problem.notion)})
    elif check.ok:
        print(f"{visible(check.message)}\nProved: no solution of any size exists for {problem.notion}.")
    else:
        print(
            visible(check.message),
            "Not proved: the certificate does not show that this problem has no solution.",
            sep="\n",
        )
    return 0 if check.ok else 1


def _from_run(folder: Path, budget: "Budget") -> tuple["Problem", dict[str, "Solution"], list[str]]:
    from bridge.output.archive import changed_files, read_run
    from bridge.output.archive.layout import REDUCED, SOLUTION

    if folder.is_file():
        raise InputError("this is no run folder; a problem file needs a SOLUTION file after it", folder)
    result = read_run(folder, budget=budget)
    changes = changed_files(folder, result.record)
    if result.solution is None or result.reduced is None:
        warn(changes)
        also = "; --proof checks its certificate" if result.verdict == "impossible" else ""
        raise InputError(
            f"there is no solution to verify: the run's verdict was {result.verdict!r}{also}", folder
        )
    if result.reduced is result.solution:
        return result.problem, {SOLUTION: result.solution}, changes
    return result.problem, {SOLUTION: result.solution, REDUCED: result.reduced}, changes


def _verified(
    problem: "Problem", solutions: Mapping[str, "Solution"], budget: "Budget"
) -> dict[str, "Verification"]:
    from bridge.checkers.verify import verify as verify_solution

    found, limits = {}, []
    for name, solution in solutions.items():
        try:
            found[name] = verify_solution(problem, solution, budget=budget)
        except InputError as error:
            raise InputError(error.cause, error.path or name, error.place) from None
        except LimitError as limit:
            limits.append(limit)
    # One file that fails is a verdict, whatever became of the other.
    if limits and all(verification.ok for verification in found.values()):
        raise limits[0]
    return found


def _kept_and_cost(verification: "Verification", budget: "Budget") -> tuple[int, "Cost"]:
    from bridge.checkers.symbolic import SymbolicVerification
    from bridge.checkers.verify import cost_of

    if isinstance(verification, SymbolicVerification):
        return verification.kept.transition_count, verification.cost
    return len(verification.closed_loop.kept), cost_of(verification.closed_loop, budget)


def _as_json(found: Mapping[str, "Verification"]) -> dict[str, Any]:
    """A check holds if it holds for every file; otherwise the first file that fails it is shown."""
    checks = []
    for same in zip(*(verification.checks for verification in found.values()), strict=True):
        file, check = min(zip(found, same, strict=True), key=lambda pair: [*_OUTCOMES].index(pair[1].ok))
        checks.append({**check.as_json(), "file": None if check.ok else file})
    return {
        "ok": all(check["ok"] for check in checks),
        "checks": checks,
        "files": {name: verification.as_json() for name, verification in found.items()},
    }


def _tell_checks(found: Mapping[str, "Verification"]) -> None:
    from bridge.checkers.verify.verification import UnlistedVerification

    for name, verification in found.items():
        if isinstance(verification, UnlistedVerification):
            print(f"{name}: a closed loop that is not listed, checked on decision diagrams")
        else:
            loop = verification.closed_loop
            print(
                f"{name}: a closed loop of {'at least ' if loop.limit else ''}{loop.automaton.size:,} states"
            )
        for check in verification.checks:
            print(f"  {_OUTCOMES[check.ok]:<6}{check.name:<17}{visible(check.message)}")
            _tell_trace(check)
        print()


def _tell_cost(cost: "Cost") -> None:
    print("The cost of privacy, measured against the ordinary supervisor:")
    if cost.held_back is None:
        print(f"  It is not known what is held back or lost, as {visible(str(cost.reason))}.")
    elif not cost.held_back:
        print("  No event is held back, so the plant never waits longer than it would with no intruder.")
    else:
        print(f"  These events are held back: {visible(listed(cost.held_back, _MOST_EVENTS_SHOWN))}.")
    if (shown := cost.stall or cost.wait) is not None:
        print(f"  {visible(shown.message)}{'' if cost.stalls else ' The plant never stalls.'}")
        _tell_trace(shown, in_full=False)
    if cost.lost_count is not None and cost.ordinary_transitions is not None:
        all_of_them = counted(cost.ordinary_transitions, "transition")
        print(
            f"  Of the ordinary supervisor's {all_of_them}, the solution loses {cost.lost_count or 'none'}."
        )
        for lost in cost.lost[:_MOST_LOST_SHOWN]:
            remark = ", which leads to the secret" if lost.leads_to_secret else ""
            print(f"{'':<8}{visible(f'{lost.event} from {lost.source} to {lost.target}')}{remark}")
        if cost.lost_count > _MOST_LOST_SHOWN:
            print(f"{'':<8}and {cost.lost_count - _MOST_LOST_SHOWN:,} more")
    if cost.late_commands is not None:
        print("  The solution needs late commands, so it will not work when it is installed.")
        print(f"  If every command is sent at once, this happens. {visible(cost.late_commands.message)}")
        _tell_trace(cost.late_commands, in_full=False)
    print()


def _tell_wiser(wiser: Mapping[str, "Check"]) -> None:
    print("Does it hold against an intruder who knows more? The key intruder.knows would demand it.")
    for item, check in wiser.items():
        print(f"  {_ANSWERS[check.ok]:<6}{item:<17}{visible(check.message)}")
        _tell_trace(check, in_full=False)
    print()


def _tell_verdict(found: Mapping[str, "Verification"], changes: Sequence[str]) -> None:
    failed = dict.fromkeys(check.name for verification in found.values() for check in verification.failures)
    if failed:
        print(f"Not a solution: it fails {', '.join(failed)}.")
    elif changes:
        print("Every check holds for the files as they are now, but the folder has changed since the run.")
    else:
        print("Verified: every check holds.")


def _tell_trace(check: "Check", *, in_full: bool = True) -> None:
    """Unless `in_full`, the run is told only in the plant's own events."""
    trace = check.trace if in_full else None
    words = {"the plant did": check.plant_did, "the intruder saw": check.intruder_saw, "trace": trace}
    for heading, word in words.items():
        if word is not None:
            skipped = len(word) - _MOST_EVENTS_SHOWN
            start = [f"({skipped:,} events, which --json gives)"] if skipped > 0 else []
            shown = " ".join([*start, *word[-_MOST_EVENTS_SHOWN:]]) or "(nothing)"
            print(f"{'':<8}{heading:<17}{visible(shown)}")
