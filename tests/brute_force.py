"""The notions of opacity, word for word: list the explanations of an observation, and look at their past.

An observation is a sequence of the plant's events and of commands, which are sorted tuples.
"""

from collections import namedtuple

Explanation = namedtuple("Explanation", "start moments end")
"""A run of G‖CE. Of each moment it has whether it visited a secret state, and whether any other."""
SECRET, OTHER = "secret", "other"


class BruteForce:
    def __init__(self, oracle):
        self._oracle = oracle

    def verdict(self, observation):
        """The states that the intruder thinks possible, and whether the notion holds."""
        runs = self._explanations(observation)
        return {run.end[0] for run in runs}, self._holds(runs, observation)

    def _holds(self, runs, observation):
        oracle = self._oracle
        if oracle.notion == "current-state":
            return any(run.end[0] not in oracle.secret for run in runs)
        if oracle.notion == "initial-state":
            return any(run.start not in oracle.secret for run in runs)
        recent = [
            moment
            for moment in range(len(observation) + 1)
            if oracle.k is None or sum(isinstance(each, str) for each in observation[moment:]) <= oracle.k
        ]
        if oracle.is_strong:
            return any(all(SECRET not in run.moments[moment] for moment in recent) for run in runs)
        return all(any(OTHER in run.moments[moment] for run in runs) for moment in recent)

    def _explanations(self, observation):
        oracle = self._oracle
        runs = self._going_on_unseen(
            Explanation(start, (self._visit(start),), (start, "idle")) for start in oracle.starts
        )
        for news in observation:
            event = oracle.happened(news) if isinstance(news, str) else ("command", news)
            runs = self._going_on_unseen(
                Explanation(run.start, (*run.moments, self._visit(end[0])), end)
                for run in runs
                for end in oracle.believed_steps({run.end}, event)
            )
        return runs

    def _going_on_unseen(self, runs):
        found, pending = set(), list(runs)
        for run in pending:
            if run not in found:
                found.add(run)
                pending += [
                    Explanation(run.start, (*run.moments[:-1], run.moments[-1] | self._visit(end[0])), end)
                    for end in self._oracle.unseen_steps({run.end})
                ]
        return found

    def _visit(self, state):
        return frozenset({SECRET if state in self._oracle.secret else OTHER})
