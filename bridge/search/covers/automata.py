"""A cover as two automata over the extended alphabet, and back."""

from dataclasses import replace
from typing import TypeAlias

from bridge.automata import Automaton, Budget, explore, over_alphabet, with_self_loops
from bridge.problem.alphabet import FEW_SENSORS, Alphabet, ControlConstraint
from bridge.search.covers.cover import Answers, Cover, Pair, Reports
from bridge.search.game.rules import Rules

_Setting: TypeAlias = tuple[tuple[int, ...], int]
"""The mask's states that are still possible, and the place of the sensor that is set next."""
_Round: TypeAlias = tuple[tuple[Reports, int], ...]
"""For each choice that is still open: what is left to send, and the edit function's state after it."""


def completed(agent: Automaton, alphabet: Alphabet, constraint: ControlConstraint) -> Automaton:
    """With a self-loop for each event that it says nothing about and may not disable.

    Where the alphabet has only some commands, the events that it cannot see are left out.
    """
    events = [name for name in alphabet.names if not alphabet.is_partial or name in constraint.observable]
    whole = with_self_loops(over_alphabet(agent, events), set(events) - constraint.controllable)
    return replace(whole, role="supervisor")


def pair_of(
    cover: Cover, rules: Rules, alphabet: Alphabet, budget: Budget, *, is_large: bool = False
) -> Pair:
    """The cover's tables must be whole, as a reduced one's are."""
    in_order = bool(rules.sensors) and (is_large or len(rules.sensors) > FEW_SENSORS)
    mask = completed(_mask(cover, rules, alphabet, budget, in_order), alphabet, alphabet.mask)
    edit = completed(_edit(cover, rules, alphabet, budget), alphabet, alphabet.edit)
    if cover.pair is not None and cover.pair.mask.size + cover.pair.edit.size < mask.size + edit.size:
        return Pair(
            completed(cover.pair.mask, alphabet, alphabet.mask),
            completed(cover.pair.edit, alphabet, alphabet.edit),
        )
    return Pair(mask, edit)


def _mask(cover: Cover, rules: Rules, alphabet: Alphabet, budget: Budget, in_order: bool) -> Automaton:
    label_of, sensors = alphabet.label_of, list(rules.sensors.items())
    seen: dict[int, set[int]] = {}
    for state, label in cover.mask:
        seen.setdefault(state, set()).add(label)

    def successors(key: _Setting) -> list[tuple[int, _Setting]]:
        states, place = key
        moves = []
        for sensor, bits in [sensors[place]] if in_order else sensors:
            for is_off, names in ((False, alphabet.sensor_on), (True, alphabet.sensor_off)):
                if fitting := tuple(state for state in states if bool(cover.off[state] & bits) == is_off):
                    moves.append((label_of[names[sensor]], (fitting, (place + 1) % len(sensors) * in_order)))
        for label in sorted(set().union(*(seen.get(state, ()) for state in states))) if not place else ():
            after = tuple(sorted({each for state in states for each in cover.mask_after(state, label)}))
            moves.append((label_of[alphabet.happened[rules.events[label]]], (after, 0)))
        return moves

    return explore("mask", alphabet.names, (cover.mask_starts, 0), successors, budget=budget).automaton


def _edit(cover: Cover, rules: Rules, alphabet: Alphabet, budget: Budget) -> Automaton:
    label_of, events = alphabet.label_of, rules.events
    rounds: dict[int, dict[int, _Round]] = {}
    for (state, label), answers in cover.edit.items():
        passed = not rules.editable[label]
        rounds.setdefault(state, {})[label] = tuple((reports[passed:], after) for reports, after in answers)
    # What cannot happen in a state is told truly there, through a state that is needed anyway if there is
    # one.
    truly: dict[int, _Round] = {label: (((label,), 0),) for label, own in enumerate(rules.editable) if own}
    for (reports, after), *others in (each for row in rounds.values() for each in row.values()):
        if len(reports) == 1 and not others:
            truly[reports[0]] = ((reports, after),)

    def successors(key: _Round) -> list[tuple[int, _Round]]:
        moves: dict[int, _Round] = {}
        for reports, after in key:
            label = label_of[alphabet.sent[events[reports[0]]] if reports else alphabet.stop]
            moves[label] = (*moves.get(label, ()), (reports[1:], after))
        if len(key) == 1 and not key[0][0]:
            for label, started in (truly | rounds.get(key[0][1], {})).items():
                moves[label_of[alphabet.happened[events[label]]]] = started
        return sorted(moves.items())

    start: _Round = (((), 0),)
    return explore("edit", alphabet.names, start, successors, budget=budget).automaton


def cover_of(pair: Pair, rules: Rules, alphabet: Alphabet) -> Cover:
    """The automata must be over the whole alphabet. Where one might get stuck, the cover has no choice."""
    label_of = alphabet.label_of
    happened = [label_of[alphabet.happened[event]] for event in rules.events]
    numbers: dict[tuple[int, int], int] = {}

    def settings(start: int) -> tuple[int, ...]:
        ways = {(start, 0, 0)}
        for _ in rules.sensors:
            before, ways = ways, set()
            for state, decided, off in before:
                onward = {
                    (pair.mask.rows[state][label], decided | bits, off | bits * is_off)
                    for sensor, bits in rules.sensors.items()
                    for is_off, names in enumerate((alphabet.sensor_on, alphabet.sensor_off))
                    if not decided & bits and (label := label_of[names[sensor]]) in pair.mask.rows[state]
                }
                if not onward:
                    return ()
                ways |= onward
        return tuple(numbers.setdefault((state, off), len(numbers)) for state, _, off in sorted(ways))

    after = [settings(state) for state in range(pair.mask.size)]
    mask = {
        (number, label): after[pair.mask.rows[state][own]]
        for (state, _), number in numbers.items()
        for label, own in enumerate(happened)
    }
    edit = {
        (state, label): _answers(pair.edit, pair.edit.rows[state][own], label, rules, alphabet)
        for state in range(pair.edit.size)
        for label, own in enumerate(happened)
        if rules.edit_sees[label]
    }
    return Cover(after[pair.mask.initial], [off for _, off in numbers], mask, edit, pair)


def _answers(edit: Automaton, start: int, label: int, rules: Rules, alphabet: Alphabet) -> Answers:
    sends = {alphabet.label_of[name]: rules.events.index(event) for event, name in alphabet.sent.items()}
    stop = alphabet.label_of[alphabet.stop]
    found = []
    pending: list[tuple[Reports, int]] = [(() if rules.editable[label] else (label,), start)]
    for reports, state in pending:
        row = edit.rows[state]
        onward = [((*reports, sends[sent]), row[sent]) for sent in row if sent in sends]
        onward = onward if len(reports) < rules.most_reported else []
        if stop in row:
            if not rules.permits(label, reports):
                return ()
            found.append((reports, row[stop]))
        elif not onward:
            return ()
        pending += onward
    return tuple(found)
