"""The best certificates of each kind that can be written for a problem, whether or not it has a solution."""

from itertools import combinations

from pysat.solvers import Glucose4

from bridge.automata import Budget
from bridge.checkers.proof import check_certificate, sealed, unfolding_certificate
from bridge.checkers.proof.all_seeing import LOST, START, AllSeeingLoop


def certificates(problem, horizon=2):
    """(kind, certificate) for every option of every proof."""
    yield "ordinary", sealed("ordinary", [])
    yield "cover-game", sealed("cover-game", [])
    yield "listening", sealed("cover-game", [], listening=True)
    names = [each.name for each in (*problem.parts, *problem.requirements)]
    for listening in (False, True):
        yield "informed", sealed("cover-game", [], listening=listening, informed=2)
        for size in range(1, len(names)):
            for within in combinations(names, size):
                yield "within", sealed("cover-game", [], within=within, listening=listening)
    yield "all-seeing", sealed("all-seeing", [])
    if horizon:
        claims = [(word, horizon) for word in _words(AllSeeingLoop(problem, Budget()))]
        yield "unfolding", unfolding_certificate(problem, claims, _lemmas, Budget())


def proves(kind, problem):
    return any(
        check_certificate(problem, each).ok
        for own, each in certificates(problem, 2 * (kind == "unfolding"))
        if own == kind
    )


def accepted(problem, horizon=2):
    """The kinds of certificate that the checker takes for this problem."""
    return {kind for kind, each in certificates(problem, horizon) if check_certificate(problem, each).ok}


def _lemmas(clauses):
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        if solver.solve():
            return None
        lines = [line.split() for line in solver.get_proof() if not line.startswith("d")]
    return [[int(part) for part in line[:-1]] for line in lines]


def _words(loop):
    """A word for each state, the farthest first."""
    words = {} if loop.is_empty else {0: []}
    for state in (pending := list(words)):
        for label, target in loop.moves[state]:
            if target != LOST and target not in words:
                words[target] = words[state] + ([] if label == START else [loop.alphabet.names[label]])
                pending.append(target)
    return reversed(words.values())
