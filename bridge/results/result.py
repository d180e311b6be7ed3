"""What a run found. The record is what `result.json` holds; docs/run-folder.md describes each key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NotRequired, TypeAlias, TypedDict

from bridge.components import Components
from bridge.problem import Problem
from bridge.results.solution import Solution

if TYPE_CHECKING:
    from bridge.engines import Task

FORMAT = 1

Verdict: TypeAlias = Literal["solved", "impossible", "undecided"]
EXIT_CODES: dict[Verdict, int] = {"solved": 0, "impossible": 1, "undecided": 3}


class Size(TypedDict):
    states: int
    transitions: int


class Step(Size):
    """One step of the procedure, and the size of what it made."""

    step: int
    name: str
    seconds: float
    engine: NotRequired[str]
    disagreements: NotRequired[list[dict[str, Any]]]


class Freedom(TypedDict):
    """The plant's states and [source, event, target] transitions that stay possible."""

    states: list[str]
    transitions: list[list[str]]


class Behaviour(TypedDict):
    kept: Freedom
    all_seeing: Freedom | None
    """What one agent with all the senses and powers of M, E and S could keep: no solution keeps more."""
    plant: Size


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


class Remedy(TypedDict):
    change: str
    """One of "opacity", "covertness", "safety", "requirements", "commands" or "marking"."""
    description: str
    helps: bool | None
    """Whether those who lost, by the proof, win after this change alone; None if a limit came first."""


class Explanation(TypedDict):
    proof: str
    remedies: list[Remedy]
    conflict: str
    """In words, what goes wrong at the end of `run`."""
    run: list[str]
    """A word of P, in the extended alphabet."""


class Record(TypedDict):
    format: int
    problem: str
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
    warnings: list[str]
    notes: list[str]
    versions: dict[str, str]
    checksums: dict[str, str]


@dataclass(frozen=True, eq=False)
class Result:
    """`solution` and `reduced` are there when, and only when, the verdict is "solved"."""

    problem: Problem
    record: Record
    solution: Solution | None = None
    reduced: Solution | None = None
    components: Components | None = field(default=None, repr=False)
    tasks: "Mapping[str, Task]" = field(default_factory=dict, repr=False)
    """What the engine was given, under "step5" and "step9", and the task that the "all_seeing" agent lost.
    A result read from a folder has neither these nor the components."""

    @property
    def verdict(self) -> Verdict:
        return self.record["verdict"]

    @property
    def reason(self) -> str:
        return self.record["reason"]
