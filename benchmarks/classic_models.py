"""The field's standard families of models, in any size."""

from bridge.automata import Automaton, Event, Model, Role


def _automaton(name: str, role: Role, *transitions: tuple[int, str, int]) -> Automaton:
    """State 0 is initial, and the only marked one."""
    triples = [(str(source), event, str(target)) for source, event, target in transitions]
    return Automaton.from_names(name, triples, "0", ["0"], role=role)


def _cycles(name: str, role: Role, *cycles: tuple[str, str]) -> Automaton:
    """Each pair of events leads to a state of its own, and back."""
    legs = [((0, out, state), (state, back, 0)) for state, (out, back) in enumerate(cycles, 1)]
    return _automaton(name, role, *(leg for pair in legs for leg in pair))


def _model(name: str, automata: list[Automaton]) -> Model:
    """As in TCT, an event whose name ends in an odd digit is controllable."""
    events = sorted({event for automaton in automata for event in automaton.alphabet})
    automata.sort(key=lambda automaton: automaton.role)
    return Model(tuple(Event(event, int(event[-1]) % 2 == 1) for event in events), tuple(automata), name)


def cluster(size: int) -> Model:
    """The linear cluster tool: a row of robots, each with a chamber, and a buffer between each two."""
    automata = []
    for unit in range(1, size + 1):
        own, following = ([f"e{each}_{number}" for number in range(9)] for each in (unit, unit + 1))
        moves = [(1, 2), (3, 4), (5, 6)] if unit < size else [(1, 2), (5, 4)]
        automata += [
            _cycles(f"R{unit}", "plant", *((own[pick], own[drop]) for pick, drop in moves)),
            _cycles(f"C{unit}", "plant", (own[7], own[8])),
            _cycles(f"E{unit}", "requirement", (own[2], own[7]), (own[8], own[5])),
        ]
        if unit < size:
            automata.append(
                _cycles(f"B{unit}", "requirement", (own[6], following[1]), (following[4], own[3]))
            )
    return _model(f"cluster_{size}", automata)


def transfer(size: int) -> Model:
    """The transfer line: in each cell a machine, a test unit that may send a part back, and two buffers."""
    automata, arrival = [_cycles("M0", "plant", ("e1_1", "e1_2"))], "e1_2"
    for cell in range(1, size + 1):
        start, finish, test, accept, reject = (f"e{cell}_{number}" for number in (3, 4, 5, 6, 8))
        filling = [(parts, event, parts + 1) for parts in range(3) for event in (arrival, reject)]
        automata += [
            _cycles(f"M{cell}", "plant", (start, finish)),
            _automaton(f"TU{cell}", "plant", (0, test, 1), (1, accept, 0), (1, reject, 0)),
            _automaton(f"A{cell}", "requirement", *filling, *((n + 1, start, n) for n in range(3))),
            _cycles(f"B{cell}", "requirement", (finish, test)),
        ]
        arrival = accept
    return _model(f"transfer_{size}", automata)


def philosophers(size: int) -> Model:
    """The dining philosophers, who each take the left fork first."""
    automata = []
    for seat in range(size):
        left, right, done = (f"p{seat}_{number}" for number in (1, 3, 2))
        neighbour = f"p{(seat - 1) % size}"
        automata += [
            _automaton(f"P{seat}", "plant", (0, left, 1), (1, right, 2), (2, done, 0)),
            _cycles(f"F{seat}", "requirement", (left, done), (f"{neighbour}_3", f"{neighbour}_2")),
        ]
    return _model(f"philosophers_{size}", automata)
