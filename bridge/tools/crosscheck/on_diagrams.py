"""Supervisors held against the supremal one on decision diagrams, for models that are too large to list.

A result runs beside the model as a copy with its own variables, tied to it by the events alone. It is right
if, wherever the two get to together, it lets the plant do just what the supremal supervisor does.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bridge.automata import Automaton, Budget, over_alphabet
from bridge.common.errors import EngineError, InputError
from bridge.diagrams import Diagram, Step, System, encode
from bridge.diagrams.runs import shortest_run
from bridge.tools.crosscheck.entries import Answer, Crosscheck
from bridge.tools.crosscheck.joint import Brought, acting
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.check import Fault, Property, spoken
from bridge.tools.engines.compositional import synthesize_compositionally
from bridge.tools.engines.survey import survey
from bridge.tools.supervise import ControlProblem
from bridge.tools.supervise.extensions import renamed
from bridge.tools.supervise.guarded import GuardedSupervision
from bridge.tools.supervise.routes import flattening_failure
from importers.wmod.extended import Extension

WATERS = "Waters, compositional"

# No file can give a name this character, so the copy's names are apart from the model's.
_COPY = "\0"


def crosscheck_on_diagrams(
    found: GuardedSupervision,
    results: Sequence[Brought],
    read_flattened: Callable[[], ControlProblem],
    settings: EngineSettings,
    budget: Budget,
) -> Crosscheck:
    """Our own answer, Waters' compositional one if Waters is installed, and the user's results."""
    states, transitions = found.reachable_states, found.loop.count_transitions()
    answers = [Answer("diagrams", "diagrams", "right", states, transitions, found.seconds)]
    waters = next(each for each in survey(settings) if each.settings.name == "supremica")
    if waters.available:
        answers.append(waters_answer(found, read_flattened, settings, budget))
    else:
        answers.append(
            Answer(WATERS, "supremica", "failed" if waters.asked_for else "not found", detail=waters.detail)
        )
    events = [event.name for event in found.problem.drawn.events]
    for result in results:
        result.require_events_of(events, "the model")
        automata = result.model.automata
        if not result.is_joint:
            automata = tuple(each for each in automata if each.role == "supervisor") or automata
        if result.disables_absent_events:
            automata = tuple(over_alphabet(each, events) for each in automata)
        answer = _judged(Answer(result.source, None, "right"), found, automata, result.extension, budget)
        answers.append(replace(answer, notes=result.model.notes))
    return Crosscheck("the model", None, states, transitions, tuple(answers))


def waters_answer(
    found: GuardedSupervision,
    read_flattened: Callable[[], ControlProblem],
    settings: EngineSettings,
    budget: Budget,
) -> Answer:
    """What Waters' compositional synthesis makes of the same model. It takes plain automata only."""
    problem = found.problem
    try:
        system = read_flattened() if problem.extension else problem.drawn
    except InputError as error:
        return Answer(WATERS, "supremica", "too large", detail=flattening_failure(error))
    controllable = [event.name for event in system.events if event.controllable]
    try:
        theirs = synthesize_compositionally(
            system.plants, system.requirements, controllable, settings, budget, nonblocking=found.nonblocking
        )
    except EngineError as error:
        return Answer(WATERS, "supremica", "failed", detail=str(error))
    supervisors = [Automaton.empty("none")] if theirs.supervisors is None else theirs.supervisors
    automata = [replace(each, name=f"supervisor {at}") for at, each in enumerate(supervisors)]
    answer = Answer(WATERS, "supremica", "right", seconds=theirs.seconds)
    return _judged(answer, found, automata, Extension(), budget, with_requirements=True)


def _judged(
    answer: Answer,
    found: GuardedSupervision,
    automata: Sequence[Automaton],
    extension: Extension,
    budget: Budget,
    *,
    with_requirements: bool = False,
) -> Answer:
    """`with_requirements` lets the model's requirements act along with the automata."""
    if found.has_hidden_choices:
        raise InputError("the model is nondeterministic, so no supervisor can follow it by its events alone")
    answer = replace(
        answer,
        states=sum(each.size for each in automata),
        transitions=sum(each.transition_count for each in automata),
    )
    if any(acting(each).is_empty for each in automata) == found.exists:
        detail = "it allows nothing, though a supervisor exists"
        check: Property = "supremal"
        if not found.exists:
            detail, check = (
                f"no supervisor exists: {found.why_none()[0]}",
                "nonblocking" if found.nonblocking else "safe",
            )
        return replace(answer, status="wrong", word=(), fault=Fault(check, (), detail), detail=detail)
    if not found.exists:
        return answer
    return _Comparison(found, automata, extension, budget, with_requirements).verdict(answer)


