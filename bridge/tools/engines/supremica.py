"""Supremica as an engine. The work is done by Waters, the synthesis library in every Supremica release."""

import os
from collections.abc import Sequence

from bridge.automata import Automaton, Budget
from bridge.common.errors import EngineError
from bridge.tools.engines.check import Judge
from bridge.tools.engines.observed import ObservedTask
from bridge.tools.engines.saved import Judgement, judge_as_read
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.task import Task
from bridge.tools.engines.tool import Tool, exported
from bridge.tools.engines.waters import Job, Waters
from bridge.tools.engines.workspace import Workspace


class Supremica(Tool):
    label = "Supremica"

    @classmethod
    def is_named_by(cls, settings: EngineSettings) -> bool:
        return bool(settings.supremica_home or os.environ.get("SUPREMICA_HOME"))

    def __init__(self, settings: EngineSettings) -> None:
        self._waters = Waters(settings)

    def describe(self) -> str:
        return f"Waters in {self._waters.jars}, with {self._waters.java}"

    def answer(self, task: Task, workspace: Workspace) -> Automaton:
        return self.answers([task], workspace)[0]

    def answers(self, tasks: Sequence[Task], workspace: Workspace) -> list[Automaton]:
        """The same as `answer` for each task, but Java is started only once."""
        results = self._waters.synthesize([_job(task, workspace.budget) for task in tasks], workspace)
        for supervisors in results:
            if supervisors is not None and len(supervisors) != 1:
                raise EngineError(f"returned {len(supervisors)} automata, not one")
        return [
            supervisors[0] if supervisors else Automaton.empty(task.name, task.plant.alphabet)
            for task, supervisors in zip(tasks, results, strict=True)
        ]

    def verdict(self, judge: Judge, answer: Automaton) -> Judgement:
        return judge_as_read(judge, answer, absent_is_disabled=False)


def _job(task: Task, budget: Budget) -> Job:
    """Waters' synthesizer for normality is sometimes wrong, so Waters only ever gets fully observed tasks."""
    if task.is_fully_observed:
        return Job(exported(task, budget))
    observed = ObservedTask(task, budget)
    return Job(observed.model(), members=observed.members.tolist())
