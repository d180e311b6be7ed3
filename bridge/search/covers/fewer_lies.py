"""Take lies out of the best cover one at a time, for as long as the solution gets no worse."""

from collections.abc import Generator, Iterator
from dataclasses import replace

from bridge.search.control.reduction import reduced_cover
from bridge.search.covers.cover import Cover
from bridge.search.game.rules import Rules
from bridge.search.incumbent import Candidate, Incumbent


def fewer_lies(incumbent: Incumbent) -> Generator[Candidate]:
    tried = None
    while (best := incumbent.best) is not tried and best is not None and best.lies:
        if incumbent.origin.is_frankest and best.memory == 1:
            return
        tried = best
        for cover in _franker(reduced_cover(best, incumbent.meter.budget), incumbent.rules):
            yield Candidate(cover, "the best cover with one lie less", menu=best.menu)
            if incumbent.best is not best:
                break


def _franker(cover: Cover, rules: Rules) -> Iterator[Cover]:
    """Whole sensors and events first, then single states."""
    cover = replace(cover, pair=None)
    switched = [
        (state, bits) for bits in rules.sensors.values() for state, off in enumerate(cover.off) if off & bits
    ]
    lies = [key for key, answers in cover.edit.items() if any(reports != key[1:] for reports, _ in answers)]
    groups = [
        [each for each in switched if each[1] == bits] for bits in dict.fromkeys(bits for _, bits in switched)
    ]
    for group in groups + [[each] for own in groups if len(own) > 1 for each in own]:
        on = dict(group)
        yield replace(cover, off=[off & ~on.get(state, 0) for state, off in enumerate(cover.off)])
    groups = [[key for key in lies if key[1] == label] for label in dict.fromkeys(label for _, label in lies)]
    for group in groups + [[key] for own in groups if len(own) > 1 for key in own]:
        truths = {
            key: ((key[1:], dict(cover.edit[key]).get(key[1:], cover.edit[key][0][1])),) for key in group
        }
        yield replace(cover, edit={**cover.edit, **truths})
    for key in lies:
        for answer in cover.edit[key] if len(cover.edit[key]) > 1 else ():
            yield replace(cover, edit={**cover.edit, key: (answer,)})
