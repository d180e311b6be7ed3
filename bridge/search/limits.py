"""Every limit of the search in one table, and the one way in which its work is counted.

Work is counted in steps and never in seconds, so that the same input gives the same answer on every machine.
One unit of work takes about a microsecond. `--effort` multiplies each limit whose name ends in WORK.
"""

import math
from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.common.errors import TimeLimitError

# When the search stops.
SEARCH_WORK = 45_000_000
"""All the work for a first solution or a proof. It does not apply when the user gives a time limit."""
LAST_STAGE_WORK = 12_000_000
"""The SAT search gets at least this much for a first solution, whatever the stages before it have spent."""
MUCH_MORE_WORK = 10_000_000
"""Work allowed after the last improvement, while the solution keeps less than NEARLY_ALL."""
LITTLE_MORE_WORK = 700_000
"""Work allowed after the last improvement, once the solution keeps NEARLY_ALL."""
NEARLY_ALL = 0.9
"""The share of the upper bound's transitions from which a solution counts as good."""

# What single stages may spend.
ORDINARY_WORK = 5_000_000
"""For the ordinary supervisor. A plant that needs more is too large to search whole."""
GAME_WORK = 2_500_000
"""For building one game, and for the supervisor of one cover. A game gets four times this while it
matters."""
PROOF_WORK = 35_000_000
"""For building the game with every power, while there is no solution and its loss would be a proof."""
TRANSITION_WORK = 400
"""Added to GAME_WORK for a cover's supervisor, for each transition of the upper bound."""
RIVAL_WORK, RIVAL_FACTOR = 300_000, 4
"""Once the solution keeps NEARLY_ALL, another cover's supervisor gets this much work, and this many times
what the best one took."""
EVERY_COMMAND_WORK = 100_000
"""The least that is spent on trying every command, for the truth and for any cover until there is a
solution."""
COORDINATOR_WORK = 7_000_000
"""For one of the coordinator's games, while there is no solution."""
COORDINATOR_MORE_WORK = 400_000
"""The same when there is already a solution."""
COORDINATOR_STEP_WORK = 1700
"""What the smallest of those games is expected to cost for each step of the ordinary supervisor."""
EARLY_BOUND_WORK = 300_000
"""For the system with every command, before the SAT search needs it. It gives a proof or a tighter bound."""
SAT_WORK = 1_600_000
"""For the SAT search, when there is already a solution."""
WAITING_WORK = 160_000
"""For a solution that holds fewer events back. Like the next three, it starts anew with each improvement."""
STALL_WORK = 400_000
"""The same while the best solution stalls the plant."""
EXACT_WAITING_WORK = 5_000_000
"""The same where the supervisor receives the truth, since the game's answer is then as good as exact."""
POLISH_WORK = 100_000
"""For each of the stages that look for fewer lies or fewer states. It is doubled for a cover with memory."""
SIMPLIFYING_WORK = 900_000
"""For finding a compact cover, while the best one has more than READABLE_STATES."""
READABLE_STATES = 20
"""An engineer will not check a mask or an edit function with more states than this."""
INSIDER_WORK = 150_000
"""For deciding a tie by whether a cover withstands the wiser intruders."""
PART_SHARE = 16
"""A proof on a few components may spend ORDINARY_WORK divided by this on each choice of components."""
PART_STATES = 5000
"""The most states of those few components together."""

# Which covers the games propose.
DEBTS = (1, 2, 3, None)
"""The limits on the debt that are tried in turn: the lies still needed until the intruder knows the truth."""
RADII = (2, 3, 4, 6)
"""Where many events may be falsified, lies are first confined to this many transitions around the secret."""
SEEDS_BEFORE_SAT = 2
"""How many other ways of breaking ties are tried before the SAT search."""
IDLE_SEEDS = 4
"""No further ways of breaking ties are tried after this many in a row have given no new plan."""
STEERING_MODES = 12
"""The most goals that a cover remembers in order to keep further transitions."""
STEERING_SHARE = 0.1
"""Once there is a solution, a steered cover gets this share of the work if it has no supervisor unsteered."""
STORIES = 40
"""How many cover stories are tried against an intruder who knows the solution."""
COMPACT_COVERS = 5
"""How many compact covers are tried for each number of falsified events."""
COMPACT_FAILURES = 3
"""A formula for compact covers is given up after this many in a row were no better than the best."""
MORE_COMPACT_FAILURES = 12
"""The same while the best cover has more than READABLE_STATES."""
STATES_COMPARED = 32
"""How many states of an estimate are compared with the truth, to count the components that a lie touches."""

