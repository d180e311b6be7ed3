"""The cost of privacy: what a solution gives up, measured against the ordinary supervisor."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bridge.automata import DEFAULT_BUDGET, Budget, Flags, Numbers, keep_transitions
from bridge.automata.graph import distinct, spread
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.goals import never, nonblocking, plant_state
from bridge.checkers.verify.holding import Holding, holding_back
from bridge.checkers.verify.keep import within_reach
from bridge.checkers.verify.ordinary import OrdinarySupervisor, ordinary_supervisor
from bridge.checkers.verify.verification import Check
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import quoted

MOST_LOST_LISTED = 200

# A plant that is not built whole is walked for this many transitions beyond those of the closed loop.
_SPARE_STEPS = 300_000


@dataclass(frozen=True)
class LostTransition:
    """A transition of the plant that the ordinary supervisor keeps and the solution does not."""

    source: str
    event: str
    target: str
    leads_to_secret: bool
    """Whether it enters a secret state, or is where the way to a secret state that is now out of reach
    leaves the states that are still reached."""


@dataclass(frozen=True)
class Cost:
    """What a solution costs, measured against the ordinary supervisor.

    The fields that need the ordinary supervisor are None if it was too large to build, and `reason` then says
    so.
    """

    late_commands: Check | None
    """The goal that fails if every command is sent at once, with its run. It is None if no goal does."""
    held_back: tuple[str, ...] | None = None
    """The controllable events that are held back somewhere, in alphabetical order."""
    wait: Check | None = None
    """A shortest run to a state at which some event is held back, if there is one."""
    stall: Check | None = None
    """A shortest run to a state at which the solution stalls, if there is one."""
    ordinary_transitions: int | None = None
    """How many transitions of the plant the ordinary supervisor keeps."""
    lost_count: int | None = None
    """How many of those the solution loses."""
    lost: tuple[LostTransition, ...] = ()
    """The first `MOST_LOST_LISTED` of the lost transitions, starting with those that lead to the secret."""
    reason: str | None = None

    @property
    def stalls(self) -> bool | None:
        """Whether some state has every controllable event held back that the ordinary supervisor allows."""
        return None if self.held_back is None else self.stall is not None

    @property
    def needs_late_commands(self) -> bool:
        """Whether a goal is missed when each command is sent before the plant's next event."""
        return self.late_commands is not None

    def as_json(self) -> dict[str, Any]:
        """The cost as values that JSON can hold."""
        runs = {"wait": self.wait, "stall": self.stall, "late_commands": self.late_commands}
        return {
            "held_back": None if self.held_back is None else list(self.held_back),
            "stalls": self.stalls,
            "needs_late_commands": self.needs_late_commands,
            **{key: check and check.as_json() for key, check in runs.items()},
            "ordinary_transitions": self.ordinary_transitions,
            "lost_count": self.lost_count,
            "lost": [vars(each).copy() for each in self.lost],
            "reason": self.reason,
        }


def cost_of(loop: ClosedLoop, budget: Budget = DEFAULT_BUDGET) -> Cost:
    """What the closed loop of a verified solution costs. A limit never raises an error here."""
    late = late_commands(loop)
    try:
        ordinary = ordinary_supervisor(loop.rules, budget, loop.automaton.transition_count + _SPARE_STEPS)
    except LimitError as limit:
        return Cost(late, reason=str(limit))
    holding = holding_back(loop, ordinary)
    held_back = holding.events()
    wait = _run_to(loop, holding, "wait", holding.states_holding(held_back), "")
    stall = _run_to(loop, holding, "stall", holding.stalled, ", and so the plant stalls")
    return Cost(late, held_back, wait, stall, *_losses(loop, ordinary))


def late_commands(loop: ClosedLoop) -> Check | None:
    """The goal that fails if the plant never moves while a command can be sent, or None if none does.

    Sending commands at once only takes runs away, so it can break only the goals that ask for a run.
    """
    overtaking = (loop.plant_labels >= 0) & loop.can_send[loop.automaton.sources]
    if not overtaking.any():
        return None
    prompt = replace(loop, automaton=keep_transitions(loop.automaton, ~overtaking))
    checks = (goal(prompt) for goal in (nonblocking, within_reach))
    return next((check for check in checks if check.ok is False), None)


def _run_to(loop: ClosedLoop, holding: Holding, name: str, states: Flags, remark: str) -> Check | None:
    def complaint(state: int) -> str:
        return (
            f"With the plant in state {plant_state(loop, state)}, the solution holds back "
            f"{quoted(holding.events_at(state))}, which the ordinary supervisor allows there{remark}."
        )

    return never(name, "", loop, states, complaint) if states.any() else None


def _losses(loop: ClosedLoop, ordinary: OrdinarySupervisor) -> tuple[int, int, tuple[LostTransition, ...]]:
    """How many transitions the ordinary supervisor keeps, how many are lost, and the first lost ones."""
    view, automaton = loop.plant, loop.automaton
    ends = loop.plant_states[automaton.sources], loop.plant_states[automaton.targets]
    kept = np.column_stack((ends[0], loop.plant_labels, ends[1]))[loop.plant_labels >= 0]
    offered = ordinary.transitions()
    size = 1 + max(int(each.max(initial=0)) for each in (loop.plant_states, ordinary.plant_states))

    def codes(rows: Numbers) -> Any:
        return (rows[:, 0].astype(np.int64) * len(view.alphabet) + rows[:, 1]) * size + rows[:, 2]

    kinds, firsts = np.unique(codes(offered), return_index=True)
    lost = offered[firsts[~np.isin(kinds, distinct(codes(kept)), assume_unique=True)]]
    sources, targets = lost[:, 0], lost[:, 2]
    secret = np.zeros(size, dtype=bool)
    secret[[state for state in distinct(targets).tolist() if view.is_secret(state)]] = True
    gone = np.bincount(loop.plant_states, minlength=size) == 0
    beyond = gone[sources] & gone[targets]
    on_the_way = spread(secret & gone, targets[beyond], sources[beyond])
    leads = secret[targets] | (on_the_way[targets] & ~gone[sources])
    # A transition from a state that is still reached is a cause of the loss, and the others only follow.
    order = np.lexsort((gone[sources], ~leads))[:MOST_LOST_LISTED]
    listed = tuple(
        LostTransition(view.name(source), view.alphabet[label], view.name(target), leads_to_secret)
        for (source, label, target), leads_to_secret in zip(
            lost[order].tolist(), leads[order].tolist(), strict=True
        )
    )
    return len(kinds), len(lost), listed
