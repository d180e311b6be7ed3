"""The parts of the search, set up for a problem that is given as a file, as tables or as a Problem."""

from pathlib import Path

from bridge import SearchSettings, problem_from_dict, read_problem
from bridge.automata import Budget
from bridge.problem.components import Components
from bridge.search.covers.cover import Cover
from bridge.search.covers.games import Games
from bridge.search.game.ordinary import ordinary_supervisor
from bridge.search.game.rules import Rules
from bridge.search.incumbent import Candidate, Incumbent
from bridge.search.limits import Meter

# The vault and the shop are twins. A robot goes into one of them and comes back.
HALL = {
    "plant": {
        "initial": "hall",
        "secret": ["vault"],
        "controllable": ["left", "right", "back"],
        "transitions": [
            ["hall", "left", "vault"], ["vault", "back", "hall"],
            ["hall", "right", "shop"], ["shop", "back", "hall"],
        ],
    },
    "edit": {"editable": ["left", "right"]},
    "intruder": {"observes": "all", "commands": "none"},
}  # fmt: skip


def changed(tables, **changes):
    return tables | {name: tables.get(name, {}) | own for name, own in changes.items()}


class Parts:
    def __init__(self, source):
        source = read_problem(source) if isinstance(source, Path) else source
        self.problem = problem_from_dict(source) if isinstance(source, dict) else source
        self.rules, self.meter = Rules(Components(self.problem)), Meter(Budget())
        self.ordinary = ordinary_supervisor(self.rules, self.meter)
        self.incumbent = Incumbent(self.ordinary, SearchSettings(), self.meter)
        self.games = Games(self.incumbent, may_prove=True)

    def labels(self, *events):
        return tuple(map(self.rules.events.index, events))

    def names(self, bits):
        return {event for label, event in enumerate(self.rules.events) if bits >> label & 1}

    def cover(self, **reports):
        """The cover without memory that reports these words."""
        return Cover(
            edit={(0, *self.labels(event)): ((self.labels(*word), 0),) for event, word in reports.items()}
        )

    def judged(self, *covers):
        for cover in covers:
            self.incumbent.judge(
                cover if isinstance(cover, Candidate) else Candidate(cover, "a test"), float("inf")
            )
        return self.incumbent.best
