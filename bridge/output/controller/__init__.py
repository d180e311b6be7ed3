"""From a solution to something that runs: three small deterministic machines, as rules or as code."""

from bridge.output.controller.building import NoControllerError, build_controller
from bridge.output.controller.code import controller_text
from bridge.output.controller.tables import Controller

__all__ = ["Controller", "NoControllerError", "build_controller", "controller_text"]
