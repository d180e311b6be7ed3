"""Of the commands that an intruder might hear, those that tell it the most. There may be too many to list.

A smaller command leaves fewer explanations, so it is sure no later for hearing one. A leak that ends in a
given run needs only the events of that run in each command.
"""

from bridge.automata import Budget
from bridge.problem import PlantView, Problem
from bridge.problem.alphabet.commands import all_commands, hears_some, is_listable, smallest_first
from bridge.problem.components.beliefs import Beliefs, bits_of


class TellingCommands:
    def __init__(self, problem: Problem, view: PlantView, beliefs: Beliefs, budget: Budget) -> None:
        self._problem, self._view, self._beliefs, self._budget = problem, view, beliefs, budget
        self._listed: list[int] | None = None
        if not hears_some(problem):
            self._listed = []
        elif problem.heard_commands is not None or is_listable(problem):
            commands = all_commands(problem) if problem.heard_commands is None else problem.heard_commands
            heard = sorted((each for each in commands if problem.intruder_hears(each)), key=smallest_first)
            self._listed = [bits_of(each, view) for each in heard]
        self._controllable = [
            label for label, event in enumerate(view.alphabet) if event in problem.controllable
        ]
        self._unheard = {bits_of(command, view) for command in problem.unheard_commands}

    def at(self, belief: int) -> list[int]:
        if not self._beliefs.awaits_command(belief):
            return []
        if self._listed is not None:
            return self._listed
        # The events of one way from a believed state to the next event that uses the command up.
        problem, view = self._problem, self._view
        found = dict.fromkeys(1 << label for label in self._controllable)
        ways = [(state, 0) for state in sorted(self._beliefs.believes(belief))]
        met = set(ways)
        for state, needed in ways:
            self._budget.check_size("the commands that the intruder might hear", len(ways))
            for label, targets in view.moves(state).items():
                event = view.alphabet[label]
                command = needed | (event in problem.controllable) << label
                found[command] = None
                for target in targets if event in problem.unobservable else ():
                    if (target, command) not in met:
                        met.add((target, command))
                        ways.append((target, command))
        commands = [command for command in found if command]
        for command in commands:
            if command in self._unheard:
                larger = [command | 1 << label for label in self._controllable]
                commands += [each for each in larger if each not in found]
                found |= dict.fromkeys(larger)
        return [command for command in commands if command not in self._unheard]