# Which commands the supervisor tries.
FEW_COMMANDS = 7
"""With more commands than this, trying each of them gets a smaller share of the work."""
FREE_EVENTS = 6
"""If the commands are too many to list, all sets of up to this many possible events are still tried."""
HIDDEN_WAY = 8
"""The most events in a command that leads through hidden events."""
COMMANDS_PER_EVENT = 40
"""The most such commands for one hidden event."""
SENSORS_SET = 6
"""The most sensors whose settings the coordinator tries at one position."""
MOST_DOUBT = 4
"""The most estimates of the cover between which the coordinator may be in doubt."""

# The SAT search.
SAT_COMMANDS = 2**14
"""It is not tried with more commands than this."""
PLAIN_COMMANDS = 63
"""With up to this many commands, the system with every command is cheap to build and easy to read."""
SAT_SENSORS = 8
"""It is not tried with more sensors than this."""
SAT_STATES = 500_000
"""The most states of the system with every command. Each takes about a kilobyte."""
SAT_CLAUSES = 12_000_000
"""The most clauses of all formulas together. They take about 2 GB."""
SAT_SIZE = 8
"""The most states of the mask and of the edit function, unless --max-size says otherwise."""
SAT_TURN = 30_000
"""The work that each size gets in the first round. It doubles with every round."""
SAT_LONGEST_TURN = 2_000_000
"""No turn for a first solution is longer than this, so that the search ends soon after its work is spent."""
SAT_SIZES_AT_FIRST = 4
"""How many sizes take part in the first round. Two more join in each further round."""
SAT_SIZES_FOR_MORE = 6
"""How many sizes are asked for a solution that keeps more transitions."""
SAT_GAINS = 16
"""How many of the missing transitions are asked for at once."""
SAT_LATE_COVERS = 30
"""How many covers the SAT search offers in place of a solution that needs late commands."""
SLACKS = (0, 2, None)
"""How many events longer than the shortest way a way to a marked state may be. None excludes no solution."""
DETOUR = 2
"""How many events later than the all-seeing agent a solution may first take a transition that is asked
for."""
NEW_NODES = 250
"""The most states of a failed candidate whose clauses are added at once. It grows each time it is reached."""
NEW_RANKS = 3000
"""The same for the clauses of the ranking function."""
SAT_SLICE = 400_000
"""The solver returns after this many propagations, which lets a time limit and Ctrl-C through."""
QUESTION_WORK = 100_000
"""For one question of the unfolding proof."""
LAST_PROOF_WORK = 1_000_000
"""For the unfolding proof, once every size has been ruled out."""

# Proofs and conflicts.
INFORMED_REPLAYS = 3
"""How often the cover game is replayed against an intruder who knows its winning plays."""
INFORMED_FIRST_STATES = 500
"""The most positions of each of those games before the search, which they may spare."""
INFORMED_STATES = 50_000
"""The same once the search has ended without a solution."""
LIES_WEIGHED = 12
"""How many of the last lies in the run that shows a conflict are tested for being pointless."""

# The paper's method.
PAPER_SIZE = 3
"""The most states of the mask and of the edit function, unless --max-size says otherwise."""
PAPER_PAIRS = 20
"""How many decompositions of each size are given to Step 9."""
PAPER_WORK = 5_000_000
"""For the decompositions of one size."""
PAPER_SLACKS = (0, 1, 2, 4, 8, 16)
"""How many events longer than the shortest one the path to a marked state may be."""

# The advice for an impossible problem.
ADVICE_WORK = 300_000
"""For trying one change to the problem. An effort below 1 does not lower it."""
GLANCE_SAT_WORK = 200_000
"""The most that the SAT search may spend in such a trial, whatever the effort."""
FURTHER_ADVICE_SHARE = 0.25
"""Once an added power has solved the problem, each further power gets this share of ADVICE_WORK."""
EVENTS_LEFT_OUT = 12
"""Of the events that a working change makes editable or maskable, this many are left out in turn."""
SECOND_LOOK_WORK = 3_000_000
"""For trying a change again that might help, as long as no added power has solved the problem."""
SECOND_LOOKS = 2
"""How many changes are tried again."""
REQUIREMENTS_TRIED_ALONE = 6
"""If it helps to drop all requirements, up to this many are tried one by one."""

