"""How a proof of impossibility ends the procedure."""

from bridge.results.result import Explanation

_DEFINITIONS = (
    "This holds under our definitions, where opacity is lost as soon as the intruder is sure of the "
    "secret, even between two reported events."
)


class Impossible(Exception):
    def __init__(self, finding: str, explanation: Explanation) -> None:
        super().__init__(
            f"No mask, edit function and supervisor of any size exist: {finding}. {_DEFINITIONS}"
        )
        self.explanation = explanation
