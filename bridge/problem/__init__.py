"""The problem file: reading, checking and writing."""

from bridge.problem.problem import Command, Marking, Problem
from bridge.problem.reading import problem_from_dict, problem_from_toml, read_problem
from bridge.problem.writing import write_problem

__all__ = [
    "Command",
    "Marking",
    "Problem",
    "problem_from_dict",
    "problem_from_toml",
    "read_problem",
    "write_problem",
]
