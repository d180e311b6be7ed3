"""Which tools this machine has, and whether they get known cases right."""

import os
from dataclasses import dataclass, replace

from bridge import __version__
from bridge.automata import DEFAULT_BUDGET, Budget, difference
from bridge.engines.check import spoken
from bridge.engines.known_cases import KnownCase, known_cases
from bridge.engines.settings import EngineSettings
from bridge.engines.solving import find_tool, solve
from bridge.errors import EngineError


@dataclass(frozen=True)
class Installed:
    """An engine, and the settings that choose it."""

    label: str
    settings: EngineSettings
    available: bool
    detail: str
    """Its version or place; if it is not available, why not."""
    asked_for: bool = False
    """Whether the user said where it is, so that its absence is an error."""


@dataclass(frozen=True)
class Trial:
    case: str
    passed: bool
    remark: str = ""


def survey(settings: EngineSettings) -> list[Installed]:
    """Every engine, builtin first. Classic TCT is listed only once the settings name it."""
    supremica_named = bool(settings.supremica_home or os.environ.get("SUPREMICA_HOME"))
    candidates = [
        ("TCT", replace(settings, name="tct", tct_exe=None, tct_launcher=()), False),
        *([("classic TCT", replace(settings, name="tct"), True)] if settings.tct_exe else []),
        ("libFAUDES", replace(settings, name="faudes"), False),
        ("Supremica", replace(settings, name="supremica"), supremica_named),
    ]
    engines = [Installed("builtin", replace(settings, name="builtin"), True, f"desbridge {__version__}")]
    for label, choice, asked_for in candidates:
        try:
            engines.append(Installed(label, choice, True, find_tool(choice).describe(), asked_for))
        except EngineError as error:
            engines.append(Installed(label, choice, False, str(error), asked_for))
    return engines


def try_known_cases(settings: EngineSettings, budget: Budget = DEFAULT_BUDGET) -> list[Trial]:
    """Stops at the first failure, since a tool that hangs would hang on them all."""
    trials = []
    for case in known_cases():
        trials.append(_trial(case, settings, budget))
        if not trials[-1].passed:
            break
    return trials


def _trial(case: KnownCase, settings: EngineSettings, budget: Budget) -> Trial:
    try:
        outcome = solve(case.task, settings, budget)
    except EngineError as error:
        return Trial(case.task.name, False, str(error))
    if (found := difference(outcome.closed_loop, case.closed_loop, budget=budget)) is not None:
        return Trial(case.task.name, False, f"the answer differs from the known one on {spoken(found.word)}")
    remarks = (str(replace(each, task=f'the case "{each.task}"')) for each in outcome.disagreements)
    return Trial(case.task.name, True, " ".join(remarks))
