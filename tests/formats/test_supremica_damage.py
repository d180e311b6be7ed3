"""Cut and mutated files give an InputError that names the file, or else a whole model."""

import random
import re

import pytest

from bridge.common.errors import InputError
from importers import supremica_xml, wmod
from tests.formats.test_supremica_xml import PRESS
from tests.formats.test_wmod_structure import MACHINE
from tests.formats.wmod_text import (
    alias,
    automaton,
    constant,
    edge,
    event,
    foreach,
    group,
    instance,
    module,
    saved,
    variable,
)

CELL = module(
    foreach("i", "range(1, n)", instance("M[i]", "machine", start="go[i]", n="i"), guard="i > 0"),
    variable("x", "range(0, n)", "x == 0", accepting="x < 1"),
    variable("v", "[red, green]", "v == red"),
    automaton(
        "A",
        "s:accepting t:forbidden",
        edge("G", "any", "s", "next(v) != v and not x", "x += min(1, -n % 2)"),
        edge("s", "u", "t", "ite(x > 0, red, v) == green"),
        groups=[group("G", "s t")],
        blocked="M[1].done",
    ),
    automaton("R", "s", edge("s", "u", "s", "M[1].m == idle or 4 / n == x"), kind="SPEC"),
    constants=[constant("n", 2)],
    events=[event("go", "range(1, n)"), event("u")],
    aliases=[alias("any", [foreach("j", "range(1, n)", "go[j]", of="Event")])],
)
both_formats = pytest.mark.parametrize(
    ("reader", "text"), [(wmod, CELL), (supremica_xml, PRESS)], ids=["wmod", "xml"]
)


def mutated(text, chance):
    """Mostly still well-formed, so that the damage gets past the parser."""
    lines = text.splitlines(keepends=True)
    at, other = chance.randrange(len(lines)), chance.choice(lines)
    values = [*re.findall(r'"[^"]*"', text), '""', '"-1"', '"99999999999"']
    match chance.randrange(6):
        case 0:
            lines[at] = chance.choice(["", other, lines[at] + other, lines[at] * 2])
        case 1:
            lines[at] = re.sub(r' \w+="[^"]*"', "", lines[at], count=1)
        case 2:
            old, new = chance.sample(re.findall(r"<(\w+)", text), 2)
            return re.sub(rf"(?<=[</]){old}\b", new, text)
        case 3:
            place = chance.randrange(len(text))
            return text[:place] + chr(chance.randrange(256)) + text[place + 1 :]
        case _:
            lines[at] = re.sub(
                r'"[^"]*"', lambda found: chance.choice([found[0], chance.choice(values)]), lines[at]
            )
    return "".join(lines)


@both_formats
def test_a_cut_file_is_refused_with_a_line(tmp_path, reader, text):
    saved(tmp_path, MACHINE, "machine.wmod")
    assert reader.read(saved(tmp_path, text)).automata
    for length in range(0, len(text.rstrip()), 13):
        with pytest.raises(InputError, match=r"test\.wmod: line \d+"):
            reader.read(saved(tmp_path, text[:length]))


@both_formats
def test_a_mutated_file_is_read_or_refused_with_a_line(tmp_path, reader, text):
    saved(tmp_path, MACHINE, "machine.wmod")
    refused = 0
    for seed in range(800):
        try:
            reader.read(saved(tmp_path, mutated(text, random.Random(seed))))
        except InputError as error:
            refused += 1
            assert error.path and error.place, error
    assert refused > 200
