"""Γ, the set of commands. With n controllable events it has 2^n - 1 members, so it is seldom listed."""

from itertools import combinations

from bridge.automata import DEFAULT_BUDGET, DEFAULT_MAX_STATES, Budget
from bridge.common.errors import StateLimitError
from bridge.problem import Command, Problem

FEW_COMMANDS = 1023
"""Up to this many can be gone through one by one."""

# Each command brings about this many states to the system, even for a tiny plant.
_STATES_PER_COMMAND = 100


def command_count(problem: Problem) -> int:
    return len(problem.commands) if problem.commands is not None else (1 << len(problem.controllable)) - 1


def is_listable(problem: Problem) -> bool:
    return problem.commands is not None or command_count(problem) <= FEW_COMMANDS


def smallest_first(command: Command) -> tuple[int, list[str]]:
    return len(command), sorted(command)


def all_commands(problem: Problem, budget: Budget = DEFAULT_BUDGET) -> list[Command]:
    """The smallest first. Raises StateLimitError if there are too many."""
    if problem.commands is not None:
        return sorted(problem.commands, key=smallest_first)
    events = sorted(problem.controllable)
    most = max(budget.max_states, DEFAULT_MAX_STATES) // _STATES_PER_COMMAND
    if command_count(problem) > most:
        raise StateLimitError(
            f"this needs every command listed, and {len(events)} controllable events make 2^{len(events)} "
            f"- 1 of them, where at most {most:,} can be; name the commands that the supervisor needs in "
            "supervisor.commands, or raise --max-states",
            "the list of commands",
        )
    return [frozenset(each) for size in range(1, len(events) + 1) for each in combinations(events, size)]


def largest_unheard(problem: Problem) -> list[Command]:
    """A command explains all that a smaller one does, so the intruder need imagine no others."""
    if problem.commands is not None:
        unheard = {command for command in problem.commands if not problem.intruder_hears(command)}
    elif problem.heard_commands is None:
        unheard = set(problem.unheard_commands)
    else:
        # Every command above a largest unheard one is heard, and those are listed.
        tried = [problem.controllable]
        seen = set(tried)
        for command in tried:
            if problem.intruder_hears(command):
                smaller = {command - {event} for event in command} - seen
                seen |= smaller
                tried += smaller
        unheard = {command for command in tried if command and not problem.intruder_hears(command)}
    largest: list[Command] = []
    for command in sorted(unheard, key=smallest_first, reverse=True):
        if not any(command <= other for other in largest):
            largest.append(command)
    return largest


def hears_some(problem: Problem) -> bool:
    """Whether there is a command that the intruder overhears."""
    heard = problem.commands if problem.heard_commands is None else problem.heard_commands
    if heard is None:
        return command_count(problem) > len(problem.unheard_commands)
    return bool(heard - problem.unheard_commands)
