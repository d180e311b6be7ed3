import csv
from dataclasses import replace

import pytest

from bridge.automata import Automaton, Event, Model, difference
from bridge.tools.engines import EngineSettings
from bridge.tools.supervise import read_system, supervise
from exporters import write_model
from importers import read_model
from tests.paths import CAMPUS, CORPUS, needs_corpus

REAL_ENGINES = ["builtin", "tct", "faudes"]


def automaton(name, transitions, role="plant", marked="0", **more):
    triples = map(str.split, transitions.split(","))
    return Automaton.from_names(name, triples, "0", marked.split(), role=role, **more)


def save(path, *automata, uncontrollable="", unobservable=""):
    names = dict.fromkeys(event for each in automata for event in each.alphabet)
    events = [
        Event(name, name not in uncontrollable.split(), name not in unobservable.split()) for name in names
    ]
    write_model(Model(tuple(events), automata), path)
    return path


FEEDER, PACKER = automaton("feeder", "0 load 1, 1 put 0"), automaton("packer", "0 take 1, 1 done 0")
BUFFER = automaton("buffer", "0 put 1, 1 take 0", "requirement")
TURNS = automaton("turns", "0 load 1, 1 done 0", "requirement")
ONE_AT_A_TIME = automaton("expected", "0 load 1, 1 put 2, 2 take 3, 3 done 0")


@pytest.fixture
def line(tmp_path):
    old = replace(ONE_AT_A_TIME, name="old", role="supervisor")
    return save(tmp_path / "line.json", FEEDER, PACKER, BUFFER, TURNS, old, uncontrollable="put done")


def test_several_plants_and_requirements_give_one_file_on_every_engine(desbridge, line, tmp_path):
    written = set()
    for engine in REAL_ENGINES:
        finished = desbridge("supervise", line, "-o", tmp_path / "out.json", "--engine", engine, "--json")
        assert (finished.code, finished.json["engine"]) == (0, engine)
        assert "'old' is a supervisor and is left out" in finished.err
        written.add((tmp_path / "out.json").read_bytes())
    assert len(written) == 1
    (closed_loop,) = read_model(tmp_path / "out.json").automata
    assert difference(closed_loop, ONE_AT_A_TIME) is None


def test_use_picks_automata(desbridge, line, tmp_path):
    picks = ["--use", "feeder", "--use", "packer", "--use", "buffer"]
    assert desbridge("supervise", line, "-o", tmp_path / "out.json", *picks, "--json").json["states"] == 6
    mistyped = desbridge("supervise", line, "-o", tmp_path / "out.json", "--use", "feedr")
    assert (mistyped.code, "'feeder'" in mistyped.err) == (2, True)
    assert desbridge("supervise", line, "-o", tmp_path / "out.json", "--use", "buffer").code == 2


def test_plant_and_spec_give_roles(tmp_path):
    plant = save(tmp_path / "g.json", FEEDER, replace(PACKER, role="requirement"), uncontrollable="put done")
    spec = save(tmp_path / "e.json", replace(BUFFER, role="plant"), uncontrollable="put")
    system = read_system(plants=[plant], specs=[spec])
    assert [each.name for each in system.requirements] == ["buffer"]
    assert supervise(system).model.automata[0].size == 6


def test_a_tct_specification_disables_what_it_never_mentions(tmp_path):
    plant = save(tmp_path / "G.DES", automaton("G", "0 1 1, 1 2 0, 0 3 0"), uncontrollable="2")
    spec = save(tmp_path / "E.DES", automaton("E", "0 1 0, 0 2 0, 0 5 0"), uncontrollable="2")
    for table in tmp_path.glob("*.json"):
        table.unlink()
    system = read_system(plants=[plant], specs=[spec])
    assert "never mentions are taken as disabled: '3'" in system.notes[0]
    assert difference(supervise(system).model.automata[0], automaton("S", "0 1 1, 1 2 0")) is None
    free = supervise(read_system(plants=[plant], specs=[spec], absent="free")).model.automata[0]
    assert free.run(["3"]) is not None


def test_our_own_tct_files_keep_their_alphabet_until_tct_changes_them(tmp_path):
    plant = save(tmp_path / "G.DES", automaton("G", "0 a 0, 0 b 0, 0 c 0"))
    spec = save(tmp_path / "E.DES", automaton("E", "0 a 0, 0 b 0"))

    def allowed():
        closed_loop = supervise(read_system(plants=[plant], specs=[spec])).model.automata[0]
        return [event for _, event, _ in closed_loop.transitions()]

    assert allowed() == ["a", "b", "c"]
    spec.write_bytes(save(tmp_path / "EDITED.DES", automaton("E", "0 a 0")).read_bytes())
    assert allowed() == ["a"]


def test_a_converted_tct_specification_is_not_silently_read_another_way(tmp_path):
    plant = save(tmp_path / "g.json", automaton("G", "0 1 0, 0 3 0"))
    spec = save(tmp_path / "e.json", automaton("E", "0 1 0"))
    assert "taken as free: '3'; --absent disabled" in read_system(plants=[plant], specs=[spec]).notes[0]


def test_a_problem_stands_for_its_plant(desbridge, tmp_path):
    finished = desbridge("supervise", CAMPUS, "-o", tmp_path / "out.json", "--json")
    assert (finished.code, finished.json["states"]) == (0, 6)
    assert "without the secret" in finished.err


