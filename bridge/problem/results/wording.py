"""Words for a notion of opacity that the verifier, the search and the reports share."""

from bridge.problem import Notion


def claim_of(notion: Notion) -> str:
    """What the intruder must never be sure of."""
    if notion.name == "current-state":
        return "the plant is in a secret state"
    if notion.name == "initial-state":
        return "the plant started in a secret state"
    when = "at some time" if notion.strong else "at one particular moment"
    within = "" if notion.k is None else f", at most {notion.k} {'step' if notion.k == 1 else 'steps'} ago"
    return f"the plant was in a secret state {when}{within}"
