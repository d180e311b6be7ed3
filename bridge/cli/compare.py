"""`desbridge compare`: whether two model files have the same languages."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli.options import AsJson, MaxStates, TimeLimit, budget_from
from bridge.cli.output import print_json, progress, warn

if TYPE_CHECKING:
    from bridge.automata import Difference
    from bridge.tools.comparison import Comparison

_SUBJECTS = {
    "automata": "the two automata",
    "by name": "the automata of each name",
    "products": "the synchronous products of the two files",
}


def compare(
    first: Annotated[Path, typer.Argument(metavar="A", help="A model file.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="A second model file, in any format.")],
    use: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Take only this automaton from a file of several. May be repeated."
        ),
    ] = None,
    product: Annotated[
        bool, typer.Option("--product", help="Compare the products even if the automata's names match.")
    ] = False,
    time_limit: TimeLimit = None,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """Compare closed and marked languages, and give a shortest word that tells them apart.

    Files of several automata are compared name by name if the names match, and otherwise as products.
    """
    from bridge.tools.comparison import compare_models
    from bridge.tools.supervise.model_files import load, pick_in_both

    with progress() as report:
        budget = budget_from(time_limit, max_states, report)
        models = pick_in_both(load([first], budget), load([second], budget), use or ())
        result = compare_models(*models, as_products=product, budget=budget)
    notes = [*models[0].notes, *models[1].notes, *result.notes]
    warn(notes)
    if as_json:
        print_json({**_as_json(result, first, second), "warnings": notes})
    elif result.compared == "control data":
        for found in result.differences:
            which = first if found.in_first else second
            print(f"different: only {which} disables {found.word[0]!r} at state {result.state!r}")
        if result.equal:
            print("equal: the two tables of control data disable the same events at each state")
    elif result.equal:
        print(f"equal: {_SUBJECTS[result.compared]} have the same closed and marked languages")
    else:
        subject = (
            f"the automata named {result.automaton!r}" if result.automaton else _SUBJECTS[result.compared]
        )
        print(f"different: {subject}")
        for found in result.differences:
            verb = "can do" if found.language == "closed" else "marks"
            print(
                f"{found.language} language: only {first if found.in_first else second} {verb} {_word(found)}"
            )
    raise typer.Exit(0 if result.equal else 1)


def _as_json(result: "Comparison", first: Path, second: Path) -> dict[str, object]:
    differences = [
        {"word": found.word, "language": found.language, "only_in": str(first if found.in_first else second)}
        for found in result.differences
    ]
    return {
        "equal": result.equal,
        "compared": result.compared,
        "automaton": result.automaton,
        "state": result.state,
        **(differences[0] if differences else dict.fromkeys(("word", "language", "only_in"))),
        "differences": differences,
    }


def _word(found: "Difference") -> str:
    events = (each if each.isprintable() and each.split() == [each] else repr(each) for each in found.word)
    return f"the word: {' '.join(events)}" if found.word else "the empty word"
