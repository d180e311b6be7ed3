"""`desbridge supervise`: one ordinary synthesis."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli import engine_options as options
from bridge.cli.model_choice import model_choice
from bridge.cli.options import AsJson, Force, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn
from bridge.cli.supervise_guards import guards_report
from bridge.cli.supervise_target import Target
from bridge.common.errors import EngineError, InputError, LimitError, StateLimitError
from bridge.common.errors.phrases import counted, quoted

if TYPE_CHECKING:
    from bridge.automata import Budget, Model
    from bridge.tools.engines import EngineSettings
    from bridge.tools.supervise import ControlProblem, GuardedSupervision, ModularSupervision, Supervision
    from bridge.tools.supervise.routes import Listed, Unlisted


def supervise(
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where the result goes: a file or a folder.")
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
    guards: Annotated[
        bool,
        typer.Option(
            "--guards",
            help="Write the model itself, with the supervisor as guards. It takes very large models.",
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
    from bridge.tools import supervise as library
    from bridge.tools.engines import require_available
    from bridge.tools.supervise.routes import Route, Unlisted

    settings = options.settings_from(
        engine, supremica_home, java, tct_exe, tct_launcher, engine_timeout, engine_memory
    )
    target = Target.checked(output, to, [*(models or ()), *(plant or ()), *(spec or ())], force, modular)
    if guards:
        _require_guards_possible(target, modular, settings.name)
    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        choice = model_choice(plant, spec, use, unobservable, absent, budget)
        read_flattened = partial(library.read_system, models or (), by_component=modular, **choice)
        read_extended = partial(library.read_extended_system, models or (), by_component=guards, **choice)
        told: dict[str, None] = {}

        def tell(notes: "Sequence[str]") -> None:
            warn(note for note in notes if note not in told)
            told.update(dict.fromkeys(notes))

        def by_listing(system: "ControlProblem", budget: "Budget") -> "Listed":
            tell(system.notes)
            require_available(settings)
            synthesis = library.supervise_modular if modular else library.supervise
            try:
                return system, synthesis(system, settings, budget, nonblocking=not closed)
            except StateLimitError as error:
                if modular or len(system.requirements) < 2:
                    raise
                raise StateLimitError(f"{error}, or try --modular", error.component) from None

        found: Listed | Unlisted
        if guards:
            problem = read_extended()
            tell(problem.drawn.notes)
            found = Unlisted(library.supervise_with_guards(problem, budget, nonblocking=not closed), "")
            if settings.name == "supremica":
                _hold_against_waters(found.found, read_flattened, settings, budget)
        elif modular or settings.name != "auto":
            found = by_listing(read_flattened(), budget)
        else:
            route = Route(read_extended, read_flattened, budget, not closed, looks_first=not use)
            found = route.supervised(by_listing, can_write_guards=target.holds_guards)
        if isinstance(found, Unlisted):
            tell(found.found.problem.drawn.notes)
            files, warnings = _write_guards(found, target)
            tell(warnings)
            text = guards_report(found.found, files, list(told), settings.name == "supremica", as_json)
        else:
            tell(found[0].notes)
    if isinstance(found, Unlisted):
        print(text)
        raise typer.Exit(0 if found.found.exists else 1)
    _finish_listed(*found, target, closed, as_json)


def _require_guards_possible(target: Target, modular: bool, engine: str) -> None:
    if modular:
        raise InputError("--guards and --modular are two forms of the supervisor; choose one")
    if engine not in ("auto", "builtin", "supremica"):
        raise InputError(f"the engine {engine} gives no guards; leave out --engine or --guards")
    if not target.holds_guards:
        raise InputError(
            "only a Waters module can hold guards; name a .wmod file, or add --to wmod", target.path
        )


def _hold_against_waters(
    found: "GuardedSupervision",
    read_flattened: "Callable[[], ControlProblem]",
    settings: "EngineSettings",
    budget: "Budget",
) -> None:
    from bridge.tools.crosscheck.on_diagrams import waters_answer

    answer = waters_answer(found, read_flattened, settings, budget)
    if answer.status != "right":
        verb = "disagrees with our guards" if answer.status == "wrong" else "gave no answer"
        raise EngineError(f"Waters' compositional synthesis {verb}: {answer.detail}")


def _write_guards(unlisted: "Unlisted", target: Target) -> tuple[tuple[Path, ...], list[str]]:
    """The files and the warnings."""
    from bridge.tools.supervise.guarded_module import write_guards

    found = unlisted.found
    if not found.exists:
        return (), target.leftover_warnings(())
    if not target.holds_guards:
        raise StateLimitError(
            f"{unlisted.cause}. Give -o {target.path.stem}.wmod to get the supervisor as guards, which only "
            "a Waters module can hold; or raise --max-states, or try --modular"
        )
    warnings = [f"{unlisted.cause}, so the supervisor is written as guards"] if unlisted.cause else []
    if found.has_hidden_choices:
        warnings.append(
            "the model is nondeterministic, so a controller must read its state to apply the guards; "
            "the events alone do not tell it"
        )
    written = write_guards(found, target.file_for_guards(), replace=target.force)
    return written.files, [*warnings, *written.notes, *target.leftover_warnings(written.files)]


def _finish_listed(
    system: "ControlProblem",
    found: "Supervision | ModularSupervision",
    target: Target,
    closed: bool,
    as_json: bool,
) -> None:
    from bridge.tools import supervise as library

    parts = [found] if isinstance(found, library.Supervision) else [each.supervision for each in found.parts]
    outcomes = [part.outcome for part in parts]
    files: tuple[Path, ...] = ()
    warnings = [str(each) for outcome in outcomes for each in (*outcome.notes, *outcome.disagreements)]
    if found.model is not None:
        written = target.write(found.model)
        files = written.files
        warnings += written.notes
    warnings += target.leftover_warnings(files)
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
