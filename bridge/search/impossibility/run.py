"""The run that shows a conflict: followed in the real system, and cleared of the lies that gain nothing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise

from bridge.automata import Word
from bridge.problem.components import Components, Goal
from bridge.problem.components.composition import OnDemandSystem
from bridge.search import limits


@dataclass(frozen=True)
class Run:
    word: Word
    broken: tuple[Goal, ...]
    events: tuple[str, ...]
    """What the plant did."""
    commands: int
    blinding: tuple[str | None, ...]
    """Before each event and after the last: the event whose deleted report has left the supervisor stuck."""

    @property
    def outcome(self) -> tuple[int, int, bool, str | None]:
        """How far the run got, and how it ended."""
        return len(self.events), self.commands, bool(self.broken), None if self.broken else self.blinding[-1]


def shown_run(word: Sequence[str], components: Components, goals: Collection[Goal]) -> Run:
    """A lie is pointless if the run gets as far with the truth in its place, and ends in the same way.

    Lies are also tried together, since one may only make up for another. Masked events are left as they are.
    """
    alphabet, system = components.alphabet, OnDemandSystem(components, components.intruder)
    successors = cache(system.successors)

    def followed(word: Sequence[str]) -> Run:
        """The word is cut where the real system cannot follow it, or has already broken a goal."""
        states, done = set(system.initial), 0
        while (
            not (broken := {goal for each in states for goal in system.broken(each, goals)}) and word[done:]
        ):
            label = alphabet.label_of[word[done]]
            if not (after := {to for state in states for own, to in successors(state) if own == label}):
                break
            states, done = after, done + 1
        return _described(tuple(word[:done]), tuple(sorted(broken)), components)

    run = followed(word)
    while True:
        components.budget.check_time()
        starts = [at for at, name in enumerate(run.word) if name in alphabet.plant_events]
        rounds = [run.word[start:end] for start, end in pairwise([0, *starts, len(run.word)])]
        truthful = [rounds[0], *(_told_truly(each, components) for each in rounds[1:])]
        lies = [at for at, each in enumerate(rounds) if each != truthful[at]][-limits.LIES_WEIGHED :]
        for first, end in combinations(range(len(lies) + 1), 2):
            chosen = lies[first:end]
            other = followed(
                [name for at, own in enumerate(rounds) for name in (truthful[at] if at in chosen else own)]
            )
            if other.outcome == run.outcome:
                run = other
                break
        else:
            return run


def _told_truly(names: Word, components: Components) -> Word:
    """An event with all that follows it up to the next one, and with the truth for its reports."""
    alphabet, event = components.alphabet, str(components.alphabet[names[0]].of)
    edits = [at for at, name in enumerate(names) if alphabet[name].kind in ("sent", "stop")]
    truth = (alphabet.sent[event],) if event in alphabet.sent else ()
    if not edits or tuple(names[at] for at in edits if names[at] != alphabet.stop) == truth:
        return names
    return (*names[: edits[0]], *truth, alphabet.stop, *names[edits[-1] + 1 :])


def _described(word: Word, broken: tuple[Goal, ...], components: Components) -> Run:
    alphabet = components.alphabet
    events: list[str] = []
    blinding: list[str | None] = []
    commands, is_waiting, blinded_by = 0, False, None
    for name in word:
        if name in alphabet.plant_events:
            events.append(str(alphabet[name].of))
            blinding.append(blinded_by)
        if alphabet[name].kind == "command":
            is_waiting, commands = True, commands + 1
        elif name in alphabet.supervisor.observable:
            is_waiting, blinded_by = False, None
        elif name == alphabet.stop and is_waiting:
            blinded_by = blinded_by or events[-1]
    return Run(word, broken, tuple(events), commands, (*blinding, blinded_by))
