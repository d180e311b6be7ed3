"""The generated code itself: run, compiled and parsed."""

import ast
import ctypes
import re
import sys
from itertools import product

import blark
import pytest

from bridge.common.errors import InputError
from bridge.output.controller import controller_text
from bridge.output.controller.code import PARTS
from tests.controller.cases import AWKWARD, CASES, case
from tests.controller.lockstep import Lockstep
from tests.controller.runtimes import RUNTIMES, STRICT, C, Python, needs_gcc, run
from tests.paths import EXAMPLES, ROOT


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("name", CASES)
def test_the_code_follows_every_transition_and_refuses_what_its_tables_lack(name, runtime, tmp_path):
    problem, _, controller = case(name)
    code = runtime(controller, tmp_path)
    assert Lockstep(controller, code).take_every_transition() > 1
    for part, step in (("mask", code.mask), ("edit", code.edit), ("supervisor", code.report)):
        for (state, row), event in product(
            enumerate(getattr(controller, part).after), problem.plant.alphabet
        ):
            assert (step(state, event) is not None) == (event in row)
    for state, command in product(
        range(2 * controller.sizes["supervisor"]), controller.supervisor.all_commands
    ):
        assert (code.send(state, command) is not None) == (command in code.commands(state))


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_code_follows_a_long_random_run_of_a_large_plant(runtime, tmp_path):
    controller = case("warehouse")[2]
    assert Lockstep(controller, runtime(controller, tmp_path)).wander(20_000) > controller.problem.plant.size


@pytest.mark.parametrize(("name", "lie"), [("warehouse", "picker_back_to_spares"), ("factory", None)])
def test_the_tutorials_script_drives_a_plant(name, lie, tmp_path):
    problem, _, controller = case(name)
    (tmp_path / "controller.py").write_text(controller_text(controller, "python"), "utf-8")
    script = [sys.executable, EXAMPLES / "run_controller.py", problem.path, tmp_path / "controller.py"]
    lines = [line.replace(",", "").split() for line in run(ROOT, *script).splitlines()]
    assert len(lines) > 100 and {line[0] for line in lines} <= problem.observable
    if lie:
        assert {line[3] for line in lines if line[0] == "picker_back_to_cage"} == {lie}
        for requirement in problem.requirements:
            assert requirement.run(line[0] for line in lines if line[0] in requirement.label_of) is not None
    else:
        assert not {line[0] for line in lines} & problem.sensors["workshop"]


def test_python_as_a_user_calls_it():
    module = Python(case("campus")[2]).module
    mask, edit, supervisor = (module[name]() for name in ("Mask", "Edit", "Supervisor"))
    assert mask.off == frozenset({"s5"}) and edit.observe("a") == ("a",) and edit.observe("c") == ("b",)
    assert supervisor.commands == (frozenset("a"),)
    supervisor.send({"a"})
    restored = module["Supervisor"]()
    restored.state = supervisor.state
    assert restored.commands == ()
    restored.observe("a")
    assert restored.commands[0] >= {"b", "c"}
    for wrong in (
        lambda: mask.observe("e"),
        lambda: edit.observe("nothing of the plant's"),
        lambda: edit.observe(["a"]),
        lambda: supervisor.send({"a"}),
        lambda: restored.send(frozenset()),
        lambda: setattr(mask, "state", -1),
        lambda: setattr(edit, "state", 1),
    ):
        before = [part.state for part in (mask, edit, supervisor, restored)]
        with pytest.raises(ValueError, match="state"):
            wrong()
        assert [part.state for part in (mask, edit, supervisor, restored)] == before


def test_names_change_nothing_in_python_but_its_constants():
    def calls(name):
        tree = ast.parse(controller_text(case(name)[2], "python"))
        assert not any(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.walk(tree))
        return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}

    assert calls("awkward") == calls("campus")
    assert Python(case("awkward")[2]).module["PROBLEM"] == " ".join(AWKWARD)


@needs_gcc
def test_c_keeps_names_as_text_checks_its_arguments_and_calls_no_library(tmp_path):
    library = C(case("awkward")[2], tmp_path).library
    for state, event in ((2**32 - 1, 0), (0, -1), (0, len(AWKWARD))):
        for function in (
            "mask_observe",
            "mask_is_off",
            "edit_observe",
            "supervisor_observe",
            "supervisor_send",
        ):
            assert (
                getattr(library, f"des_{function}")(ctypes.byref(ctypes.c_uint32(state)), event, None) == -1
            )
    run(tmp_path, "gcc", *STRICT, "-O2", "-fno-stack-protector", "-c", "controller.c")
    assert run(tmp_path, "nm", "--undefined-only", "controller.o") == ""
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#define DES_DECLARATIONS_ONLY\n#include "controller.c"\n'
        "int main(void) { des_mask mask = {0}; int event;\n"
        '  for (event = 0; event < DES_EVENT_COUNT; event++) printf("%s|", des_event_name(event));\n'
        '  printf("%s", des_event_name(DES_EV_GO)); return !des_mask_is_off(&mask, DES_SN_x); }\n'
    )
    run(tmp_path, "gcc", *STRICT, "main.c", "controller.o")
    assert run(tmp_path, "./a.out").split("|") == [*sorted(AWKWARD), "GO"]


@needs_gcc
def test_parts_and_controllers_written_apart_go_into_one_program(tmp_path):
    files = {f"{part}.c": controller_text(case("campus")[2], "c", parts=[part]) for part in PARTS}
    files["other.c"] = controller_text(case("tanker")[2], "c", prefix="Ship")
    files["all.c"] = "".join(f'#include "{name}"\n' for name in files)
    for name, text in files.items():
        (tmp_path / name).write_text(text, "ascii")
    run(tmp_path, "gcc", *STRICT, "-c", *files)
    symbols = run(tmp_path, "nm", "--extern-only", "edit.o").split()[2::3]
    assert symbols == ["des_edit_observe"]


@pytest.mark.parametrize("name", ["awkward", "powerless"])
def test_blark_parses_the_structured_text(name):
    text = controller_text(case(name)[2], "st")
    parsed = blark.parse_source_code(text)
    assert parsed.exception is None
    events, *units = parsed.transform().items
    assert [str(unit.name) for unit in units] == ["DES_Mask", "DES_Edit", "DES_Enables", "DES_Supervisor"]
    symbols = [str(each.name).lower() for each in events.declaration.init.spec.values]
    assert len(set(symbols)) == len(case(name)[0].plant.alphabet) + 1
    assert all(re.fullmatch(r"[a-z]+(_[a-z0-9]+)+", symbol) for symbol in symbols)


@pytest.mark.parametrize(
    "request_",
    [{"language": "rust"}, {"parts": ["intruder"]}, {"parts": []}, {"prefix": "a b"}, {"prefix": ""}],
)
def test_a_bad_request_is_an_input_error(request_):
    with pytest.raises(InputError):
        controller_text(case("campus")[2], **{"language": "c"} | request_)
