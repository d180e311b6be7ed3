"""A privacy problem after it has been read and checked."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from bridge.automata import Automaton
from bridge.common.errors.phrases import quoted
from bridge.problem import checks
from bridge.problem.assembly import ComposedPlant

Command: TypeAlias = frozenset[str]
Word: TypeAlias = tuple[str, ...]
"""All that is reported for one event, in order. The empty word is a deletion."""
Marking: TypeAlias = Literal["idle", "any"]
EditAction: TypeAlias = Literal["delete", "insert", "replace"]
NotionName: TypeAlias = Literal["current-state", "initial-state", "k-step", "infinite-step"]
Receives: TypeAlias = Literal["reports", "truth"]
Knowledge: TypeAlias = Literal["requirements", "solution"]

MARKINGS: tuple[Marking, ...] = get_args(Marking)
EDIT_ACTIONS: frozenset[EditAction] = frozenset(get_args(EditAction))
RECEIVES: tuple[Receives, ...] = get_args(Receives)
KNOWLEDGE: tuple[Knowledge, ...] = get_args(Knowledge)
NOTION_NAMES: tuple[NotionName, ...] = get_args(NotionName)


@dataclass(frozen=True)
class Notion:
    """A notion of opacity, which says what the intruder must never be sure of.

    Its fields are the keys of the table [opacity]. For example, `Notion("k-step", 2, strong=True)` is strong
    2-step opacity.
    """

    name: NotionName = "current-state"
    k: int | None = None
    strong: bool = False

    def __post_init__(self) -> None:
        checks.one_of("notion.name", self.name, NOTION_NAMES)
        if self.name == "k-step":
            object.__setattr__(self, "k", checks.positive("notion.k", self.k))
        elif self.k is not None:
            raise checks.fault("notion.k", f'this goes with "k-step", not "{self.name}"')
        if checks.of_type("notion.strong", self.strong, bool) and not self.name.endswith("-step"):
            raise checks.fault(
                "notion.strong", f'this goes with "k-step" or "infinite-step", not "{self.name}"'
            )

    def __str__(self) -> str:
        if self.name in ("current-state", "initial-state"):
            return f"{self.name} opacity"
        return f"{'strong' if self.strong else 'weak'} {self.k or 'infinite'}-step opacity"


@dataclass(frozen=True)
class Demand:
    """One entry of `keep.reach` or `keep.always`, with the numbers of the states that fit it."""

    entry: str
    """The entry as the user wrote it, for use in messages."""
    states: Set[int]


@dataclass(frozen=True)
class Source:
    """What a problem was read from, byte for byte, so that an archive holds what was really solved."""

    content: bytes
    named: Mapping[str, Path]
    """Each entry of `plant.file`, and the absolute path that it stands for."""
    files: Mapping[Path, bytes]
    """Those files, with the sibling modules and name tables that they need."""
    components: tuple[str, ...] = ()
    """The names of the plant's components."""


