"""What a run found, in plain words for a terminal."""

from collections.abc import Iterable, Iterator

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from bridge.common.errors.phrases import visible
from bridge.output.controller.phrases import as_text
from bridge.output.report import words
from bridge.output.report.columns import StoryTable, rows
from bridge.output.report.cost import cost_lines
from bridge.output.report.rules import PlainRules, leading_rules, plain_rules, telling_story
from bridge.output.report.story import Story, tell
from bridge.output.report.terminal import plain, plain_console, show, table
from bridge.problem.results.result import Behaviour, Explanation, Record, Result

_Part = RenderableType

_COLOURS = {"solved": "green", "impossible": "red", "undecided": "yellow"}
_TONES = {True: "green", False: "yellow", None: ""}
_MOST_ROUNDS = 12
_MOST_RULES, _FEW_RULES = 12, 30
_ALL_RULES = "`desbridge controller DIR` prints all the rules, or writes them as code."
_HOW_TO_READ = "Braces hold the events that a command enables. Beliefs are plant states."


class _Verbatim(str):
    """A line to be copied, which must not be broken."""


def print_summary(result: Result, console: Console | None = None) -> None:
    """Print what the command `desbridge synthesize` prints: the verdict, the cost, the rules and a run.

    `console` is a `rich.console.Console` to print on. By default the summary goes to standard output.

    >>> desbridge.print_summary(desbridge.read_run("run"))  # doctest: +ELLIPSIS
    campus: solved
    ...
    """
    console = console or plain_console()
    rules = plain_rules(result, only_if_few=True)
    record = rules.as_installed(result.record)
    verdict = Text.assemble(
        plain(f"{record['problem']}: ", "bold"), (result.verdict, f"bold {_COLOURS[result.verdict]}")
    )
    show(console, verdict)
    show(console, plain(words.headline(record)))
    for caution in record.get("cautions", ()):
        show(console, plain(caution, "bold yellow"))
    if cost := cost_lines(result.problem, record):
        show(console, _bullets(plain(line.text, _TONES[line.is_good]) for line in cost))
    for heading, parts in _sections(result, rules):
        if parts:
            console.print()
            console.print(Text(heading, "bold"))
            for part in parts:
                if isinstance(part, _Verbatim):
                    console.print(Text(f"  {part}"), soft_wrap=True)
                else:
                    show(console, plain(part) if isinstance(part, str) else part, indent=2)
    # By now the first line has left a small window.
    console.print()
    show(console, verdict.append(f" after {words.duration(record['seconds'])}"))


def _sections(result: Result, rules: PlainRules) -> Iterator[tuple[str, list[_Part]]]:
    record, solution = result.record, result.reduced or result.solution
    if record["explanation"] is not None:
        yield from _explanation(result, record["explanation"])
    elif solution is None:
        yield "Why", [words.sentence(result.reason), *words.sizes_tried(record["search"])]
    if solution is not None:
        yield "The rules", _rules(rules)
        yield "Checks, by a verifier that is independent of the search", [_checks(record)]
        story = telling_story(result, rules)
        yield "One run", [*_run(story), Text(words.about_beliefs(story) or _HOW_TO_READ, "dim")]
        yield "Sizes", [words.sizes(record, rules.controller)]
    if record["behaviour"] is not None:
        yield "What the plant can still do", _behaviour(record["behaviour"])
    yield "Steps", _steps(record)
    yield "Notes", [words.sentence(note) for note in record["notes"]]
    yield "Warnings", [plain(words.sentence(warning), "yellow") for warning in words.warnings(record)]


def _explanation(result: Result, explanation: Explanation) -> Iterator[tuple[str, list[_Part]]]:
    yield "Why", [*words.proof(explanation)]
    story = tell(result.problem, explanation["run"])
    is_told = explanation["run"] or explanation.get("broken", True)
    yield (
        "A run that shows the conflict",
        [*(_run(story) if is_told else ()), words.sentence(explanation["conflict"])],
    )
    parts: list[_Part] = []
    for remedy in words.promising(explanation["remedies"]):
        style = "green" if remedy.get("solved") else ""
        parts.append(
            Text.assemble(
                plain(words.sentence(remedy["description"]), "bold"), " ", (words.prospect(remedy), style)
            )
        )
        parts += [_Verbatim(f"    {visible(line)}") for line in remedy.get("lines", ())]
    if explanation["remedies"]:
        yield (
            "Would one change to the problem file help?",
            [*parts, words.remedies_in_brief(explanation["remedies"])],
        )


def _rules(rules: PlainRules) -> list[_Part]:
    parts: list[_Part] = [rules.overview] if rules.overview else []
    are_few = sum(len(part.actions) + len(part.changes) for part in rules.parts) <= _FEW_RULES
    most = _FEW_RULES if are_few else _MOST_RULES
    for part in rules.parts:
        parts += [part.heading, _bullets(plain(as_text(rule)) for rule in leading_rules(part, most))]
    return [*parts, *(plain(remark, "yellow") for remark in rules.remarks), Text(_ALL_RULES, "dim")]


def _bullets(texts: Iterable[Text]) -> Table:
    grid = table("", "")
    for text in texts:
        grid.add_row("-", text)
    return grid


def _run(story: Story) -> list[_Part]:
    return [StoryTable(story, rows(story, _MOST_ROUNDS))]


def _checks(record: Record) -> Table:
    grid = table("", "", "")
    for check in record["checks"]:
        outcome = Text("ok", "green") if check["ok"] else Text("FAILS", "bold red")
        grid.add_row(outcome, plain(check["name"]), plain(words.CHECKS.get(check["name"], "")))
    return grid


def _behaviour(behaviour: Behaviour) -> list[_Part]:
    grid = table(" ", "states", "transitions", numbers=(1, 2))
    for who, states, transitions in words.freedom(behaviour):
        grid.add_row(who, "" if states is None else words.amount(states), words.amount(transitions))
    remark = words.shortfall(behaviour, 5)
    return [grid, remark] if remark else [grid]


def _steps(record: Record) -> list[_Part]:
    if not record["steps"]:
        return []
    grid = table("step", "what", "tool", "time", numbers=(0, 3))
    for step in record["steps"]:
        cells = (step["name"], words.tool(step), words.duration(step["seconds"]))
        grid.add_row(*map(plain, (words.number(step), *cells)))
    return [grid, *(plain(message, "yellow") for message, _ in words.disagreements(record))]
