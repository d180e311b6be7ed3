"""Real Waters for tests. They skip unless DESBRIDGE_WATERS names the folder of its jars."""

import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from bridge.automata import Automaton, Event, Model, difference, product

_ROLES = {"PLANT": "plant", "SPEC": "requirement", "PROPERTY": "requirement", "SUPERVISOR": "supervisor"}
_JAVA_OPTIONS = (
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Dcom.sun.xml.bind.v2.bytecode.ClassTailor.noOptimize=true",
)


class WatersRefusalError(Exception):
    """The file breaks Waters' schema, or its compiler rejects the module."""


class Waters:
    """One Java process that compiles any number of modules."""

    def __init__(self, jars):
        command = ["java", *_JAVA_OPTIONS, "-cp", jars / "*", Path(__file__).with_name("Compiler.java")]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )

    def close(self):
        self._process.communicate()

    def compile(self, path):
        """The module as Waters' plain automata. An event with guards may be split, as `e.{x==1}` is."""
        print(Path(path).absolute(), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        if isinstance(answer, str):
            raise WatersRefusalError(answer)
        events = [
            Event(name, kind == "CONTROLLABLE", observable)
            for name, kind, observable in answer[0]
            if kind != "PROPOSITION"
        ]
        names = {event.name for event in events}
        return Model(tuple(events), tuple(_automaton(names, *each) for each in answer[1]))

    def behaviour(self, path, roles=("plant", "requirement", "supervisor")):
        """The product of the automata with these roles, over the events that the module declares."""
        whole = product([each for each in self.compile(path).automata if each.role in roles])
        declared = [declared_name(event) for event in whole.alphabet]
        alphabet = list(dict.fromkeys(declared))
        label_of = [alphabet.index(event) for event in declared]
        return Automaton.from_numbers(
            "Waters",
            alphabet,
            whole.size,
            whole.sources,
            [label_of[label] for label in whole.labels.tolist()],
            whole.targets,
            initial=whole.initial_states,
            marked=whole.marked,
            forbidden=whole.forbidden,
        )

    def difference(self, path, automata):
        """A word that the module and these automata allow, mark or forbid differently; None if none does."""
        theirs, ours = self.behaviour(path), product(list(automata))
        forbidding = (replace(each, marked=each.forbidden) for each in (theirs, ours))
        return difference(theirs, ours) or difference(*forbidding)


def declared_name(event):
    return event.partition(".{")[0]


def _automaton(events, name, kind, alphabet, states, transitions):
    def having(proposition):
        return [state for state, _, propositions in states if proposition in propositions]

    names = [state for state, _, _ in states]
    return Automaton.from_names(
        name,
        transitions,
        [state for state, is_initial, _ in states if is_initial],
        having(":accepting") if ":accepting" in alphabet else names,
        states=names,
        alphabet=[event for event in alphabet if event in events],
        forbidden=having(":forbidden"),
        role=_ROLES[kind],
    )


@pytest.fixture(scope="session")
def waters_home():
    """The folder of Waters' jars, to give as `--supremica-home`."""
    if not (folder := os.environ.get("DESBRIDGE_WATERS")):
        pytest.skip("DESBRIDGE_WATERS is not set")
    home = Path(folder).absolute()
    return home / "jar" if (home / "jar").is_dir() else home


@pytest.fixture(scope="session")
def waters(waters_home):
    compiler = Waters(waters_home)
    yield compiler
    compiler.close()
