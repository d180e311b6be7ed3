"""Models and small files that the format tests share."""

from importlib.util import find_spec

from hypothesis import strategies as st

from bridge.automata import Automaton, Event, Model
from exporters import FORMATS, write_model
from importers import read_models
from importers.detect import is_table

TWO_WAY = [name for name, format in FORMATS.items() if find_spec(f"importers.{format.module}")]

AWKWARD = [
    *("", " ", " a", "a b", "a_b", "a_b_2", "a.b", "a,b", "A", "a", "é", "e", "状态", "😀", "\x00", "\ud800"),
    *("0", "1", "2", "007", "11", "1000", "99999", "-1", "0x3", "1.5", "true", "inf", "٣"),
    *('"', "'", "<a>", "&amp;", "]]>", "a#1", "%", "+C+", "(", ")", "=", "[x]", ";", "\\", "../up", "{{x}}"),
    *("a\tb", "a\nb", "a\r", "\xa0", "\u2028", "marker", "EVENTS", "states=", "Transitions", "CON", "*"),
    *(":accepting", ":forbidden", "# states: 3", "[automaton]", "x" * 300),
]
names = st.sampled_from(AWKWARD) | st.text(max_size=4)


def subsets(items):
    return st.lists(st.sampled_from(items), unique=True) if items else st.just([])


@st.composite
def models(draw, most_automata=3):
    events = [
        Event(name, draw(st.booleans()), draw(st.booleans()))
        for name in draw(st.lists(names, unique=True, max_size=6))
    ]
    automata = []
    for name in draw(st.lists(names, unique=True, min_size=1, max_size=most_automata)):
        states = draw(st.lists(names, unique=True, max_size=5))
        alphabet = draw(subsets([event.name for event in events]))
        triples = []
        if states and alphabet:
            triples = draw(st.lists(st.tuples(*map(st.sampled_from, (states, alphabet, states))), max_size=9))
        initial, marked, forbidden = (draw(subsets(states)) for _ in range(3))
        role = draw(st.sampled_from(["plant", "requirement", "supervisor"]))
        automata.append(
            Automaton.from_names(
                name,
                triples,
                initial,
                marked,
                states=states,
                alphabet=alphabet,
                forbidden=forbidden,
                role=role,
            )
        )
    return Model(tuple(events), tuple(automata), draw(names))


def content(automaton):
    """All that an automaton says, whatever the order."""
    return {
        "name": automaton.name,
        "role": automaton.role,
        "alphabet": set(automaton.alphabet),
        "states": set(automaton.states),
        "initial": {automaton.states[state] for state in automaton.initial_states},
        "marked": set(automaton.names_of(automaton.marked)),
        "forbidden": set(automaton.names_of(automaton.forbidden)),
        "transitions": set(automaton.transitions()),
    }


def everything(model):
    return set(model.events), [content(automaton) for automaton in model.automata]


def write(model, folder, format, stem="M"):
    """The model files that writing gives."""
    files = write_model(model, folder / (stem + FORMATS[format].suffixes[0]), format).files
    return [file for file in files if not is_table(file)]


def round_trip(model, folder, format):
    return read_models(write(model, folder, format))


def single(transitions, initial, marked, events, name="M", **more):
    alphabet = [event.name for event in events]
    automaton = Automaton.from_names(name, transitions, initial, marked, alphabet=alphabet, **more)
    return Model(tuple(events), (automaton,), name)


def machine():
    return single(
        [("idle", "start", "busy"), ("busy", "done", "idle"), ("busy", "break down", "kaputt é")],
        "idle",
        ["idle"],
        [Event("start"), Event("done", False), Event("break down", False, False), Event("repair")],
        "machine",
    )


# The same automaton, 0 -11-> 1 -10-> 0 and 1 -12-> 2 with 0 marked, as each tool's users have it.
LAB_TRANSITIONS = {("0", "11", "1"), ("1", "10", "0"), ("1", "12", "2")}
LAB_FILES = {
    "M.ADS": """\
# Saved by hand, für das Labor
M

State size (State set will be (0,1....,size-1)):
3

Marker states:
0

Vocal states:

Transitions:
0  11  1
1  10  0   # back
1  12  2
""",
    "M.PDS": """\
lab\\M    # states: 3    state set: 0 ... 2    initial state: 0

marker states:

      0

vocal states: none

# transitions: 3

transitions:

[    0, 11,    1]  [    1, 10,    0]  [    1, 12,    2]
""",
    "M.cfg": """\
# für das Labor
[automaton]
states = 0, 1, 2
alphabet = 10, 11, 12
controllable = 11
observable = 10, 11, 12
marker-states = 0
transitions = (0, 1, 11),
  (1, 0, 10), (1, 2, 12)
initial-state = 0
""",
    "M.fsm": "3\n\n0\t1\t1\n11\t1\tc\to\n\n1\t0\t2\n10\t0\tuc\to\n12\t2\tuc\to\n\n2\t0\t0\n",
    "M.gen": """\
<Generator>
% für das Labor
"M"
<Alphabet> "10" "11" +C+ "12" </Alphabet>
<States> "0" "1" "2" </States>
<TransRel>
"0" "11" "1"
2 "10" 1
"1" "12" "2"
</TransRel>
<InitStates> "0" </InitStates>
<MarkedStates> 1 </MarkedStates>
</Generator>
""",
    "xml.gen": """\
<?xml version="1.0" standalone="no"?>
<!DOCTYPE Generator SYSTEM "generator.dtd">
<Generator name="M" ftype="System">
<!-- für das Labor -->
<Alphabet><Event name="10"/><Event name="11"><Controllable/></Event><Event name="12"/></Alphabet>
<StateSet>
<State id="5" name="0"><Initial/><Marked/></State>
<Consecutive from="1" to="2"/>
</StateSet>
<TransitionRelation>
<Transition x1="5" event="11" x2="1"/>
<Transition x1="1" event="10" x2="5"/>
<Transition x1="1" event="12" x2="2"/>
</TransitionRelation>
</Generator>
""",
    "M.json": """\
{"format": 1, "name": "für das Labor",
 "events": [{"name": "10", "controllable": false, "observable": true}, {"name": "11"},
            {"name": "12", "controllable": false}],
 "automata": [{"name": "M", "role": "plant", "alphabet": ["10", "11", "12"], "states": ["0", "1", "2"],
               "initial": "0", "marked": ["0"],
               "transitions": [["0", "11", "1"], ["1", "10", "0"], ["1", "12", "2"]]}]}
""",
}


def lab_model():
    events = [Event("10", False), Event("11"), Event("12", False)]
    return single(sorted(LAB_TRANSITIONS), "0", ["0"], events)


def saved(folder, name, text):
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path
