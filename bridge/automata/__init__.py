"""Finite automata and the standard operations on them. This package knows nothing of privacy or files."""

from bridge.automata.automaton import Automaton, Flags, Numbers, Role, Word
from bridge.automata.budget import DEFAULT_BUDGET, DEFAULT_MAX_STATES, Budget
from bridge.automata.compare import Difference, difference, excess
from bridge.automata.explore import Explored, explore
from bridge.automata.graph import coreachable, reachable, shortest_path, shortest_word
from bridge.automata.minimize import minimize
from bridge.automata.model import Event, Model
from bridge.automata.names import LazyNames, joined_name
from bridge.automata.observer import determinized, observer
from bridge.automata.product import explore_product, monitored, product, pruned_product
from bridge.automata.transform import (
    accessible,
    all_marked,
    keep_states,
    keep_transitions,
    lifted,
    numbered,
    over_alphabet,
    trim,
    with_self_loops,
)

__all__ = [
    "DEFAULT_BUDGET",
    "DEFAULT_MAX_STATES",
    "Automaton",
    "Budget",
    "Difference",
    "Event",
    "Explored",
    "Flags",
    "LazyNames",
    "Model",
    "Numbers",
    "Role",
    "Word",
    "accessible",
    "all_marked",
    "coreachable",
    "determinized",
    "difference",
    "excess",
    "explore",
    "explore_product",
    "joined_name",
    "keep_states",
    "keep_transitions",
    "lifted",
    "minimize",
    "monitored",
    "numbered",
    "observer",
    "over_alphabet",
    "product",
    "pruned_product",
    "reachable",
    "shortest_path",
    "shortest_word",
    "trim",
    "with_self_loops",
]
