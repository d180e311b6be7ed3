"""`desbridge supervise`: one ordinary synthesis."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.common.errors import InputError, LimitError, StateLimitError
from bridge.common.errors.phrases import counted, quoted
from bridge.common.files.placing import require_writable

if TYPE_CHECKING:
    from bridge.automata import Model
    from bridge.tools.supervise import ModularSupervision, Supervision


def supervise(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where the closed loop goes.")
    ],
    models: Annotated[
        list[Path] | None,
        typer.Argument(metavar="MODEL", help="Model files, or a problem for its plant."),
    ] = None,
    use: options.Use = None,
    plant: options.Plants = None,
    spec: options.Specs = None,
    modular: Annotated[
        bool,
        typer.Option(
            "--modular", help="Make a local supervisor for each requirement. Exits 1 if they conflict."
        ),
    ] = False,
    closed: options.Closed = False,
    unobservable: options.Unobservable = None,
    absent: options.Absent = None,
    to: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="The output's format.", show_default="by suffix")
    ] = None,
    engine: options.Engine = options.EngineChoice.auto,
    supremica_home: options.SupremicaHome = None,
    java: options.Java = None,
    tct_exe: options.TctExe = None,
    tct_launcher: options.TctLauncher = None,
    engine_timeout: options.EngineTimeout = None,
    engine_memory: options.EngineMemory = None,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Compute the supremal controllable and normal supervisor of any model. Exits 1 if there is none."""
    from bridge import supervise as library
    from bridge.tools.engines import require_available
    from exporters import write_model
    from exporters.formats import choose_format

    settings = options.settings_from(
        engine, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    choose_format(output, to)
    inputs = [*(models or ()), *(plant or ()), *(spec or ())]
    if output.is_file() and output.stat().st_size and not force and not _is_earlier_result(output, inputs):
        raise InputError("the file exists; add --force to replace it", output)
    require_writable(output if output.is_dir() else output.parent)
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        system = library.read_system(
            models or (),
            plants=plant or (),
            specs=spec or (),
            use=use or (),
            unobservable=unobservable or (),
            absent=None if absent is None else absent.value,
            by_component=modular,
            budget=budget,
        )
        warn(system.notes)
        require_available(settings)
        synthesis = library.supervise_modular if modular else library.supervise
        try:
            found = synthesis(system, settings, budget, nonblocking=not closed)
        except StateLimitError as error:
            if modular or len(system.requirements) < 2:
                raise
            raise StateLimitError(f"{error}, or try --modular", error.component) from None

    parts = [found] if isinstance(found, library.Supervision) else [each.supervision for each in found.parts]
    outcomes = [part.outcome for part in parts]
    files: tuple[Path, ...] = ()
    warnings = [str(each) for outcome in outcomes for each in (*outcome.notes, *outcome.disagreements)]
    if found.model is not None:
        to = to or _kind_of_des(output, inputs)
        # Only `output` itself has been looked at, and not the files that several automata may go to.
        is_one_file = not output.is_dir() and (len(parts) == 1 or _holds_several(output, to))
        written = write_model(found.model, output, to, replace=force or is_one_file)
        files = written.files
        warnings += written.notes
    elif output.is_file():
        warnings.append(f"{output} is from an earlier run, and was left as it is")
    warn(warnings)

    if as_json:
        print_json(
            {
                "exists": found.model is not None,
                "reason": parts[-1].reason,
                "word": parts[-1].word,
                **_sizes(found.model),
                "files": [str(file) for file in files],
                "plants": [automaton.name for automaton in system.plants],
                "requirements": [automaton.name for automaton in system.requirements],
                "engine": ", ".join(dict.fromkeys(outcome.engine for outcome in outcomes)),
                "seconds": sum(outcome.seconds for outcome in outcomes),
                "disagreements": [each.as_json() for outcome in outcomes for each in outcome.disagreements],
                "warnings": [*system.notes, *warnings],
                **({} if isinstance(found, library.Supervision) else _modular_json(found)),
            }
        )
    elif found.model is None:
        print(f"No supervisor exists: {parts[-1].reason}.")
    elif isinstance(found, library.Supervision):
        kind = "safe" if closed else "nonblocking"
        print(f"Wrote {files[0]}: the supremal {kind} closed loop, with {_described(found)}.")
    else:
        _print_modular(found, files, closed)
    if isinstance(found, library.ModularSupervision) and found.nonconflicting is False:
        raise typer.Exit(1)
    if isinstance(found, library.ModularSupervision) and found.undecided:
        raise typer.Exit(LimitError.exit_code)
    raise typer.Exit(1 if found.model is None else 0)


def _sizes(model: "Model | None") -> dict[str, int]:
    automata = () if model is None else model.automata
    return {
        "states": sum(automaton.size for automaton in automata),
        "transitions": sum(automaton.transition_count for automaton in automata),
    }


def _described(found: "Supervision") -> str:
    sizes = _sizes(found.model)
    return (
        f"{counted(sizes['states'], 'state')} and {counted(sizes['transitions'], 'transition')} "
        f"({found.outcome.engine}, {found.outcome.seconds:.2f} s)"
    )


def _modular_json(found: "ModularSupervision") -> dict[str, object]:
    supervisors = [
        {
            "name": part.name,
            "for": part.subject,
            "plants": part.plants,
            **_sizes(part.supervision.model),
            "engine": part.supervision.outcome.engine,
        }
        for part in found.parts
    ]
    return {
        "supervisors": supervisors,
        "nonconflicting": found.nonconflicting,
        "conflict": found.conflict,
        "undecided": found.undecided,
    }


def _print_modular(found: "ModularSupervision", files: tuple[Path, ...], closed: bool) -> None:
    from bridge.tools.engines.check import spoken

    beside = f" and {counted(len(files) - 1, 'file')} beside it" if len(files) > 1 else ""
    print(f"Wrote {files[0]}{beside}: {counted(len(found.parts), 'local supervisor')}.")
    for part in found.parts:
        print(f"  {part.name!r}, over {quoted(part.plants) or 'no plant'}: {_described(part.supervision)}")
    if found.undecided is not None:
        print(f"Together they are safe. Whether they conflict is undecided: {found.undecided}.")
    elif found.conflict is not None:
        after = f"after {spoken(found.conflict)}" if found.conflict else "from the start"
        print(f"They conflict: together they are safe, but {after} no marked state can be reached.")
        print("Without --modular, one supervisor avoids that, if any can.")
    elif closed:
        print("Together they allow just what the supremal safe supervisor does.")
    else:
        print("They do not conflict: together they allow just what the supremal nonblocking supervisor does.")


def _holds_several(output: Path, to: str | None) -> bool:
    from importlib import import_module

    from exporters.formats import choose_format

    capacity = getattr(import_module(f"exporters.{choose_format(output, to).module}"), "CAPACITY", None)
    return capacity is None or bool(capacity.several_automata)


def _kind_of_des(output: Path, inputs: list[Path]) -> str | None:
    """PiTCT crashes on a classic .DES file, so whoever brings its files gets one of its kind back."""
    from importers.detect import format_of

    kinds = {format_of(path).module for path in inputs if path.suffix.lower() == ".des"}
    return "pitct" if output.suffix.lower() == ".des" and kinds == {"pitct_des"} else None


def _is_earlier_result(output: Path, inputs: list[Path]) -> bool:
    """Running again after changing a requirement needs no --force; replacing anything else does."""
    from bridge.tools.supervise.modular import MODEL_NAME, NAME_PREFIX
    from importers import read_model

    if any(path.exists() and output.samefile(path) for path in inputs):
        return False
    try:
        model = read_model(output)
    except InputError:
        return False
    names = [automaton.name for automaton in model.automata]
    if model.name == MODEL_NAME:
        return all(name.startswith(NAME_PREFIX) for name in names)
    return model.name == "supervisor" and names == ["supervisor"]
