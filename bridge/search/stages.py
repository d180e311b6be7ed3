"""The ways to propose a cover, in the order in which they are tried.

Every stage yields candidates, and the incumbent judges each before the stage goes on. A stage yields None
where it has nothing to propose, so that it can be stopped. It raises NoSolution if it finds a proof.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count, groupby, islice, product
from typing import TypeAlias

from bridge.common.errors.phrases import counted
from bridge.search import limits
from bridge.search.covers.compact import compact_covers
from bridge.search.covers.cover import TRUTH
from bridge.search.covers.fewer_lies import fewer_lies
from bridge.search.covers.games import Games, Variant
from bridge.search.covers.plan import Tactic
from bridge.search.covers.planning import Planner
from bridge.search.game.commands import labels_in
from bridge.search.game.rules import Means
from bridge.search.incumbent import Candidate, Incumbent
from bridge.search.limits import OutOfWork
from bridge.search.sat.proposals import SatSearch

Candidates: TypeAlias = Generator[Candidate | None]


@dataclass
class Sources:
    """What the stages of one search share."""

    incumbent: Incumbent
    games: Games
    sat: SatSearch


@dataclass(frozen=True)
class Stage:
    name: str
    propose: Callable[[Sources], Candidates]
    work: Callable[[Incumbent], float] | None = None
    """What it may spend, at an effort of 1, once there is a solution. By default it goes on until the search
    has spent too much since the plant last gained a transition."""
    is_last_resort: bool = False
    """Whether it gets work for a first solution even if the stages before it have spent everything."""
    polishes: bool = False
    """Whether it looks for a solution that is better by another measure than the transitions kept."""


def _truth(sources: Sources) -> Candidates:
    """Neither mask nor edit anything. The supervisor alone keeps the secret."""
    if (planner := sources.games.planner(Variant(Means(frozenset())))) is not None:
        yield Candidate(TRUTH, "the truth", planner.most)


def _cover_game(sources: Sources) -> Candidates:
    """Play the deaf game with more and more of the powers, and with longer and longer lies."""
    games, actions = sources.games, sources.games.rules.all_means.actions
    has_lost_all = False
    for means in _focused(games.ladder, sources.incumbent):
        if sources.incumbent.best is None and (has_lost_all or len(means.actions) > 1):
            # Where no single action has won, one larger game that is lost spares all the games within it.
            wider = games.first_variant(means._replace(actions=means.actions | actions - {"insert"}))
            if games.planner(wider) is None and wider in games.lost:
                has_lost_all |= means.actions == actions
                continue
        for may_blind, debt in product((False, True), limits.DEBTS):
            if not may_blind or sources.incumbent.best is None:
                yield from games.candidates(games.first_variant(means), Tactic(debt, may_blind=may_blind))


def _focused(ladder: list[Means], incumbent: Incumbent) -> Iterator[Means]:
    """Before the lies may spread to more events, they are confined to those that the best cover has used.

    A lie that is cheap in the game may still confuse the supervisor, and then a smaller game does better.
    """
    for events, group in groupby(ladder, lambda means: means.events):
        yield from (rungs := list(group))
        if events >= 0 and incumbent.best is not None:
            used = {each for lie in incumbent.best.lies for each in (lie.label, *(lie.reports or ()))}
            if 0 < (fewer := sum(1 << label for label in used)).bit_count() < events.bit_count():
                yield from (means._replace(events=fewer) for means in rungs)


def _upper_bound(sources: Sources) -> Candidates:
    """Play with every power, for the bound on what can be kept or for a proof, and then against the real
    intruder."""
    games, rules = sources.games, sources.games.rules
    games.planner(Variant(rules.all_means))
    yield None
    if rules.commands.some_heard or rules.prompt or not rules.plant.view.is_deterministic:
        mild = Means(rules.all_means.actions & {"replace", "mask"} or rules.all_means.actions)
        for means in (mild, rules.all_means):
            games.planner(Variant(means, "listening"))
            yield None
    yield from sources.sat.early_bound()


def _one_story(sources: Sources) -> Candidates:
    """Against an intruder who knows the solution, tell the same lies whether or not there is a secret to
    hide."""
    games = sources.games
    for seed in range(limits.STORIES) if "solution" in games.rules.knows else ():
        for variant in [each for each in games.planners if each.means.actions and each.explanations is None]:
            yield from games.candidates(variant, Tactic(seed=seed, may_blind=True, tells_story=True))


def _other_ties(sources: Sources) -> Candidates:
    """Break the ties between answers in other ways, and give more work to a cover that ran out of it."""
    games, incumbent, idle = sources.games, sources.incumbent, 0
    planners = {variant: each for variant, each in games.planners.items() if each and variant.means.actions}
    for seed in range(limits.SEEDS_BEFORE_SAT) if sources.sat.is_promising else count():
        before = sum(len(each.tried) for each in planners.values())
        for variant in planners:
            for debt in limits.DEBTS:
                yield from games.candidates(variant, Tactic(debt, seed, may_blind=True))
        if incumbent.unfinished and not incumbent.keeps_nearly_all:
            candidate = incumbent.unfinished.pop(0)
            yield replace(candidate, patience=3 * candidate.patience)
        idle = idle + 1 if before == sum(len(each.tried) for each in planners.values()) else 0
        if idle >= limits.IDLE_SEEDS:
            return


def _coordinator(sources: Sources) -> Candidates:
    """Play the game that sees how a lie confuses the supervisor."""
    for variant in sources.games.coordinator_variants():
        yield from sources.games.candidates(variant, Tactic())


def _less_waiting(sources: Sources) -> Candidates:
    """Play again with the demand that nothing is held back; or else that the plant never stalls, and so
    on."""
    games, incumbent = sources.games, sources.incumbent

    def waiting() -> tuple[bool, int]:
        return (False, 0) if incumbent.best is None else incumbent.best.waiting

    def tactics() -> Iterator[Tactic]:
        """Each is a demand that the best solution misses at the time."""
        if waiting()[1] and incumbent.kept == len(incumbent.ordinary.kept):
            yield Tactic(prompt=-1)
        if waiting()[0]:
            yield Tactic(may_stall=False)
        for label in labels_in(waiting()[1]):
            stalls, held_back = waiting()
            if held_back >> label & 1:
                yield Tactic(prompt=~held_back & games.rules.commands.events | 1 << label, may_stall=stalls)

    known = [variant for variant, planner in games.planners.items() if planner and variant.means.actions]
    if incumbent.best is not None and (origin := games.origins.get(incumbent.best.cover)) is not None:
        known.sort(key=lambda variant: variant != origin[0])
    variants = list(dict.fromkeys([*known, *(games.first_variant(means) for means in games.ladder)]))

    def every_game() -> Iterator[Variant]:
        return chain(variants, games.coordinator_variants())

    # The large gains are worth more than all the small ones, so several games are asked for those first.
    first_pass = (every_game(), 1) if games.rules.receives_truth else (iter(known), 2)
    for asked, most in (first_pass, (every_game(), None)):
        for variant in asked:
            for tactic in islice(tactics(), most):
                for debt in (limits.DEBTS[0], None):
                    best = incumbent.best
                    yield from games.candidates(variant, replace(tactic, debt=debt), polishing=True)
                    if incumbent.best is not best:
                        break


def _compact_covers(sources: Sources) -> Candidates:
    """Look for a cover of one or two states that falsifies no more events, or that holds nothing back."""
    games, incumbent, rules = sources.games, sources.incumbent, sources.games.rules

    def most_falsified(tactic: Tactic) -> int:
        assert incumbent.best is not None
        return (
            len(rules.events) if incumbent.best.waiting[1] & tactic.prompt else len(incumbent.best.falsified)
        )

    if incumbent.best is None or incumbent.best.is_simplest:
        return
    is_unreadable = incumbent.states(incumbent.best) > limits.READABLE_STATES
    built = [
        variant
        for variant, planner in games.planners.items()
        if planner and variant.form == "deaf" and not variant.doubt
    ]
    cheap = [games.first_variant(means) for means in games.ladder if means.actions <= {"delete", "mask"}]
    whole = [Variant(rules.all_means, "deaf", games.ordinary_explanations), Variant(rules.all_means)]
    for size, variant in product((1, 2), dict.fromkeys([*built[-1:], *cheap, *whole])):
        stalls, held_back = incumbent.best.waiting
        tactics = [Tactic(prompt=-1)] * (incumbent.kept == len(incumbent.ordinary.kept))
        tactics += [Tactic(prompt=rules.commands.events & ~held_back, may_stall=stalls)] * (held_back > 0)
        for tactic in tactics:
            yield None
            planner = games.affordable(variant, 4 * size)
            if not isinstance(planner, Planner) or (usable := planner.region(tactic)) is None:
                continue
            most, optional = partial(most_falsified, tactic), ~tactic.prompt & rules.commands.events
            with suppress(OutOfWork):
                incumbent.meter.allow(games.most_work)
                failures = 0
                for cover in compact_covers(planner.game, usable, optional, size, most, incumbent.meter):
                    best = incumbent.best
                    description = f"a cover of {counted(size, 'state')} on {variant}, {tactic}"
                    yield Candidate(cover, description, is_frankest=True)
                    failures = failures + 1 if incumbent.best is best else 0
                    if failures == (
                        limits.MORE_COMPACT_FAILURES if is_unreadable else limits.COMPACT_FAILURES
                    ):
                        break
                    incumbent.meter.allow(games.most_work)


def _fewer_events(sources: Sources) -> Candidates:
    """Plan the best cover again with one more event always told truly."""
    games, incumbent, refused = sources.games, sources.incumbent, set[int]()
    while (best := incumbent.best) is not None and best.cover in games.origins and best.falsified - refused:
        (variant, tactic), label = games.origins[best.cover], min(best.falsified - refused)
        refused.add(label)
        told_truly = frozenset(range(len(games.rules.events))) - best.falsified
        yield from games.candidates(variant, replace(tactic, honest=told_truly | {label}), polishing=True)
        if incumbent.best is best:
            yield from games.candidates(
                variant, replace(tactic, debt=None, honest=tactic.honest | {label}), polishing=True
            )


def _waiting_work(incumbent: Incumbent) -> float:
    if incumbent.best is None or not incumbent.best.waiting[1]:
        return 0
    work = limits.STALL_WORK if incumbent.best.waiting[0] else limits.WAITING_WORK
    return _if_enough(limits.EXACT_WAITING_WORK if incumbent.rules.receives_truth else work, incumbent)


def _compacting_work(incumbent: Incumbent) -> float:
    """A cover that is too large to read is worth much work to replace."""
    if incumbent.best is not None and incumbent.states(incumbent.best) > limits.READABLE_STATES:
        return _if_enough(limits.SIMPLIFYING_WORK, incumbent)
    return _polish_work(incumbent)


def _polish_work(incumbent: Incumbent) -> float:
    states = 0 if incumbent.best is None else incumbent.states(incumbent.best)
    return _if_enough(limits.POLISH_WORK * min(states, 2), incumbent)


def _if_enough(work: float, incumbent: Incumbent) -> float:
    """A stage is skipped if the supervisor of one cover would use up half of its allowance."""
    return work * (2 * incumbent.best_cost < work * incumbent.settings.effort)


STAGES = (
    Stage("truth", _truth),
    Stage("cover game", _cover_game),
    Stage("upper bound", _upper_bound),
    Stage("one story", _one_story),
    Stage("other ties", _other_ties),
    Stage("coordinator", _coordinator, lambda incumbent: limits.COORDINATOR_MORE_WORK),
    Stage(
        "SAT",
        lambda sources: sources.sat.candidates(),
        lambda incumbent: limits.SAT_WORK,
        is_last_resort=True,
    ),
    Stage("compact covers", _compact_covers, _compacting_work, polishes=True),
    Stage("less waiting", _less_waiting, _waiting_work, polishes=True),
    Stage("fewer events", _fewer_events, _polish_work, polishes=True),
    Stage(
        "fewer lies",
        lambda sources: fewer_lies(sources.incumbent),
        lambda incumbent: min(_polish_work(incumbent), limits.POLISH_WORK),
        polishes=True,
    ),
)
