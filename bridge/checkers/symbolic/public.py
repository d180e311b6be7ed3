"""The intruder who knows the solution, as far as that can be decided from the inside alone."""

from collections import defaultdict
from collections.abc import Iterable

from bridge.automata import Budget
from bridge.checkers.symbolic.closed_loop import Step, SymbolicLoop
from bridge.checkers.symbolic.graph import Region
from bridge.checkers.symbolic.outside import States


def is_surely_kept(loop: SymbolicLoop, budget: Budget) -> bool:
    """Whether a secret state is never certain to somebody who gets all that the supervisor gets and sends.

    Two runs on which the supervisor gets the same move the outside alike, so one explains the other. That
    somebody knows more than the intruder, unless the supervisor is told the truth or the intruder sees an
    unobservable event.
    """
    problem, secret, false = loop.problem, loop.inside.secret, loop.outside.false
    if (
        problem.notion.name != "current-state"
        or (problem.receives == "truth" and loop.tables.edit.rules)
        or not problem.unobservable.isdisjoint(problem.intruder_observes)
    ):
        return False
    lies = {
        each for (_, event), (word, _) in loop.tables.edit.rules.items() if word != (event,) for each in word
    }
    observed = problem.intruder_observes
    leaving: dict[int, list[Step]] = defaultdict(list)
    for step in loop.steps:
        if loop.reached[step.edge.source] != false and loop.reached[step.edge.target] != false:
            leaving[step.edge.source].append(step)

    def is_sure_to_be_open(step: Step) -> bool:
        """A guarded event can stand in for another only if it is the one that really happened."""
        move = step.edge.moves[0]
        is_itself = step.news == (move.event,) and move.event not in lies
        return type(step.news) is not tuple or move.guard == loop.outside.true or is_itself

    def closed(nodes: Iterable[int]) -> frozenset[int]:
        found = list(dict.fromkeys(nodes))
        for node in found:
            silent = (step for step in leaving[node] if step.news == () and is_sure_to_be_open(step))
            found += {step.edge.target for step in silent}.difference(found)
        return frozenset(found)

    # Each entry is the node that really holds, and the nodes that could hold instead.
    starts = closed(node for node, _ in loop.start)
    pairs = [(node, starts) for node, _ in loop.start]
    seen, followed = set(pairs), {}
    for node, others in pairs:
        budget.growing("what an intruder who knows the solution can believe", len(pairs))
        if all(loop.points[other].watched[0] in secret for other in others):
            return False
        for edge, news in leaving[node]:
            if (others, news) not in followed:
                steps = (step for other in others for step in leaving[other] if step.news == news)
                targets = [step.edge.target for step in steps if is_sure_to_be_open(step)]
                # Between two reports of one word, the plant cannot have moved on unseen.
                seen_reports = sum(each in observed for each in news) if type(news) is tuple else 0
                if seen_reports > 1 and all(loop.points[each].watched[0] in secret for each in targets):
                    return False
                followed[others, news] = closed(targets)
            if (pair := (edge.target, others if news == () else followed[others, news])) not in seen:
                seen.add(pair)
                pairs.append(pair)
    return True


def surely_given_away(loop: SymbolicLoop) -> Region:
    """States in which an intruder who can run the supervisor on what it gets is sure of the secret."""
    problem, outside = loop.problem, loop.outside
    runs_it = (
        problem.notion.name != "initial-state"
        and problem.receives == "reports"
        and problem.edit_bound == 1
        and problem.observable <= problem.intruder_observes
        and problem.heard_commands is None
        and not problem.unheard_commands
    )
    innocent: dict[int, States] = defaultdict(lambda: outside.false)
    for node, point in loop.points.items():
        if point.watched[0] not in loop.inside.secret:
            innocent[point.knowledge] |= loop.reached[node]
    return loop.graph.region(
        {
            node: loop.reached[node] & ~innocent[point.knowledge]
            for node, point in loop.points.items()
            if runs_it
        }
    )
