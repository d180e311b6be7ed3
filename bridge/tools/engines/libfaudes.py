"""libFAUDES as an engine."""

import importlib.util
from dataclasses import replace

from bridge.automata import Automaton, all_marked
from bridge.common.errors import EngineError
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.task import Task
from bridge.tools.engines.tool import Tool, exported, legal_part, plain_names, renamed, with_own_names
from bridge.tools.engines.workspace import Workspace
from exporters import write_model
from importers import read_model


class Faudes(Tool):
    label = "libFAUDES"

    def __init__(self, settings: EngineSettings) -> None:
        if importlib.util.find_spec("faudes") is None:
            raise EngineError("libFAUDES is not installed: pip install faudes")

    def describe(self) -> str:
        from importlib.metadata import version

        return f"libFAUDES {version('faudes')}"

    def answer(self, task: Task, workspace: Workspace) -> Automaton:
        model = exported(task, workspace.budget)
        plant, requirement = model.automata
        if task.nonblocking and requirement.marked.any():
            # SupConNorm trims the plant first, which would hide uncontrollable moves into dead ends.
            plant, requirement = all_marked(plant), legal_part(task, workspace.budget)
        names = plain_names(model.events)
        for automaton in (plant, requirement):
            path = workspace.folder / f"{automaton.name}.gen"
            write_model(renamed(replace(model, automata=(automaton,)), names), path)
        # Only SupConNorm heeds the marking, by which a hopeless task is told even when safety is all it asks.
        function = "SupConNorm" if task.nonblocking or not requirement.marked.any() else "SupConNormClosed"
        workspace.run_child("run_faudes.py", function)
        answer = with_own_names(workspace.result(workspace.folder / "supervisor.gen", read_model), names)
        return answer if task.nonblocking else all_marked(answer)
