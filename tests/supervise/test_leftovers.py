"""Where the results go, and the files that an earlier run left there."""

from dataclasses import replace

import pytest

from tests.supervise.test_supervise import BUFFER, FEEDER, PACKER, TURNS, save


@pytest.fixture
def run(desbridge, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "line.json", FEEDER, PACKER, BUFFER, TURNS, uncontrollable="put done")
    save(
        tmp_path / "renamed.json",
        FEEDER,
        PACKER,
        BUFFER,
        replace(TURNS, name="other"),
        uncontrollable="put done",
    )
    return lambda line: desbridge("supervise", *line.split())


@pytest.mark.parametrize(
    ("options", "file"),
    [
        ("--modular -o sups/ --to des", "SUP_BUFFER.DES"),
        ("--modular -o sups --to gen", "sup_buffer.gen"),
        ("-o sups/ --to json", "supervisor.json"),
        ("--guards -o sups/ --to wmod", "supervisor.wmod"),
    ],
)
def test_a_folder_is_made_for_the_results(run, tmp_path, options, file):
    finished = run(f"line.json {options}")
    assert (finished.code, "earlier run" in finished.err) == (0, False)
    assert (tmp_path / "sups" / file).is_file()
    assert sorted(each.name for each in tmp_path.iterdir()) == ["line.json", "renamed.json", "sups"]


def test_a_folder_needs_a_format(run, tmp_path):
    finished = run("line.json -o sups/")
    assert (finished.code, "--to" in finished.err, (tmp_path / "sups").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("first", "second", "stale"),
    [
        ("--modular -o S.gen", "--modular -o S.gen", "S_sup_turns.gen is"),
        ("--modular -o S.DES", "--modular -o S.DES", "S_SUP_TURNS.DES is"),
        ("--modular -o d/ --to gen", "--modular -o d/ --to gen", "sup_turns.gen is"),
        ("--modular -o S.gen", "-o S.gen", "S_sup_buffer.gen and S_sup_turns.gen are"),
        ("-o S.gen", "--modular -o S.gen", "S.gen is"),
    ],
)
def test_files_of_an_earlier_run_are_named(run, first, second, stale):
    assert "earlier run" not in run(f"line.json {first}").err
    finished = run(f"renamed.json {second} --force")
    assert (finished.code, f"{stale} from an earlier run" in finished.err) == (0, True)
