"""The problem file: reading, checking and writing."""

from bridge.problem.problem import EDIT_ACTIONS, Command, Demand, Marking, Notion, Problem, without_avoided
from bridge.problem.reading import problem_from_dict, problem_from_toml, read_problem
from bridge.problem.view import PlantView, plant_view
from bridge.problem.writing import write_problem

__all__ = [
    "EDIT_ACTIONS",
    "Command",
    "Demand",
    "Marking",
    "Notion",
    "PlantView",
    "Problem",
    "plant_view",
    "problem_from_dict",
    "problem_from_toml",
    "read_problem",
    "without_avoided",
    "write_problem",
]
