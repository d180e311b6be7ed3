import pytest

from bridge.output.archive import write_run
from bridge.output.controller import controller_text
from tests.campus_by_hand import HONEST, result_of
from tests.controller.cases import NEEDS_BOTH, case, signalling


@pytest.fixture
def folder(tmp_path):
    write_run(result_of(), tmp_path / "run")
    return tmp_path / "run"


@pytest.mark.parametrize(
    ("language", "suffix"), [("table", "txt"), ("python", "py"), ("c", "h"), ("st", "ST")]
)
def test_the_language_is_named_or_follows_the_suffix(desbridge, folder, language, suffix):
    expected = controller_text(case("campus")[2], language)
    assert desbridge("controller", folder, "--to", language).out == expected
    assert desbridge("controller", folder, "--to", language, "--json").json["text"] == expected
    told = desbridge("controller", folder, "-o", folder / "new" / f"out.{suffix}", "--json").json
    assert (told["language"], told["kept_transitions"], told["lost_transitions"]) == (language, 5, [])
    assert (folder / "new" / f"out.{suffix}").read_text("utf-8") == expected


def test_one_part_alone_holds_nothing_of_the_others(desbridge, folder):
    module = {}
    exec(desbridge("controller", folder, "--to", "python", "--part", "supervisor").out, module)
    assert {"Mask", "Edit", "Supervisor"} & module.keys() == {"Supervisor"}


def test_a_file_is_replaced_only_with_force(desbridge, folder):
    path = folder / "mine.py"
    path.write_text("mine")
    assert desbridge("controller", folder, "-o", path).code == 2 and path.read_text() == "mine"
    assert desbridge("controller", folder, "-o", path, "--force").code == 0
    assert desbridge("controller", folder, "-o", path).code == 0 and path.read_text() != "mine"


@pytest.mark.parametrize("flags", [["-o", "out.rs"], ["--to", "rust"], ["--to", "c", "-o", "run", "--force"]])
def test_bad_usage_exits_2_and_writes_nothing(desbridge, folder, flags, monkeypatch):
    monkeypatch.chdir(folder.parent)
    assert desbridge("controller", folder, *flags).code == 2
    assert list(folder.parent.iterdir()) == [folder]


def stored(tmp_path, problem, solution):
    write_run(result_of(solution, problem), tmp_path / "run")
    return tmp_path / "run"


def test_lost_transitions_are_named(desbridge, tmp_path):
    folder = stored(tmp_path, *signalling("0 ask 1", "1 x 0", "1 y 0", marked=["0"]))
    finished = desbridge("controller", folder, "--json")
    assert (finished.code, finished.json["lost_transitions"]) == (0, [["1", "y", "0"]])
    assert "1 -y-> 0" in finished.err


@pytest.mark.parametrize(
    ("problem", "solution", "code"),
    [
        (*signalling(*NEEDS_BOTH, marked=["4"]), 1),
        (case("campus")[0], HONEST, 1),
        (case("campus")[0], None, 2),
    ],
)
def test_without_a_controller_nothing_is_written(desbridge, tmp_path, problem, solution, code):
    assert desbridge("controller", stored(tmp_path, problem, solution), "-o", tmp_path / "c.py").code == code
    assert not (tmp_path / "c.py").exists()
