"""Which variables and automata must be flattened together, so that roles and event names survive.

Plant actors that share a variable form one cluster. A requirement or supervisor forms its own, and follows
a private copy of whatever it depends on; the copy stays in step as long as the events determine it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from bridge.automata import Role
from importers.wmod.actors import Actor, split_actors, whole_actor
from importers.wmod.graph import Component
from importers.wmod.limits import Allowance
from importers.wmod.slots import Slot


@dataclass(frozen=True)
class Cluster:
    """One flattened automaton to be.

    `shown` are the slots that name its states, and `marking` those that mark them. `copied` slots are in
    another automaton too. `guests` are requirements and supervisors that a plant depends on: it follows
    them but is not held back by them. It takes the place of the components in `replaces`.
    """

    name: str
    role: Role
    slots: list[Slot]
    actors: list[Actor]
    guests: list[Actor]
    shown: list[Slot]
    marking: list[Slot]
    copied: frozenset[str]
    replaces: frozenset[str]


def clusters(
    components: Sequence[Component], slots: Mapping[str, Slot], meter: Allowance, *, split: bool
) -> list[Cluster]:
    """With `split`, a plant's location is left out wherever its conditions do not depend on it."""
    planner = _Planner(components, slots, meter, split)
    plants = planner.plant_clusters()
    in_plant = frozenset(slot.name for cluster in plants for slot in cluster.slots)
    return plants + planner.other_clusters(in_plant)


class _Planner:
    def __init__(
        self, components: Sequence[Component], slots: Mapping[str, Slot], meter: Allowance, split: bool
    ) -> None:
        self.slots, self.meter = slots, meter
        self.order = {name: place for place, name in enumerate(slots)}
        self.components = {component.automaton.name: component for component in components}
        conditions = [each for one in components for edge in one.guarded_edges for each in edge.conditions]
        tested = frozenset().union(*(condition.names for condition in conditions))
        self.actors: list[Actor] = []
        for name, component in self.components.items():
            if component.guarded_edges or name in tested:
                is_split = split and component.automaton.role == "plant"
                self.actors += (
                    split_actors(component, name in tested) if is_split else [whole_actor(component)]
                )
        self.rank = {actor: place for place, actor in enumerate(self.actors)}
        self.writers: dict[str, list[Actor]] = defaultdict(list)
        self.plant_users: dict[str, list[Actor]] = defaultdict(list)
        for actor in self.actors:
            for name in actor.writes:
                self.writers[name].append(actor)
            for name in actor.uses if actor.role == "plant" else ():
                self.plant_users[name].append(actor)
            if not actor.uses:
                # All that is left of a constant condition is arithmetic that fails, and this says how.
                for event in actor.moves:
                    for condition in actor.conditions(event):
                        condition.holds({}, {})

    def closure(self, start: str, *links: Mapping[str, list[Actor]]) -> tuple[list[str], list[Actor]]:
        """The slots and actors reached from a slot through its linked actors and the slots that they use."""
        names, pending = {start}, [start]
        actors: set[Actor] = set()
        while pending:
            name = pending.pop()
            for actor in (each for link in links for each in link.get(name, ())):
                if actor not in actors:
                    actors.add(actor)
                    pending += actor.uses - names
                    names |= actor.uses
        self.meter.spend(len(names) + len(actors), self.slots[start].origin, repr(start))
        return sorted(names, key=self.order.__getitem__), self.ranked(actors)

    def ranked(self, actors: Iterable[Actor]) -> list[Actor]:
        return sorted(set(actors), key=self.rank.__getitem__)

    def plant_clusters(self) -> list[Cluster]:
        groups: dict[str, tuple[set[str], set[Actor]]] = {}
        for start in self.slots:
            is_idle_variable = start not in self.components and not self.writers.get(start)
            if start not in groups and (self.plant_users.get(start) or is_idle_variable):
                found_names, found_actors = self.closure(start, self.writers, self.plant_users)
                names, actors = set(found_names), set(found_actors)
                # A guest may read what an earlier group holds, and then the two are one.
                for other_names, other_actors in [groups[name] for name in found_names if name in groups]:
                    names |= other_names
                    actors |= other_actors
                groups.update(dict.fromkeys(names, (names, actors)))
        distinct = {id(groups[name][0]): groups[name] for name in self.slots if name in groups}
        return [self._plant_cluster(names, self.ranked(actors)) for names, actors in distinct.values()]

    def _plant_cluster(self, names: set[str], actors: list[Actor]) -> Cluster:
        slots = [self.slots[name] for name in sorted(names, key=self.order.__getitem__)]
        guests = [actor for actor in actors if actor.role != "plant"]
        located = [actor.owner for actor in actors if actor.role == "plant" and actor.location]
        # An automaton stays as drawn, beside the cluster, if the events alone tell where it is.
        replaces = {name for name in located if self.components[name].automaton.nondeterminism}
        shown = [
            s for s in slots if s.size > 1 or s.name not in self.components or s.name in replaces
        ] or slots
        name = "||".join(slot.name for slot in shown)
        if name in located:
            replaces.add(name)
        guest_names = {guest.owner for guest in guests}
        return Cluster(
            name,
            "plant",
            slots,
            [actor for actor in actors if actor.role == "plant"],
            guests,
            shown,
            [slot for slot in slots if slot.name not in guest_names],
            frozenset(names if guests else ()),
            frozenset(replaces),
        )

    def other_clusters(self, in_plant: frozenset[str]) -> list[Cluster]:
        """Those of one role that depend on one another become one automaton."""
        owners: dict[tuple[Role, tuple[str, ...]], tuple[list[str], list[Actor]]] = {}
        for actor in self.actors:
            if actor.role != "plant" and self.components[actor.owner].guarded_edges:
                names, actors = self.closure(actor.owner, self.writers)
                owners.setdefault((actor.role, tuple(names)), ([], actors))[0].append(actor.owner)
        return [
            self._other_cluster(role, own, names, actors, in_plant)
            for (role, names), (own, actors) in owners.items()
        ]

    def _other_cluster(
        self, role: Role, own: list[str], names: Sequence[str], actors: list[Actor], in_plant: frozenset[str]
    ) -> Cluster:
        # The plant's guards on these slots cost nothing more, and spare the copy values that never occur.
        inside = frozenset(names)
        guards = [actor for name in names for actor in self.plant_users.get(name, ()) if actor.uses <= inside]
        writers = {name: {actor.owner for actor in self.writers.get(name, ())} for name in names}
        marking = [name for name in names if name in own or (name not in in_plant and writers[name] & {*own})]
        private = {name for name in marking if name not in in_plant and writers[name] <= {*own}}
        slots = [self.slots[name] for name in dict.fromkeys([*own, *names])]
        return Cluster(
            "||".join(own),
            role,
            slots,
            self.ranked([*actors, *guards]),
            [],
            [slot for slot in slots if slot.name in own or slot.name not in self.components or slot.size > 1],
            [self.slots[name] for name in marking],
            inside - private,
            frozenset(own),
        )
