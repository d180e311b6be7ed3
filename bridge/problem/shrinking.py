"""What to change in a problem whose notion of opacity may be why a limit was reached."""

from bridge.common.errors import StateLimitError
from bridge.problem.problem import Notion


def with_advice(limit: StateLimitError, notion: Notion) -> StateLimitError:
    """Whatever grew has the intruder in it, and under the delayed notions that remembers the past."""
    if notion.name in ("current-state", "initial-state"):
        return limit
    changes = ["a lower opacity.k" if notion.k else 'opacity.notion = "k-step" with a small k']
    if not notion.strong:
        changes.append("opacity.strong = true, which asks more but needs less memory")
    advice = (
        f". Under {notion} the intruder remembers the past; that shrinks with {', or with '.join(changes)}"
    )
    return StateLimitError(f"{str(limit).removesuffix(advice)}{advice}", limit.component)