@dataclass(frozen=True, eq=False)
class Problem:
    """A plant with a secret, the powers that may protect it, and the intruder. `read_problem` makes one.

    Events are given by their names in the plant, and states by their numbers. Every field is checked when a
    problem is made, by `dataclasses.replace` too. If the plant is a large product, it is built only when its
    states or transitions are read, or the numbers in a set of its states.

    >>> from dataclasses import replace
    >>> problem = desbridge.read_problem("examples/campus.toml")
    >>> [problem.plant.states[number] for number in problem.secret]
    ['5']
    >>> replace(problem, receives="truth").receives
    'truth'
    """

    name: str
    plant: Automaton
    """The plant G. Its forbidden states are the ones to avoid."""
    secret: frozenset[int]
    """The numbers of the plant's secret states, Q_sec."""
    controllable: frozenset[str]
    intruder_observes: frozenset[str]
    """The events that the intruder sees, Σ_o,I."""
    unobservable: frozenset[str] = frozenset()
    requirements: tuple[Automaton, ...] = ()
    """Further limits on the plant, over its events. The intruder knows them only if `knows` says so."""
    sensors: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """For each sensor that the mask can switch off, its events Σ_s^i."""
    editable: frozenset[str] = frozenset()
    """The events whose reports the edit function may change or add, Σ_s,E."""
    edit_observes: frozenset[str] | None = None
    """The events that the edit function sees, Σ_o,E. None stands for all observable events."""
    edit_bound: int = 1
    """U, the most events that are reported for one that happened."""
    commands: frozenset[Command] | None = None
    """The commands that can be sent, Γ. None stands for every non-empty set of controllable events."""
    marking: Marking = "idle"
    heard_commands: frozenset[Command] | None = None
    """The commands that the intruder overhears, less `unheard_commands`. None stands for all."""
    unheard_commands: frozenset[Command] = frozenset()
    path: Path | None = None
    """The file that it was read from."""
    notes: tuple[str, ...] = ()
    """Warnings from reading it."""
    notion: Notion = Notion()
    edit_may: frozenset[EditAction] = EDIT_ACTIONS
    keep_reach: tuple[Demand, ...] = ()
    keep_always: tuple[Demand, ...] = ()
    keep_near: Set[tuple[int, int]] | None = None
    """The (true, believed) pairs of `keep.near`. None asks for nothing, and an empty set for the truth."""
    receives: Receives = "reports"
    """What the supervisor is told: the reports that the intruder gets too, or the events as they happened."""
    keep_prompt: frozenset[str] = frozenset()
    """The controllable events that must never be held back where the ordinary supervisor allows them."""
    keep_events: frozenset[str] = frozenset()
    """The events that must always be able to happen again."""
    edit_reports: Mapping[str, frozenset[Word]] = field(default_factory=dict)
    """For an event, the words that may be reported besides the truth. An event with no entry is free."""
    knows: frozenset[Knowledge] = frozenset()
    """What the intruder knows besides the plant."""
    source: Source | None = field(default=None, init=False, repr=False)
    """It is not an argument, so a copy changed by `dataclasses.replace` is never saved as the original."""

    def __post_init__(self) -> None:
        checks.of_type("name", self.name, str)
        plant = checks.of_type("plant", self.plant, Automaton)
        if plant.is_empty:
            raise checks.fault("plant", "it has no initial state")
        checks.one_of("marking", self.marking, MARKINGS)
        checks.of_type("notion", self.notion, Notion)
        checks.one_of("receives", self.receives, RECEIVES)
        notes = [checks.of_type("notes", note, str) for note in checks.members("notes", self.notes)]
        near = self.keep_near
        vars(self).update(
            _checked_events(self),
            secret=checks.state_numbers("secret", self.secret, plant),
            requirements=checks.checked_requirements(self.requirements, plant, notes),
            edit_may=checks.chosen_from("edit_may", self.edit_may, EDIT_ACTIONS),
            knows=checks.chosen_from("knows", self.knows, KNOWLEDGE),
            keep_reach=_demands("keep_reach", self.keep_reach, plant),
            keep_always=_demands("keep_always", self.keep_always, plant),
            keep_near=None if near is None else checks.state_pairs("keep_near", near, plant),
            path=checks.checked_path(self.path),
            notes=tuple(notes),
        )

    @property
    def parts(self) -> tuple[Automaton, ...]:
        """The components as they were read, if the plant is their product; otherwise none."""
        return self.plant.blueprint.assembly.components if isinstance(self.plant, ComposedPlant) else ()

    @property
    def observable(self) -> frozenset[str]:
        """The plant's events that the mask, the edit function and the supervisor can see."""
        return frozenset(self.plant.alphabet) - self.unobservable

    @property
    def has_keep(self) -> bool:
        """Whether the problem makes any demand in its table [keep]."""
        demands = (self.keep_reach, self.keep_always, self.keep_prompt, self.keep_events)
        return any(demands) or self.keep_near is not None

    def intruder_hears(self, command: Command) -> bool:
        """Whether the intruder overhears this command, which is a set of controllable events."""
        listed = self.heard_commands is None or command in self.heard_commands
        return listed and command not in self.unheard_commands


def without_avoided(problem: Problem) -> Problem:
    """The same problem with no state to avoid. A large plant stays unbuilt, and keeps its `parts`."""
    plant = problem.plant
    if isinstance(plant, ComposedPlant):
        return replace(problem, plant=replace(plant.blueprint, avoided=()).plant())
    return replace(problem, plant=replace(plant, forbidden=plant.forbidden & False))


def _checked_events(problem: Problem) -> dict[str, object]:
    """The fields that name events, each in the type that it is declared with."""
    plant = problem.plant
    controllable = checks.known_events("controllable", problem.controllable, plant)
    unobservable = checks.known_events("unobservable", problem.unobservable, plant)
    editable = checks.observable_events("editable", problem.editable, plant, unobservable)
    observes = problem.edit_observes
    if observes is not None:
        observes = checks.observable_events("edit_observes", observes, plant, unobservable)
        if not editable <= observes:
            raise checks.fault("editable", f"edit_observes lacks {quoted(sorted(editable - observes))}")
    prompt = checks.known_events("keep_prompt", problem.keep_prompt, plant)
    if not prompt <= controllable:
        raise checks.fault(
            "keep_prompt", f"it cannot hold the uncontrollable {quoted(sorted(prompt - controllable))}"
        )

    def commands(name: str) -> frozenset[Command] | None:
        given = getattr(problem, name)
        return None if given is None else checks.checked_commands(name, given, plant, controllable)

    return {
        "controllable": controllable,
        "unobservable": unobservable,
        "intruder_observes": checks.known_events("intruder_observes", problem.intruder_observes, plant),
        "sensors": checks.checked_sensors(problem.sensors, plant, unobservable),
        "editable": editable,
        "edit_observes": observes,
        "edit_bound": checks.positive("edit_bound", problem.edit_bound),
        "edit_reports": checks.checked_reports(problem.edit_reports, plant, unobservable),
        "keep_prompt": prompt,
        "keep_events": checks.known_events("keep_events", problem.keep_events, plant),
        "commands": commands("commands"),
        "heard_commands": commands("heard_commands"),
        # One of these that cannot be sent only leaves the intruder as strong as it was.
        "unheard_commands": checks.checked_commands(
            "unheard_commands", problem.unheard_commands, plant, plant.label_of
        ),
    }


def _demands(name: str, demands: object, plant: Automaton) -> tuple[Demand, ...]:
    return tuple(
        Demand(checks.of_type(name, each.entry, str), checks.state_numbers(name, each.states, plant))
        for each in (checks.of_type(name, demand, Demand) for demand in checks.members(name, demands))
    )
