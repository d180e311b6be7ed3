"""A few lines of a module can describe more than any machine holds, so expanding it is metered."""

from dataclasses import dataclass, field

from importers.wmod.source import Origin

MAX_INSTANCE_DEPTH = 32
MAX_TERM_SIZE = 20_000
MAX_FLATTENED_STATES = 200_000


@dataclass
class Allowance:
    what: str
    limit: int
    used: int = 0

    def spend(self, amount: int, origin: Origin, name: str) -> None:
        self.used += amount
        if self.used > self.limit:
            raise origin.refusal(f"{name} takes the module past the limit of {self.limit:,} {self.what}")


@dataclass(frozen=True)
class Limits:
    """Totals over a module and all its instances."""

    components: Allowance = field(
        default_factory=lambda: Allowance("automata, variables and instances", 20_000)
    )
    events: Allowance = field(default_factory=lambda: Allowance("events", 100_000))
    expansion: Allowance = field(
        default_factory=lambda: Allowance("loop rounds, alias members and parts of expressions", 1_000_000)
    )
    states: Allowance = field(default_factory=lambda: Allowance("states", 2_000_000))
    transitions: Allowance = field(default_factory=lambda: Allowance("transitions", 5_000_000))
    evaluation: Allowance = field(default_factory=lambda: Allowance("steps of evaluating guards", 10_000_000))
