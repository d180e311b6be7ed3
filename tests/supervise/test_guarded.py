"""`supervise --guards`: what is written means what the explicit supervisor does."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from benchmarks.classic_models import cluster, philosophers, transfer
from benchmarks.guards import CORPUS_STATES, is_right_size
from bridge.automata import all_marked, difference, product
from bridge.common.errors import InputError
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.builtin import supremal
from bridge.tools.supervise import (
    ExtendedProblem,
    guarded,
    read_extended_system,
    read_system,
    supervise,
    supervise_with_guards,
    write_guards,
)
from exporters import write_model
from importers import read_model
from importers.wmod.extended import Extension
from tests.diagrams.test_synthesis import seeing_all
from tests.formats import wmod_text as text
from tests.formats.test_wmod_meaning import random_machines, text_of
from tests.paths import CORPUS, EXAMPLES, needs_corpus
from tests.strategies import seeds
from tests.supervise.test_composed import random_problem
from tests.supervise.test_supervise import BUFFER, FEEDER, PACKER, automaton, save

ACCEPTING = text.event(":accepting", Kind="PROPOSITION")


def assert_same_loop(written, system, nonblocking=True):
    composed = product(read_model(written).automata)
    expected = supremal(system.task(nonblocking)).closed_loop
    assert difference(composed if nonblocking else all_marked(composed), expected) is None
    return expected


def tank(folder, top=5):
    """After `open`, two more units flow in, whatever the supervisor does."""
    valve = text.automaton(
        "Valve",
        "shut:accepting first second",
        text.edge("shut", "open", "first"),
        text.edge("first", "u_flow", "second", action="level += 1"),
        text.edge("second", "u_flow", "shut", action="level += 1"),
        text.edge("shut", "drain", "shut", "level > 0", "level -= 1"),
    )
    limit = text.automaton("Limit", "s", text.edge("s", "u_flow", "s", "level < 4"), kind="SPEC")
    level = text.variable("level", f"range(0, {top})", "level == 0")
    events = [*map(text.event, ["open", "u_flow", "drain"]), ACCEPTING]
    return text.saved(folder, text.module(level, valve, limit, events=events), "tank.wmod")


def cells(folder):
    """Two instances in a loop, each with a machine whose own events the guards must name."""
    machine = text.automaton(
        "M", "idle:accepting busy", text.edge("idle", "start", "busy"), text.edge("busy", "u_done", "idle")
    )
    inner = [text.event("start"), text.event("u_done", Scope="REQUIRED_PARAMETER"), ACCEPTING]
    text.saved(folder, text.module(machine, events=inner), "cell.wmod")
    store = text.automaton(
        "Store",
        "empty:accepting full",
        text.edge("empty", "u_out", "full"),
        text.edge("full", "take", "empty"),
        kind="SPEC",
    )
    loop = text.foreach("i", "range(1, 2)", text.instance("cell[i]", "cell", u_done="u_out[i]"))
    events = [text.event("u_out", "range(1, 2)"), text.event("take"), ACCEPTING]
    return text.saved(folder, text.module(loop, store, events=events), "cells.wmod")


def awkward(folder):
    """States named as numbers and as an automaton, a property, and a supervisor from an earlier run."""
    machine = text.automaton("M", "0:accepting 1", text.edge("0", "start", "1"), text.edge("1", "u_put", "0"))
    store = text.automaton(
        "B",
        "M:accepting full",
        text.edge("M", "u_put", "full"),
        text.edge("full", "take", "M"),
        kind="PROPERTY",
    )
    other = text.automaton("N", "0:accepting 1", text.edge("0", "feed", "1"), text.edge("1", "u_fed", "0"))
    never = text.automaton("E", "s", text.edge("s", "u_fed", "s"), text.edge("s", "take", "s"), kind="SPEC")
    old = text.automaton("supervisor", "s", blocked="start", kind="SUPERVISOR")
    events = [*map(text.event, ["start", "u_put", "take", "feed", "u_fed"]), ACCEPTING]
    # A name may be given by a child element too.
    machine = machine.replace('Name="M" Kind="PLANT">', 'Kind="PLANT"><SimpleIdentifier Name="M"/>')
    return text.saved(folder, text.module(machine, store, other, never, old, events=events), "awkward.wmod")


@settings(max_examples=60)
@given(seeds)
def test_guards_read_back_and_composed_give_the_explicit_supervisors_language(tmp_path, rng):
    problem, nonblocking = random_problem(rng)
    problem = seeing_all(problem)
    found = supervise_with_guards(ExtendedProblem(problem, Extension()), nonblocking=nonblocking)
    if found.exists:
        write_guards(found, tmp_path / "out.wmod")
        assert_same_loop(tmp_path / "out.wmod", problem, nonblocking)
    else:
        assert supremal(problem.task(nonblocking)).closed_loop.is_empty
        reason, word = found.why_none()
        assert reason
        assert word is None or problem.task(nonblocking).plant.run(word) is not None


@pytest.mark.parametrize("as_a_copy", [True, False])
def test_the_same_for_random_modules_with_variables(tmp_path, as_a_copy):
    compared = with_guards = 0
    for seed in range(90):
        machines = [
            each._replace(kind=each.kind.replace("SUPERVISOR", "SPEC"))
            for each in random_machines(random.Random(seed))
        ]
        path = text.saved(tmp_path, text_of(machines))
        try:
            system = read_system([path])
            system.require_deterministic()
            problem = read_extended_system([path], use=() if as_a_copy else [each.name for each in machines])
        except InputError:
            continue
        assert (problem.extension.module is not None) == as_a_copy
        found = supervise_with_guards(problem)
        assert found.exists != supremal(system.task()).closed_loop.is_empty, seed
        if found.exists:
            write_guards(found, tmp_path / "out.wmod")
            assert_same_loop(tmp_path / "out.wmod", system)
            compared, with_guards = compared + 1, with_guards + bool(found.guards)
    assert compared > 12
    assert with_guards > 3


def test_a_guard_on_a_huge_counter_is_one_comparison(desbridge, tmp_path):
    finished = desbridge(
        "supervise", tank(tmp_path, 10**9), "--guards", "-o", tmp_path / "out.wmod", "--json"
    )
    assert (finished.json["guards"], finished.json["reachable_states"]) == ({"open": "level <= 2"}, 11)
    assert (
        "open only if level <= 2"
        in desbridge("supervise", tank(tmp_path), "--guards", "-o", tmp_path / "out.wmod").out
    )


@pytest.mark.parametrize("make", [tank, cells, awkward])
def test_a_module_is_copied_with_one_more_automaton(desbridge, tmp_path, make):
    path, output = make(tmp_path), tmp_path / "elsewhere" / "out.wmod"
    assert desbridge("supervise", path, "--guards", "-o", output).code == 0
    assert_same_loop(output, read_system([path]))
    assert ("Foreach" in output.read_text()) == (make is cells)


@pytest.mark.parametrize("make", [tank, cells, awkward, lambda _: EXAMPLES / "models" / "museum.wmod"])
@pytest.mark.parametrize("as_a_copy", [True, False])
def test_waters_compiles_the_guards_to_the_same_closed_loop(tmp_path, waters, make, as_a_copy):
    path, output = make(tmp_path), tmp_path / "elsewhere" / "out.wmod"
    problem = read_extended_system([path])
    if not as_a_copy:
        problem = replace(problem, extension=replace(problem.extension, module=None))
    write_guards(supervise_with_guards(problem), output)
    expected = assert_same_loop(output, read_system([path]))
    theirs = waters.behaviour(output)
    assert (theirs.size, theirs.transition_count) == (expected.size, expected.transition_count)
    if as_a_copy:
        assert difference(theirs, expected) is None


def test_several_files_with_variables_and_odd_names_become_one_module(desbridge, tmp_path):
    files = [tank(tmp_path), save(tmp_path / "pump.json", automaton("level", "0 open 1, 1 pump&go 0"))]
    assert desbridge("supervise", *files, "--guards", "-o", tmp_path / "out.wmod").code == 0
    assert "pump&go" in assert_same_loop(tmp_path / "out.wmod", read_system(files)).alphabet


def test_a_model_too_large_to_list_gets_guards_where_the_format_can_hold_them(desbridge, tmp_path):
    write_model(transfer(8), tmp_path / "line.json")
    finished = desbridge("supervise", tmp_path / "line.json", "-o", tmp_path / "out.wmod", "--json")
    assert (finished.code, finished.json["engine"]) == (0, "diagrams")
    assert "too many to list, so the supervisor is written as guards" in finished.err
    assert desbridge("supervise", tmp_path / "line.json", "-o", tmp_path / "out.wmod").code == 0
    refused = desbridge("supervise", tmp_path / "line.json", "-o", tmp_path / "out.json")
    assert (refused.code, "-o out.wmod" in refused.err, (tmp_path / "out.json").exists()) == (3, True, False)
    write_model(philosophers(3), tmp_path / "small.json")
    small = desbridge("supervise", tmp_path / "small.json", "-o", tmp_path / "out.wmod", "--json")
    assert "guards" not in small.json


def test_a_module_that_cannot_be_flattened_is_still_shown_and_supervised(desbridge, tmp_path, monkeypatch):
    monkeypatch.setattr("importers.wmod.flatten.MAX_FLATTENED_STATES", 2)
    monkeypatch.setattr("importers.wmod.flatten._STATES_ON_TRIAL", 2)
    shown = desbridge("info", tank(tmp_path), "--json").json
    assert shown["variables"] == [{"name": "level", "values": 6}]
    assert [each["name"] for each in shown["automata"]] == ["Valve", "Limit"]
    finished = desbridge("supervise", tank(tmp_path), "-o", tmp_path / "out.wmod", "--json")
    assert (finished.json["reachable_states"], "cannot be flattened" in finished.err) == (11, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o out.json", "only a Waters module can hold guards"),
        ("-o out.wmod --modular", "choose one"),
        ("-o out.wmod --engine tct", "gives no guards"),
        ("-o out.wmod --unobservable u_flow", "must see every event"),
        ("-o out.wmod --use Limit --plant pump.json", "which is set by 'Valve', which is left out"),
        ("-o tank.wmod", "the file exists"),
    ],
)
def test_what_guards_cannot_do_is_refused(desbridge, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "pump.json", automaton("pump", "0 open 0"))
    finished = desbridge("supervise", tank(tmp_path), "--guards", *options.split())
    assert (finished.code, cause in finished.err, list(tmp_path.glob("out.*"))) == (2, True, [])


@pytest.mark.parametrize(("start", "code"), [(1, 0), (0, 2)])
def test_a_division_by_zero_is_a_fault_only_if_it_can_happen(desbridge, tmp_path, start, code):
    loop = text.automaton("A", "s", text.edge("s", "a", "s", action="x = 2 / x"))
    path = text.saved(tmp_path, text.module(text.variable("x", "range(0, 2)", f"x == {start}"), loop))
    finished = desbridge("supervise", path, "--guards", "-o", tmp_path / "out.wmod")
    assert (finished.code, "divides by zero when x = 0" in finished.err) == (code, code == 2)


def test_no_supervisor_comes_with_a_run_and_no_file(desbridge, tmp_path):
    path = save(tmp_path / "line.json", FEEDER, PACKER, BUFFER, uncontrollable="load put")
    finished = desbridge("supervise", path, "--guards", "-o", tmp_path / "out.wmod", "--json")
    assert (finished.code, finished.json["word"]) == (1, ["load", "put", "load", "put"])
    assert "breaks the requirement 'buffer'" in finished.json["reason"]
    assert not (tmp_path / "out.wmod").exists()


@needs_corpus
@pytest.mark.parametrize("name", CORPUS_STATES)
def test_cifs_models_have_cifs_sizes(name):
    found = supervise_with_guards(read_extended_system([CORPUS / "cif" / f"{name}.wmod"]))
    assert is_right_size(found.reachable_states, CORPUS_STATES[name])


@settings(max_examples=30)
@given(seeds)
def test_the_closed_loop_listed_from_the_diagrams_is_the_explicit_engines(rng):
    problem, nonblocking = random_problem(rng)
    # Idle automata of two states take the keys of the states past 64 bits.
    event = problem.events[0].name
    idle = [automaton(f"idle{n}", f"1 {event} 1, 0 {event} 0") for n in range(rng.choice([0, 0, 70]))]
    problem = replace(seeing_all(problem), plants=(*problem.plants, *idle))
    found = supervise_with_guards(ExtendedProblem(problem, Extension()), nonblocking=nonblocking)
    if found.exists:
        expected = supervise(problem, EngineSettings("builtin"), nonblocking=nonblocking).model.automata[0]
        (listed,) = found.listed().model.automata
        assert list(listed.transitions()) == list(expected.transitions())
        assert listed.marked.tolist() == expected.marked.tolist()


def test_a_closed_loop_of_middle_size_is_listed_from_the_diagrams(desbridge, tmp_path):
    write_model(philosophers(11), tmp_path / "table.json")
    found = desbridge("supervise", tmp_path / "table.json", "-o", tmp_path / "out.json", "--json").json
    assert (found["engine"], found["states"]) == ("diagrams", 16_237)


def test_wide_variables_with_few_values_in_use_stay_with_the_explicit_engine(desbridge, tmp_path):
    variables = [text.variable(name, "range(0, 1000000)", f"{name} == 2") for name in "xyz"]
    loop = text.automaton("A", "s", text.edge("s", "a", "s", action="z = x * y"))
    path = text.saved(tmp_path, text.module(*variables, loop))
    finished = desbridge("supervise", path, "-o", tmp_path / "out.json", "--time-limit", "30", "--json")
    assert (finished.code, finished.json["states"]) == (0, 1)


def test_a_guard_with_many_cases_gets_an_edge_for_each(desbridge, tmp_path, monkeypatch):
    write_model(cluster(4), tmp_path / "tool.json")
    edges = []
    for most_cases, most_edges in [(1_000, 600), (3, 600), (3, 2)]:
        monkeypatch.setattr(guarded, "_MOST_CASES_ON_ONE_EDGE", most_cases)
        monkeypatch.setattr(guarded, "_MOST_EDGES_FOR_AN_EVENT", most_edges)
        finished = desbridge("supervise", tmp_path / "tool.json", "--guards", "-o", tmp_path / "out.wmod")
        assert ("unlikely to compile" in finished.err) == (most_edges == 2)
        edges.append((tmp_path / "out.wmod").read_text().count("<GuardActionBlock"))
        assert (
            desbridge(
                "crosscheck", tmp_path / "tool.json", "--guards", "--result", tmp_path / "out.wmod"
            ).code
            == 0
        )
    assert edges[0] == edges[2] < edges[1]
