"""`desbridge engines`: which tools were found, and whether they work."""

from typing import Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.options import AsJson, TimeLimit, budget_from
from bridge.cli.output import print_json, progress
from bridge.common.errors import EngineError


def engines(
    test: Annotated[bool, typer.Option("--test", help="Run known cases on every tool found.")] = False,
    supremica_home: options.SupremicaHome = None,
    java: options.Java = None,
    tct_exe: options.TctExe = None,
    tct_launcher: options.TctLauncher = None,
    engine_timeout: options.EngineTimeout = None,
    engine_memory: options.EngineMemory = None,
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> None:
    """List the synthesis tools that were found. With --test, try each one, and exit 4 if one fails."""
    from bridge.tools.engines.survey import survey, try_known_cases

    settings = options.settings_from(
        options.EngineChoice.auto, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    found = survey(settings)
    with progress() as report:
        budget = budget_from(time_limit, None, report)
        trials = [try_known_cases(each.settings, budget) if test and each.available else [] for each in found]
    missing = test and any(each.asked_for and not each.available for each in found)
    ok = not missing and all(trial.passed for tried in trials for trial in tried)

    if as_json:
        listed = [
            {
                "name": each.settings.name,
                "tool": each.label,
                "available": each.available,
                "detail": each.detail,
                "tests": [vars(trial) for trial in tried] if test else None,
            }
            for each, tried in zip(found, trials, strict=True)
        ]
        print_json({"ok": ok, "engines": listed})
    else:
        for each, tried in zip(found, trials, strict=True):
            print(f"{each.settings.name:<10} {'found' if each.available else 'missing':<8} {each.detail}")
            if tried and tried[-1].passed:
                print(f"{'':<10} passed all {len(tried)} known cases")
            for trial in tried:
                if trial.remark:
                    print(f"{'':<10} {'note' if trial.passed else 'FAILED'}: {trial.remark}")
    raise typer.Exit(0 if ok else EngineError.exit_code)
