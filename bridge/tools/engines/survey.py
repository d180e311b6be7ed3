"""Which tools this machine has, and whether they get known cases right."""

from dataclasses import dataclass, replace

from bridge import __version__
from bridge.automata import DEFAULT_BUDGET, Budget, difference
from bridge.common.errors import EngineError
from bridge.tools.engines.check import spoken
from bridge.tools.engines.known_cases import KnownCase, known_cases
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.solving import solve, tools_of
from bridge.tools.engines.table import TOOLS
from bridge.tools.engines.tool import Tool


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
    """Every engine, builtin first. An engine's further tools are listed only once the settings name them."""
    found = [Installed("builtin", replace(settings, name="builtin"), True, f"desbridge {__version__}")]
    # These name no tool, and so choose an engine's usual one.
    limits_only = EngineSettings(
        keep_files=settings.keep_files,
        call_seconds=settings.call_seconds,
        call_megabytes=settings.call_megabytes,
    )
    for engine in dict.fromkeys(name for name, _, _ in TOOLS):
        usual, *others = tools_of(engine)
        named = [tool for tool in others if tool.is_named_by(settings)]
        found.append(_installed(usual, replace(limits_only if named else settings, name=engine)))
        found += [_installed(tool, replace(settings, name=engine)) for tool in named]
    return found


def _installed(tool: type[Tool], settings: EngineSettings) -> Installed:
    try:
        return Installed(tool.label, settings, True, tool(settings).describe(), tool.is_named_by(settings))
    except EngineError as error:
        return Installed(tool.label, settings, False, str(error), tool.is_named_by(settings))


def try_known_cases(settings: EngineSettings, budget: Budget = DEFAULT_BUDGET) -> list[Trial]:
    """Run the known cases up to the first failure, since a tool that hangs would hang on them all."""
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