@pytest.mark.parametrize(("kind", "title"), [("pitct", "PiTCT"), ("des", "classic TCT")])
def test_a_des_result_is_of_the_kind_that_was_given(desbridge, tmp_path, kind, title):
    write_model(Model((Event("load"), Event("put")), (FEEDER,)), tmp_path / "G.DES", kind)
    assert desbridge("supervise", tmp_path / "G.DES", "-o", tmp_path / "SUP.DES").code == 0
    assert desbridge("info", tmp_path / "SUP.DES", "--json").json["file_format"] == title


def test_an_empty_file_is_no_obstacle(desbridge, line, tmp_path):
    (tmp_path / "out.json").touch()
    assert desbridge("supervise", line, "-o", tmp_path / "out.json").code == 0


def test_closed_ignores_blocking(desbridge, tmp_path):
    model = save(tmp_path / "g.json", automaton("G", "0 a 1, 0 b 2", forbidden=["2"]))
    command = ["supervise", model, "-o", tmp_path / "out.json", "--json"]
    assert desbridge(*command).json["transitions"] == 0
    assert desbridge(*command, "--closed").json["transitions"] == 1


@pytest.mark.parametrize(
    ("automata", "reason"),
    [
        (
            [automaton("G", "0 u 1, 1 u 2", forbidden=["2"])],
            "`u u`, which puts 'G' in its forbidden state '2'",
        ),
        (
            [automaton("G", "0 u 0"), automaton("E", "0 u 1", "requirement")],
            "`u u`, which breaks the requirement 'E'",
        ),
        ([automaton("G", "0 h 1", forbidden=["1"])], "cannot be disabled under normality"),
        ([automaton("G", "0 a 0", marked="")], "no marked state can be reached"),
        ([automaton("G", "0 u 1")], "`u`, after which no marked state"),
        ([automaton("G", "0 h 1, 0 a 2, 1 b 2, 1 a 3, 0 b 3", marked="2")], "cannot see h"),
        ([automaton("G", "0 a 1, 1 b 2, 1 u 3", marked="2")], "`a` can go on with `u`"),
    ],
)
def test_no_supervisor_exits_1_and_says_why(desbridge, tmp_path, automata, reason):
    model = save(tmp_path / "g.json", *automata, uncontrollable="u", unobservable="h")
    finished = desbridge("supervise", model, "-o", tmp_path / "out.json")
    assert finished.code == 1
    assert reason in finished.out + finished.err
    assert not (tmp_path / "out.json").exists()


def test_unobservable_hides_events(desbridge, line, tmp_path):
    command = ["supervise", line, "-o", tmp_path / "out.json", "--unobservable"]
    assert desbridge(*command, "put,load").code == 1
    assert desbridge(*command, "lode").code == 2


def test_a_users_file_is_replaced_only_by_force(desbridge, line):
    before = line.read_bytes()
    assert desbridge("supervise", line, "-o", line).code == 2
    assert line.read_bytes() == before
    assert desbridge("supervise", line, "-o", line, "--force").code == 0


def test_nondeterminism_is_refused_by_name(desbridge, tmp_path):
    model = save(tmp_path / "g.json", FEEDER, automaton("coin", "0 a 0, 0 a 1"))
    finished = desbridge("supervise", model, "-o", tmp_path / "out.json")
    assert (finished.code, "'coin' is nondeterministic" in finished.err) == (2, True)


def stored_supervisors():
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "supremica" / "SUPERVISORS.tsv").open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


@needs_corpus
@pytest.mark.parametrize("row", stored_supervisors(), ids=lambda row: row["supervisor"][:30])
def test_supervisors_that_supremica_stored(row):
    path = CORPUS / "supremica" / row["file"]
    system = read_system([path], use=row["computed_from"].split(" ; "))
    stored = read_model(path).automaton(row["supervisor"])
    for engine in REAL_ENGINES:
        assert difference(supervise(system, EngineSettings(engine)).model.automata[0], stored) is None


@needs_corpus
@pytest.mark.parametrize(
    ("folder", "names"),
    [
        ("Transfer_Line_-_OK", "G K S"),
        ("MACHINE", "PLANT SPEC SUP"),
        ("EX_TRANSFERLINE", "PLANT SPEC SUP"),
        ("PN2IC", "SYNCPLANT_S1 SYNCALL_S1 SUPCON_S1"),
    ],
)
def test_results_that_tct_saved(folder, names):
    files = {
        path.name.upper(): path for path in (CORPUS / "tct").rglob("*") if path.parent.name.endswith(folder)
    }
    plant, spec, stored = (files[f"{name}.DES"] for name in names.split())
    system = read_system(plants=[plant], specs=[spec])
    for engine in REAL_ENGINES:
        found = supervise(system, EngineSettings(engine)).model.automata[0]
        assert difference(found, read_model(stored).automata[0]) is None


@needs_corpus
@pytest.mark.parametrize("engine", REAL_ENGINES)
def test_the_mdesops_case_of_partial_observation(engine):
    (plant,), (spec,) = (CORPUS.rglob(f"cn_test1_{name}.fsm") for name in "gh")
    found = supervise(read_system(plants=[plant], specs=[spec]), EngineSettings(engine)).model.automata[0]
    assert (found.size, found.transition_count) == (4, 4)