# The modular method.
JOINT_STATES = 25_000
"""The default method starts with the modular one if the plant under its requirements has more states."""
JOINT_TRANSITIONS = 200_000
"""The same for transitions. The joint search is not expected to keep more than these, either."""
MODULAR_ENOUGH = 0.8
"""Below this share of the ordinary supervisor's transitions, the default also tries the joint search."""
MODULAR_TIME = 0.7
"""The share of a time limit that the default gives to the modular method before the joint search."""
MODULAR_NEARLY_ALL = 0.97
"""From this share of what could be kept, no further cover and no supervisor with more memory is tried."""
LOCAL_WORK = 2_500_000
"""For the joint search on a few components."""
LOCAL_STATES = 20_000
"""The most states of those few components together. `--effort` raises it."""
LOCAL_RINGS = 3
"""How often the components around those that hold the secret are taken in."""
LOCAL_COVERS = 2
"""How many further covers are tried after the last improvement. `--effort` multiplies it."""
KNOWLEDGE_NODES = 60_000
"""The most pairs of a state of the knowledge automaton and a situation. `--effort` raises it."""
KNOWLEDGE_NODES_FOR_MORE = 8_000
"""The same when there is already a solution."""
LOCAL_SUBSETS = 64
"""The most sets of events that are tried for one group of events that pass for one another."""
LOCAL_COMMANDS = 256
"""The most unions of such sets that are tried as local commands in one state."""
PERIODS = (1, 2, 3, 5, 7, 13)
"""A supervisor may take this many turns, with another order of preference among the commands in each."""
TURN_STATES = 3_000
"""The most states of knowledge that a supervisor may have if it takes turns only for a freer plant."""

SECONDS_PER_PAIR = 3e-4
"""Under a time limit, this long is set aside for verifying each state of the best closed loop."""

COSTS = {
    "plant move": 12,
    "component step": 0.5,
    "estimate member": 1,
    "game edge": 1,
    "combined edge": 0.6,
    "report": 2,
    "choice": 12,
    "array pass": 60,
    "array entry": 0.04,
    "plan": 600,
    "list entry": 0.3,
    "position": 4,
    "tracked position": 12,
    "cover": 150,
    "cover from a formula": 5000,
    "supervisor state": 14,
    "closed-loop step": 4,
    "abstraction": 3000,
    "listed command": 400,
    "system state": 25,
    "system transition": 4,
    "candidate state": 2,
    "behaviour state": 10,
    "ranked state": 3,
    "witness": 300,
    "formula": 200,
    "clause": 2,
    "variable": 0.05,
    "conflict": 12,
    "propagation": 1 / 6,
}
"""The units of work that one step of each kind is counted as."""


class OutOfWork(Exception):
    """The work that was allowed has been spent. A SAT formula stays sound and can be taken up again."""


@dataclass
class Meter:
    """The work that one search has done so far, and the mark at which the current step must stop."""

    budget: Budget
    spent: float = 0
    limit: float = math.inf
    clauses: int = 0
    reserve: float = 0
    """The seconds of the time limit that are set aside for verifying what has been found."""

    @property
    def is_full(self) -> bool:
        return self.clauses > SAT_CLAUSES

    def charge(self, step: str, count: float = 1) -> None:
        self.spent += COSTS[step] * count

    def charge_pass(self, entries: int) -> None:
        """Count one vectorized pass over arrays of this length."""
        self.spent += COSTS["array pass"] + COSTS["array entry"] * entries

    def allow(self, units: float) -> None:
        self.limit = self.spent + units

    def check(self) -> None:
        self.budget.check_time()
        if self.reserve and (self.budget.remaining() or math.inf) < self.reserve:
            raise TimeLimitError("the time limit came near; raise --time-limit")
        if self.spent >= self.limit or self.is_full:
            raise OutOfWork


@dataclass(frozen=True)
class WorkBudget(Budget):
    """For a composition that knows nothing of the meter: it stops once its size has cost this much work."""

    work: float = math.inf
    clock: Budget = DEFAULT_BUDGET
    """The budget whose time limit applies."""

    def check_time(self) -> None:
        self.clock.check_time()

    def check_size(self, component: str, states: int, entries: int = 0) -> None:
        super().check_size(component, states, entries)
        if COSTS["system state"] * states + COSTS["system transition"] * entries > self.work:
            raise OutOfWork
