"""Whether two models have the same languages."""

from bridge.tools.comparison.languages import Compared, Comparison, compare_models

__all__ = ["Compared", "Comparison", "compare_models"]
