"""What a run found. The record is what `result.json` holds; docs/run-folder.md describes each key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NotRequired, TypeAlias, TypedDict

from bridge.automata import Model
from bridge.common import notebook
from bridge.problem import Problem
from bridge.problem.results.solution import Solution

if TYPE_CHECKING:
    from bridge.checkers.proof import Certificate
    from bridge.checkers.verify import Verification
    from bridge.problem.components import Components
    from bridge.tools.engines import Task

Verdict: TypeAlias = Literal["solved", "impossible", "undecided"]
EXIT_CODES: dict[Verdict, int] = {"solved": 0, "impossible": 1, "undecided": 3}


class Size(TypedDict):
    states: int
    transitions: int


class Step(Size):
    """One step of the procedure, and the size of what it made."""

    step: int
    id: NotRequired[str]
    name: str
    seconds: float
    engine: NotRequired[str]
    disagreements: NotRequired[list[dict[str, Any]]]


class Freedom(TypedDict):
    """The plant's states and [source, event, target] transitions that stay possible."""

    states: list[str]
    transitions: list[list[str]]


class Witness(TypedDict):
    """A run that shows something, as the verifier gives it."""

    name: str
    message: str
    trace: NotRequired[list[str] | None]
    plant_did: NotRequired[list[str] | None]


class Lost(TypedDict):
    """A transition that the ordinary supervisor keeps and the solution does not."""

    source: str
    event: str
    target: str
    leads_to_secret: bool


class Behaviour(TypedDict):
    kept: NotRequired[Freedom]
    """It is left out where the supervisor is not listed and the lists would be long."""
    all_seeing: Freedom | None
    """What one agent with all the senses and powers of M, E and S could keep: no solution keeps more."""
    plant: Size
    deceived: NotRequired[int]
    """How many of the plant's events are masked or edited in some run."""
    ordinary: NotRequired[int]
    """How many transitions the plant's ordinary supervisor keeps."""
    is_partial: NotRequired[bool]
    """Whether the plant was too large to build, so that its size counts only what was met."""
    kept_transitions: NotRequired[int]
    kept_states: NotRequired[int]
    example: NotRequired[list[str]]
    """For a supervisor that is not listed, the plant's events along a run that visits the secret."""
    held_back: NotRequired[list[str] | None]
    """The controllable events that are withheld somewhere although the ordinary supervisor allows them.
    This and `stalls` are None if a limit came first."""
    stalls: NotRequired[bool | None]
    """Whether, in some state, every controllable event that the ordinary supervisor allows is held back."""
    needs_late_commands: NotRequired[bool]
    """Whether a goal is missed when each command is sent before the plant's next event."""
    wait: NotRequired[Witness]
    """A shortest run to a state at which an event is held back. The next two keys hold such runs too."""
    stall: NotRequired[Witness]
    late_commands: NotRequired[Witness]
    lost: NotRequired[list[Lost]]
    """The first of the lost transitions, starting with those that lead to the secret."""


class Search(TypedDict):
    ruled_out: list[list[int]]
    """Sizes (k, l, n) within which no solution exists."""
    unsettled: list[list[int]]
    """Sizes that were tried and given up."""
    witness: NotRequired[list[int]]
    inside_ensemble: NotRequired[bool]
    improvement: NotRequired[str]
    """In words, why the search for a freer plant ended."""
    candidates: NotRequired[int]
    found_by: NotRequired[str]
    """The stage of the search that proposed the solution's cover."""


class Remedy(TypedDict):
    change: str
    """What kind of change it is, such as "editable" or "receives"."""
    description: str
    helps: bool | None
    """Whether the proof goes away after this change alone; None if a limit came first."""
    lines: NotRequired[list[str]]
    """What to write in the problem file."""
    solved: NotRequired[bool]
    """Whether a solution was then found and verified."""
    kept: NotRequired[int | None]
    """How many of the plant's transitions that solution keeps."""
    note: NotRequired[str]
    """In words, what that solution costs and why the change works."""


class Explanation(TypedDict):
    proof: str
    remedies: list[Remedy]
    conflict: str
    """In words, what goes wrong at the end of `run`."""
    run: list[str]
    """A word of P, in the extended alphabet."""
    broken: NotRequired[list[str]]
    """The goals that its last state breaks."""
    certificate: NotRequired[str]


class Record(TypedDict):
    format: int
    problem: str
    notion: NotRequired[str]
    verdict: Verdict
    reason: str
    method: str
    seconds: float
    events: list[dict[str, Any]]
    steps: list[Step]
    search: Search | None
    sizes: dict[str, Size]
    """Of "mask", "edit", "supervisor" and "reduced", once solved."""
    checks: list[dict[str, Any]]
    """The verifier's, once solved."""
    behaviour: Behaviour | None
    explanation: Explanation | None
    holds_against: NotRequired[dict[str, bool | None]]
    """Whether the solution passes with each item in `intruder.knows`; None if a limit came first."""
    wiser_intruders: NotRequired[dict[str, Witness]]
    """For each item that it does not hold against, the run on which that intruder wins."""
    cautions: NotRequired[list[str]]
    """What a user must know before installing the solution."""
    warnings: list[str]
    notes: list[str]
    versions: dict[str, str]
    checksums: dict[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `synthesize` found for a problem. At the end of a notebook cell, it shows itself as a summary.

    `record` holds all that `result.json` does, including what the solution costs. `solution` is the verified
    solution, and `reduced` is the same with a smaller supervisor. Both are None unless the verdict is
    "solved".

    >>> result = desbridge.read_run("run")
    >>> result.verdict, result.record["behaviour"]["held_back"]
    ('solved', [])
    """

    problem: Problem
    record: Record
    solution: Solution | None = None
    reduced: Solution | None = None
    components: "Components | None" = None
    tasks: "Mapping[str, Task]" = field(default_factory=dict)
    """What the engine was given, under "step5" and "step9", and the task that the "all_seeing" agent lost.
    A result read from a folder has neither these nor the components."""
    certificate: "Certificate | None" = None
    """The proof, if the verdict is "impossible"."""
    verification: "Verification | None" = None
    """The verifier's answer for `solution`, if this result comes straight from a synthesis."""
    modules: tuple[Model, ...] = ()
    """Models of several components to export, such as Step 9 of the modular method."""

    @property
    def verdict(self) -> Verdict:
        """One of "solved", "impossible" and "undecided"."""
        return self.record["verdict"]

    @property
    def reason(self) -> str:
        """The grounds for the verdict, in words."""
        return self.record["reason"]

    def __repr__(self) -> str:
        return f"<Result of {self.record['problem']!r}: {self.verdict}>"

    def _repr_html_(self) -> str:
        return notebook.summarize_html(self)
