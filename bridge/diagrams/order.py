"""The order of the variables, which decides how large the diagrams get."""

from collections.abc import Collection, Iterable, Sequence
from random import Random

_STARTS = 6
_ROUNDS = 30


def variable_order(names: Sequence[str], groups: Iterable[Collection[str]]) -> list[str]:
    """FORCE (Aloul, Markov and Sakallah, 2003), from several starts. A group is what one event concerns."""
    number = {name: at for at, name in enumerate(names)}
    edges = [sorted(number[name] for name in group if name in number) for group in groups]
    edges = [edge for edge in edges if len(edge) > 1]
    random, best = Random(0), None
    order = list(range(len(names)))
    for _ in range(_STARTS):
        for _ in range(_ROUNDS):
            place = {variable: at for at, variable in enumerate(order)}
            span = sum(max(map(place.__getitem__, e)) - min(map(place.__getitem__, e)) for e in edges)
            if best is None or span < best[0]:
                best = span, order
            pulls: list[list[float]] = [[] for _ in names]
            for edge in edges:
                centre = sum(map(place.__getitem__, edge)) / len(edge)
                for variable in edge:
                    pulls[variable].append(centre)
            moved = sorted(order, key=lambda v: sum(pulls[v]) / len(pulls[v]) if pulls[v] else place[v])
            if moved == order:
                break
            order = moved
        order = random.sample(order, len(order))
    return [names[variable] for variable in (best[1] if best else order)]
