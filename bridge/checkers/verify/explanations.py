"""The verifier's own intruder, who follows the runs of G‖CE that explain what it has seen and heard.

Of each explanation it keeps the last state, the command in force, and how long the run has been clear of the
secret. The weak notions speak of several runs at once. For them it also keeps, for each past moment, the
present end of every explanation that was outside the secret at that moment.

An intruder who knows the requirements considers only runs that break none and enter no avoided state.
"""

from collections.abc import Callable, Container, Iterable
from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.verify.plant import LawfulPlant
from bridge.problem import Command, PlantView, Problem
from bridge.problem.alphabet.commands import largest_unheard

NO_EXPLANATION, DECODED = 0, 1

_Explanation: TypeAlias = tuple[int, Command | None, int]
"""The last part counts the steps that must still pass before it clears the plant: 0 if it does now."""
_Runs: TypeAlias = frozenset[_Explanation]
_Belief: TypeAlias = tuple[_Runs, frozenset[tuple[int, _Runs]]]

_FOR_EVER = 1 << 62


class Explanations:
    """The intruder's beliefs, which are numbered as they are met."""

    def __init__(
        self,
        problem: Problem,
        view: PlantView,
        budget: Budget,
        *,
        deaf: bool = False,
        knows_requirements: bool = False,
        on_members: Callable[[int], None] | None = None,
        uncounted: Container[int] = (),
    ) -> None:
        """A `deaf` intruder takes every event as always enabled.

        With `knows_requirements`, the intruder knows them even if the problem does not say so. `on_members`
        is told how many explanations have just been worked out, and may raise a LimitError. It sees the
        `uncounted` labels, but they are not among the steps of K-step opacity.
        """
        self._on_members, self._uncounted = on_members, uncounted
        self._problem, self._view, self._budget = problem, view, budget
        knows_requirements = knows_requirements or "requirements" in problem.knows
        self._plant = LawfulPlant(problem, view) if knows_requirements else view
        self._controllable = frozenset() if deaf else problem.controllable
        self._unheard = [] if deaf else largest_unheard(problem)
        self._unseen = {
            label for label, name in enumerate(view.alphabet) if name not in problem.intruder_observes
        }
        notion = problem.notion
        is_delayed = notion.name in ("k-step", "infinite-step")
        self._memory = notion.k or _FOR_EVER
        self._is_weak, self._is_strong = is_delayed and not notion.strong, is_delayed and notion.strong
        self._beliefs: list[_Belief] = [(frozenset(), frozenset())] * 2
        self._numbers: dict[_Belief, int] = {}
        self._known: dict[tuple[int, int | Command], int] = {}
        self._followed: dict[tuple[_Runs, int | Command], _Runs] = {}
        self._members = 0
        self.sure = [False, True]
        self.believed: list[frozenset[int]] = [frozenset()] * 2
        blames_start = notion.name == "initial-state"
        is_secret = self._plant.is_secret
        starts = [
            (state, None, _FOR_EVER if blames_start and is_secret(state) else self._entering(state, 0))
            for state in self._plant.initial
        ]
        self.initial = self._number(self._closure(starts), [])

    def after(self, belief: int, news: int | Command) -> int:
        """`news` is the label of a reported event, or a command that it hears."""
        if belief <= DECODED or news in self._unseen:
            return belief
        if (belief, news) not in self._known:
            runs, moments = self._beliefs[belief]
            step = isinstance(news, int) and news not in self._uncounted and self._memory != _FOR_EVER
            past = [
                (age + step, self._follow(own, news)) for age, own in moments if age + step <= self._memory
            ]
            self._known[belief, news] = self._number(self._follow(runs, news), past)
        return self._known[belief, news]

    def _number(self, runs: _Runs, past: list[tuple[int, _Runs]]) -> int:
        if not runs:
            return NO_EXPLANATION
        if self._is_weak:
            past.append((0, self._closure(run for run in runs if not self._plant.is_secret(run[0]))))
        # A moment is safe for as long as a later one with fewer explanations is.
        needed = frozenset(
            (age, own)
            for age, own in past
            if own != runs and not any(a <= age and o <= own and (a, o) != (age, own) for a, o in past)
        )
        number = self._numbers.setdefault((runs, needed), len(self._beliefs))
        if number == len(self._beliefs):
            self._beliefs.append((runs, needed))
            self.believed.append(self._ends(runs))
            if self._problem.notion.name == "current-state":
                self.sure.append(all(map(self._view.is_secret, self.believed[number])))
            else:
                self.sure.append(all(wait for _, _, wait in runs) or not all(own for _, own in needed))
            self._budget.check_size("what the intruder can believe", number, 4 * self._members)
        return number

    def _ends(self, runs: _Runs) -> frozenset[int]:
        """The states of the plant in which these explanations end."""
        if isinstance(self._plant, LawfulPlant):
            return frozenset(self._plant.plant_states[state] for state, _, _ in runs)
        return frozenset(state for state, _, _ in runs)

    def _follow(self, runs: _Runs, news: int | Command) -> _Runs:
        if (runs, news) not in self._followed:
            if isinstance(news, int):
                is_step = news not in self._uncounted
                arrivals = [after for run in runs for after in self._doing(run, news, is_step=is_step)]
            else:
                arrivals = [(state, news, wait) for state, command, wait in runs if command is None]
            self._followed[runs, news] = self._closure(arrivals)
        return self._followed[runs, news]

    def _doing(self, run: _Explanation, label: int, *, is_step: bool) -> list[_Explanation]:
        (state, command, wait), event = run, self._view.alphabet[label]
        if event in self._controllable and event not in (command or ()):
            return []
        if is_step and 0 < wait < _FOR_EVER:
            wait -= 1
        kept = command if event in self._problem.unobservable else None
        return [(to, kept, self._entering(to, wait)) for to in self._plant.moves(state).get(label, ())]

    def _entering(self, state: int, wait: int) -> int:
        return min(self._memory + 1, _FOR_EVER) if self._is_strong and self._plant.is_secret(state) else wait

    def _closure(self, arrivals: Iterable[_Explanation]) -> _Runs:
        """Of runs that end alike, the one that clears the plant soonest stands for all."""
        best: dict[tuple[int, Command | None], int] = {}
        pending = list(arrivals)
        for count, run in enumerate(pending):
            if not (self._members + count) % 4096:
                self._budget.check_time()
                self._budget.check_size("what the intruder can believe", len(best))
            state, command, wait = run
            if wait < best.get((state, command), wait + 1):
                best[state, command] = wait
                if command is None:
                    pending += [(state, unheard, wait) for unheard in self._unheard]
                for label in self._unseen.intersection(self._plant.moves(state)) if self._unseen else ():
                    pending += self._doing(run, label, is_step=False)
        self._members += len(best)
        if self._on_members is not None:
            self._on_members(len(pending))
        return frozenset((*key, wait) for key, wait in best.items())
