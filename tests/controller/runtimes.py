"""The generated code of each language, behind one stateless interface. None stands for a refusal."""

import ctypes
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from bridge.output.controller import controller_text

STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
# A built checkout of MatIEC, the Structured Text compiler of Beremiz and OpenPLC. No registry has it.
MATIEC = Path(os.environ.get("DESBRIDGE_MATIEC") or "no matiec").absolute()

needs_gcc = pytest.mark.skipif(not shutil.which("gcc") and os.environ.get("CI") != "true", reason="needs gcc")
needs_matiec = pytest.mark.skipif(not MATIEC.is_dir(), reason="DESBRIDGE_MATIEC names no build of MatIEC")


def run(folder, *command):
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


class Python:
    def __init__(self, controller, folder=None):
        self.module = {}
        exec(compile(controller_text(controller, "python"), "controller.py", "exec"), self.module)

    def _part(self, name, state):
        part = self.module[name]()
        part.state = state
        return part

    def _call(self, name, state, method, argument):
        part = self._part(name, state)
        try:
            answer = getattr(part, method)(argument)
        except ValueError:
            assert part.state == state
            return None
        return part.state if answer is None else (answer, part.state)

    def off(self, state):
        return self._part("Mask", state).off

    def mask(self, state, event):
        return self._call("Mask", state, "observe", event)

    def edit(self, state, event):
        return self._call("Edit", state, "observe", event)

    def commands(self, state):
        return self._part("Supervisor", state).commands

    def send(self, state, command):
        return self._call("Supervisor", state, "send", command)

    def report(self, state, event):
        return self._call("Supervisor", state, "observe", event)


class C:
    def __init__(self, controller, folder):
        self.library = ctypes.CDLL(str(self._build(controller, folder)))
        self._events, self._sensors = sorted(controller.plant.alphabet), sorted(controller.problem.sensors)
        self._out = (ctypes.c_int * 4096)()
        self._commands = [
            frozenset(e for at, e in enumerate(self._events) if self.library.des_command_enables(number, at))
            for number in range(len(controller.supervisor.all_commands))
        ]

    def _build(self, controller, folder):
        (folder / "controller.c").write_text(controller_text(controller, "c"), "utf-8")
        run(folder, "gcc", *STRICT, "-shared", "-fPIC", "-o", "controller.so", "controller.c")
        return folder / "controller.so"

    def _call(self, function, state, *arguments):
        part = ctypes.c_uint32(state)
        answer = getattr(self.library, f"des_{function}")(ctypes.byref(part), *arguments)
        assert answer >= 0 or part.value == state
        return answer, part.value if answer >= 0 else None

    def off(self, state):
        return {name for at, name in enumerate(self._sensors) if self._call("mask_is_off", state, at)[0]}

    def mask(self, state, event):
        return self._call("mask_observe", state, self._events.index(event))[1]

    def edit(self, state, event):
        count, after = self._call("edit_observe", state, self._events.index(event), self._out)
        return None if after is None else (tuple(self._events[at] for at in self._out[:count]), after)

    def commands(self, state):
        count, _ = self._call("supervisor_commands", state, self._out)
        return tuple(self._commands[at] for at in self._out[:count])

    def send(self, state, command):
        return self._call("supervisor_send", state, self._commands.index(command))[1]

    def report(self, state, event):
        return self._call("supervisor_observe", state, self._events.index(event))[1]


# The C interface over MatIEC's blocks, which count events and commands from 1.
_GLUE = """
#include "POUS.h"
#include "POUS.c"
TIME __CURRENT_TIME;
#define CALL(T, input, given) static T b; T##_init__(&b, 0); b.STATE.value = *state; b.input.value = given; \\
    T##_body__(&b); *state = b.STATE.value; if (b.REFUSED.value) return -1
#define LIST(array) for (int at = 0; at < b.COUNT.value; at++) out[at] = b.array.value.table[at] - 1; \\
    return b.COUNT.value
int des_mask_is_off(int *state, int at) { CALL(DES_MASK, OBSERVED, 0); return (int[]){SENSORS 0}[at]; }
int des_mask_observe(int *state, int event) { CALL(DES_MASK, OBSERVED, event + 1); return 0; }
int des_edit_observe(int *state, int event, int *out) { CALL(DES_EDIT, OBSERVED, event + 1); LIST(REPORTS); }
"""
_SUPERVISOR_GLUE = """
int des_supervisor_commands(int *state, int *out) { CALL(DES_SUPERVISOR, SENT, 0); LIST(COMMANDS); }
int des_supervisor_send(int *state, int command) { CALL(DES_SUPERVISOR, SENT, command + 1); return 0; }
int des_supervisor_observe(int *state, int event) { CALL(DES_SUPERVISOR, REPORT, event + 1); return 0; }
int des_command_enables(int command, int event) { return DES_ENABLES(1, 0, command + 1, event + 1); }
"""


class StructuredText(C):
    def _supervisor_glue(self, controller, text):
        return _SUPERVISOR_GLUE

    def _build(self, controller, folder):
        text = controller_text(controller, "st")
        (folder / "controller.st").write_text(text, "utf-8")
        run(folder, MATIEC / "iec2c", "-I", MATIEC / "lib", "controller.st")
        sensors = "".join(f"b.{name.upper()}.value, " for name in re.findall(r"(off_\w+) : BOOL", text))
        (folder / "glue.c").write_text(
            _GLUE.replace("SENSORS", sensors) + self._supervisor_glue(controller, text), "ascii"
        )
        run(folder, "gcc", "-w", "-shared", "-fPIC", "-I", MATIEC / "lib" / "C", "-o", "st.so", "glue.c")
        return folder / "st.so"


RUNTIMES = [Python, pytest.param(C, marks=needs_gcc), pytest.param(StructuredText, marks=needs_matiec)]
