"""Checking a SAT solver's "no" by reverse unit propagation (Goldberg and Novikov, 2003)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from bridge.automata import Budget


def refutes(clauses: Iterable[Sequence[int]], lemmas: Iterable[Sequence[int]], budget: Budget) -> bool:
    """Whether each lemma follows by unit propagation from all before it, and at last a contradiction does."""
    formula = _Propagation()
    if not all(map(formula.add, clauses)):
        return True
    for lemma in lemmas:
        budget.check_time()
        # 0 is its own negation, so it would contradict itself.
        if 0 in lemma or not formula.implies(lemma):
            return False
        if not formula.add(lemma):
            return True
    return False


class _Propagation:
    """Two literals of each clause are watched, as in Chaff."""

    def __init__(self) -> None:
        self._true: set[int] = set()
        self._watching: defaultdict[int, list[list[int]]] = defaultdict(list)

    def add(self, clause: Sequence[int]) -> bool:
        """False once the clauses contradict each other."""
        open_literals = [literal for literal in dict.fromkeys(clause) if -literal not in self._true]
        if len(open_literals) < 2:
            return bool(open_literals) and self._assume(open_literals, [])
        for literal in open_literals[:2]:
            self._watching[literal].append(open_literals)
        return True

    def implies(self, clause: Sequence[int]) -> bool:
        trail: list[int] = []
        is_consistent = self._assume([-literal for literal in clause], trail)
        self._true.difference_update(trail)
        return not is_consistent

    def _assume(self, pending: list[int], trail: list[int]) -> bool:
        true = self._true
        for literal in pending:
            if -literal in true:
                return False
            if literal in true:
                continue
            true.add(literal)
            trail.append(literal)
            for clause in self._watching.pop(-literal, []):
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], clause[0]
                if clause[0] not in true:
                    spare = next((at for at in range(2, len(clause)) if -clause[at] not in true), None)
                    if spare is None:
                        pending.append(clause[0])
                    else:
                        clause[1], clause[spare] = clause[spare], clause[1]
                self._watching[clause[1]].append(clause)
        return True