class _Comparison:
    def __init__(
        self,
        found: GuardedSupervision,
        automata: Sequence[Automaton],
        extension: Extension,
        budget: Budget,
        with_requirements: bool,
    ) -> None:
        self.found, self.with_requirements = found, with_requirements
        both = _beside(found, automata, extension, budget)
        space = self.space = both.space
        events = list(found.loop.system.steps)
        self.model = replace(both, steps={event: both.steps[event] for event in events})
        free = Step(space, space.true, (), ())
        self.theirs = {event: both.steps.get(_COPY + event, free) for event in events}
        with space.working_on("the result beside the model"):
            self.good = space.from_table(found.loop.system.space.table([found.loop.states]))[0]
            joint = {event: own.joined(self.theirs[event]) for event, own in self.model.steps.items()}
        self.joint = replace(both, steps=joint)

    def verdict(self, answer: Answer) -> Answer:
        space = self.space
        states = self.joint.reachable(self.good)
        with space.working_on("the comparison"):
            if space.count(self.joint.initial) > 1:
                detail = "it has more than one initial state"
                return replace(
                    answer, status="wrong", word=(), fault=Fault("deterministic", (), detail), detail=detail
                )
            flaws = {
                event: flaw for event in self.theirs if (flaw := self._flaw(event, states)).satisfiable()
            }
            if not flaws:
                return answer
            run = shortest_run(self.joint, space.any_of(flaws.values()), within=states)
            state = run[1] if run else space.only(space.pick(next(iter(flaws.values()))))
            event = next(event for event, flaw in flaws.items() if (flaw & state).satisfiable())
            word = (*run[0], event) if run else None
            check, detail = self._explained(
                event, state, spoken(word) if word else f"{event!r} in some state"
            )
        fault = None if word is None else Fault(check, word, detail)
        return replace(answer, status="wrong", word=word, fault=fault, detail=detail)

    def _flaw(self, event: str, states: Diagram) -> Diagram:
        """The states in which the result treats the event otherwise than the supremal supervisor does."""
        self.space.tick()
        step, theirs = self.model.steps[event], self.theirs[event]
        possible = step.enabled
        if not self.with_requirements:
            possible |= self.model.refused.get(event, self.space.false)
        allowed = states & possible & theirs.enabled
        return (allowed ^ (states & step.before(self.good))) | (allowed & theirs.branching)

    def _explained(self, event: str, state: Diagram, word: str) -> tuple[Property, str]:
        model, theirs, uncontrollable = self.model, self.theirs[event], self.found.loop.uncontrollable
        if not (state & theirs.enabled).satisfiable():
            if event in uncontrollable:
                return "controllable", f"it disables the uncontrollable event at the end of {word}"
            return "supremal", f"it forbids {word}, which the supremal supervisor allows"
        if (state & theirs.branching).satisfiable():
            return "deterministic", f"it can be in more than one state after {word}"
        after = model.steps[event].after(state)
        if not after.satisfiable() or (after & model.forbidden).satisfiable():
            return "safe", f"it allows {word}, which breaks a requirement or reaches a forbidden state"
        unstoppable = [each for each in model.steps if each in uncontrollable]
        if model.illegal(unstoppable, model.reachable(start=after, events=unstoppable)).satisfiable():
            return "safe", f"it allows {word}, after which uncontrollable events can break a requirement"
        return "nonblocking", f"it allows {word}, after which no supervisor can keep the model from blocking"


def _beside(
    found: GuardedSupervision, automata: Sequence[Automaton], extension: Extension, budget: Budget
) -> System:
    """The model and a copy of the automata in one space. The copy has its own events, and marks nothing."""
    problem = found.problem
    names = {name: _COPY + name for name in extension.names_with(automata)}
    copied = renamed(extension, names, _COPY)
    copies = [
        replace(acting(each), name=names[each.name], alphabet=tuple(_COPY + event for event in each.alphabet))
        for each in automata
    ]
    variables = [*problem.extension.variables, *(replace(each, markings={}) for each in copied.variables)]
    whole = Extension(variables, {**problem.extension.edges, **copied.edges})
    order = _interleaved(list(found.loop.system.space.sizes), problem.automata, automata, list(names))
    return encode(
        [*problem.drawn.plants, *copies], problem.drawn.requirements, budget, extension=whole, order=order
    )


def _interleaved(
    order: list[str], own: Sequence[Automaton], automata: Sequence[Automaton], names: Sequence[str]
) -> list[str]:
    """The model's order, with each copy after its namesake, or else after the automaton most like it."""
    places = {name: at for at, name in enumerate(order)}
    moving = {each.name: _moving_events(each) for each in own}
    events = {each.name: _moving_events(each) for each in automata}

    def place(name: str) -> int:
        if name in places:
            return places[name]
        theirs = events.get(name, frozenset())
        return places[
            max(moving, key=lambda each: len(moving[each] & theirs) / (len(moving[each] | theirs) or 1))
        ]

    places |= {_COPY + name: place(name) for name in names}
    return sorted(places, key=places.__getitem__)


def _moving_events(automaton: Automaton) -> frozenset[str]:
    labels = automaton.labels[automaton.sources != automaton.targets]
    return frozenset(automaton.alphabet[label] for label in set(labels.tolist()))
