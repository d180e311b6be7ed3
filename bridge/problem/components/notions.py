"""Each notion of opacity, as a rule for the intruder's alibis. A new notion is a new rule.

An alibi is a smaller estimate that follows the same observations: the explanations in which the secret was
not visited at some time. The intruder is sure once an alibi is empty and its estimate is not.
"""

from dataclasses import dataclass
from typing import Literal

from bridge.problem import Notion


@dataclass(frozen=True)
class AlibiRule:
    starts: Literal["at the beginning", "at each step", "at each moment"]
    """A step is a plant event that is seen. A moment lasts from one thing seen or heard to the next."""
    avoids_secret: bool
    """Whether its runs must stay out of the secret states, and not just start outside them."""
    lifetime: int | None
    """In steps; None for ever."""


def alibi_rule(notion: Notion) -> AlibiRule:
    """The weak notions are those of Saboori and Hadjicostis, the strong ones of Falcone and Marchand."""
    if notion.name == "current-state":
        return AlibiRule("at each moment", False, 0)
    if notion.name == "initial-state":
        return AlibiRule("at the beginning", False, None)
    if not notion.strong:
        return AlibiRule("at each moment", False, notion.k)
    return AlibiRule("at the beginning" if notion.k is None else "at each step", True, notion.k)
