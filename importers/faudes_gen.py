"""libFAUDES's generators, in the token form and in the XML form."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from bridge.common.errors.phrases import listed
from importers.faudes_tokens import Document, Item, Section, Token
from importers.text import MAX_UNDESCRIBED_STATES, is_number, quoted

_ALPHABET = ("Alphabet", "A")
_STATES = ("States", "S", "StateSet")
_TRANSITIONS = ("TransRel", "T", "TransitionRelation")
_INITIAL = ("InitStates", "I")
_MARKED = ("MarkedStates", "M")
_CORE = (*_ALPHABET, *_STATES, *_TRANSITIONS, *_INITIAL, *_MARKED)

_FLAG_BITS = re.compile(r"0x[0-9a-fA-F]{1,16}")
_CONTROLLABLE_BIT, _OBSERVABLE_BIT = 1, 2


def read(path: Path) -> Model:
    document = Document(path)
    outer = _only_generator(document, document.root, "Generator", "cGenerator", "aGenerator")
    # Old files wrap the generator, and list its flags after it.
    generator = outer if outer.tag == "Generator" else _only_generator(document, outer, "Generator")
    reader = _Reader(document)
    automaton = reader.read(generator, path.stem)
    for holder in [generator] if outer is generator else [generator, outer]:
        reader.read_trailer(holder)
    notes = []
    if reader.dropped:
        notes.append(f"{path}: left out, as a plain automaton has none: {', '.join(reader.dropped)}")
    if reader.undeclared:
        states = listed([quoted(state) for state in reader.undeclared], 5)
        notes.append(f"{path}: its transitions add states that <States> does not list: {states}")
    return Model(tuple(reader.events.values()), (automaton,), automaton.name, tuple(notes))


def _only_generator(document: Document, holder: Section, *tags: str) -> Section:
    found = list(holder.sections(*tags))
    if len(found) != 1:
        raise document.error("expected one <Generator>", found[1].offset if found else holder.offset)
    return found[0]


class _Reader:
    """A state has an index, which a bare number refers to, and perhaps a name."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.events: dict[str, Event] = {}
        self.names: list[str | int] = []
        self.by_index: dict[int, int] = {}
        self.by_name: dict[str, int] = {}
        self.initial: list[int] = []
        self.marked: list[int] = []
        self.dropped: dict[str, None] = {}
        self.counted_states = 0
        self.highest_index = 0
        self.undeclared: list[str] = []

    def error(self, cause: str, item: Item) -> InputError:
        return self.document.error(cause, item.offset)

    def read(self, generator: Section, default_name: str) -> Automaton:
        title = next((item.text for item in generator.items[:1] if isinstance(item, Token)), "")
        if not any(generator.sections(*_TRANSITIONS)):
            raise self.error("the generator has no <TransRel>", generator)
        for item, attributes in self._attributed(self._part(generator, _ALPHABET), "Event"):
            self._read_event(item, attributes)
        for item, attributes in self._attributed(self._part(generator, _STATES), "State", "Consecutive"):
            self._read_state(item, attributes)
        triples = self._read_transitions(self._part(generator, _TRANSITIONS))
        self.initial += self._subset(self._part(generator, _INITIAL))
        self.marked += self._subset(self._part(generator, _MARKED))
        labels = {event: label for label, event in enumerate(self.events)}
        return Automaton.from_numbers(
            title or generator.attributes.get("name") or default_name,
            labels,
            # No name holds a '#', so this keeps the unnamed state 7 apart from one named "7".
            [
                f"#{name}" if type(name) is int and str(name) in self.by_name else str(name)
                for name in self.names
            ],
            [triple[0] for triple in triples],
            [labels[triple[1]] for triple in triples],
            [triple[2] for triple in triples],
            initial=self.initial,
            marked=self.marked,
        )

    def read_trailer(self, holder: Section) -> None:
        for item in holder.items[1:] if holder.tag == "Generator" else holder.items:
            if isinstance(item, Token):
                if holder.tag != "EventAttributes" and not _is_attribute(item):
                    raise self.error(f"{quoted(item.text)} is outside every section", item)
                self.dropped["unknown attributes"] = None
            elif item.tag == "EventAttributes":
                self.read_trailer(item)
            elif item.tag in ("Controllable", "Observable"):
                named = {self._event(word) for word in item.items}
                for name, event in self.events.items():
                    if item.tag == "Controllable":
                        self.events[name] = replace(event, controllable=name in named)
                    else:
                        self.events[name] = replace(event, observable=name in named)
            elif item.tag not in (*_CORE, "Generator"):
                self._drop([item])

    def _part(self, generator: Section, tags: tuple[str, ...]) -> Section:
        found = list(generator.sections(*tags))
        if len(found) > 1:
            raise self.error(f"a second <{found[1].tag}>", found[1])
        return found[0] if found else Section(tags[0], generator.offset)

    def _attributed(self, section: Section, *tags: str) -> Iterator[tuple[Item, list[Item]]]:
        """The members of a set, each with its attributes: those inside it in XML, else those after it."""
        member: tuple[Item, list[Item]] | None = None
        for item in section.items:
            if item.tag in tags if isinstance(item, Section) else not _is_attribute(item):
                if member:
                    yield member
                member = (item, list(item.items) if isinstance(item, Section) else [])
            elif member:
                member[1].append(item)
            else:
                raise self.error(f"<{section.tag}> starts with an attribute that belongs to nothing", item)
        if member:
            yield member

    def _drop(self, attributes: list[Item]) -> None:
        for item in attributes:
            self.dropped[f"<{item.tag}>" if isinstance(item, Section) else "unknown attributes"] = None

    def _read_event(self, item: Item, attributes: list[Item]) -> None:
        name = item.text if isinstance(item, Token) else self._attribute(item, "name")
        event = Event(name, controllable=False)
        for attribute in attributes:
            if isinstance(attribute, Token) and attribute.kind == "option":
                if set(attribute.text) - set("CcOo"):
                    self.dropped["event flags other than C and O"] = None
                controllable = "C" in attribute.text and "c" not in attribute.text
                event = Event(name, controllable, "o" not in attribute.text)
            elif isinstance(attribute, Token) or attribute.tag == "Flags":
                text = attribute.text if isinstance(attribute, Token) else self._attribute(attribute, "value")
                bits = int(text, 16) if _FLAG_BITS.fullmatch(text) else self._number(text, attribute)
                event = Event(name, bool(bits & _CONTROLLABLE_BIT), bool(bits & _OBSERVABLE_BIT))
            elif attribute.tag == "Controllable":
                event = replace(event, controllable=self._truth(attribute))
            elif attribute.tag == "Observable":
                event = replace(event, observable=self._truth(attribute))
            else:
                self._drop([attribute])
        if self.events.setdefault(name, event) != event:
            raise self.error(f"event {quoted(name)} is listed twice, with different flags", item)

    def _read_state(self, item: Item, attributes: list[Item]) -> None:
        if isinstance(item, Token) and _is_index(item):
            self._add_state(int(item.text), None, item)
        elif isinstance(item, Token):
            name, _, index = item.text.partition("#")
            self._add_state(self._number(index, item) if index else len(self.names) + 1, name, item)
        elif item.tag == "Consecutive":
            indices = self._range(item)
            self.counted_states += len(indices)
            # A state that takes part in a transition takes up a few characters there.
            if self.counted_states > MAX_UNDESCRIBED_STATES + len(self.document.text) // 4:
                raise self.error(f"it claims {self.counted_states:,} states but describes far fewer", item)
            for each in indices:
                self._add_state(each, None, item)
            attributes = attributes[len(item.items) :]
        else:
            self._add_state(
                self._number(self._attribute(item, "id"), item), item.attributes.get("name"), item
            )
        for attribute in attributes:
            if not isinstance(attribute, Section) or attribute.tag not in ("Initial", "Marked"):
                self._drop([attribute])
            elif self._truth(attribute):
                (self.initial if attribute.tag == "Initial" else self.marked).append(len(self.names) - 1)

    def _add_state(self, index: int, name: str | None, item: Item) -> int:
        number, self.highest_index = len(self.names), max(self.highest_index, index)
        if self.by_index.setdefault(index, number) != number:
            raise self.error(f"two states have the index {index}", item)
        if name and self.by_name.setdefault(name, number) != number:
            raise self.error(f"two states are named {quoted(name)}", item)
        self.names.append(name or index)
        return number

    def _read_transitions(self, section: Section) -> list[tuple[int, str, int]]:
        # As in libFAUDES, a transition may bring a new state, and a new event if the alphabet is empty.
        declared_count, new_events = len(self.names), not self.events
        triples = []
        words: list[Token] = []
        for item in section.items:
            if isinstance(item, Section) and item.tag == "Transition":
                keys = (("x1", "bare"), ("event", "quoted"), ("x2", "bare"))
                words += [Token(self._attribute(item, key), kind, item.offset) for key, kind in keys]
                self._drop(item.items)
            elif isinstance(item, Token) and (words or not _is_attribute(item)):
                words.append(item)
            elif not words:
                self._drop([item])
            else:
                break
            if len(words) == 3:
                source, event, target = words
                if new_events:
                    self.events.setdefault(event.text, Event(event.text, controllable=False))
                triples.append(
                    (
                        self._state(source, may_be_new=True),
                        self._event(event),
                        self._state(target, may_be_new=True),
                    )
                )
                words = []
        if words:
            raise self.error("a transition needs a source, an event and a target", words[0])
        if declared_count:
            self.undeclared = [str(name) for name in self.names[declared_count:]]
        return triples

    def _subset(self, section: Section) -> Iterator[int]:
        for item, _ in self._attributed(section, "State", "Consecutive"):
            if isinstance(item, Token):
                yield self._state(item)
            elif item.tag == "Consecutive":
                yield from (
                    self._state(Token(str(index), "bare", item.offset)) for index in self._range(item)
                )
            elif "id" in item.attributes:
                yield self._state(Token(item.attributes["id"], "bare", item.offset))
            else:
                yield self._state(Token(self._attribute(item, "name"), "quoted", item.offset))

    def _state(self, word: Token, may_be_new: bool = False) -> int:
        index = int(word.text) if _is_index(word) else None
        number = self.by_name.get(word.text) if index is None else self.by_index.get(index)
        if number is not None:
            return number
        if not may_be_new:
            raise self.error(
                f"no state has the {'name' if index is None else 'index'} {quoted(word.text)}", word
            )
        if index is None:
            return self._add_state(self.highest_index + 1, word.text, word)
        return self._add_state(index, None, word)

    def _event(self, item: Item) -> str:
        name = item.text if isinstance(item, Token) else self._attribute(item, "name")
        if name not in self.events:
            raise self.error(f"event {quoted(name)} is not in the alphabet", item)
        return name

    def _range(self, section: Section) -> range:
        ends = [item.text for item in section.items if isinstance(item, Token)]
        ends = ends or [self._attribute(section, key) for key in ("from", "to")]
        numbers = [self._number(end, section) for end in ends]
        if len(numbers) != 2 or numbers[0] > numbers[1]:
            raise self.error("<Consecutive> needs a first and a last index", section)
        return range(numbers[0], numbers[1] + 1)

    def _attribute(self, section: Section, key: str) -> str:
        if key not in section.attributes:
            raise self.error(f"<{section.tag}> has no {key!r}", section)
        return section.attributes[key]

    def _number(self, text: str, item: Item) -> int:
        if not is_number(text):
            raise self.error(f"expected a number, not {quoted(text)}", item)
        return int(text)

    def _truth(self, section: Section) -> bool:
        value = section.attributes.get("value", "true").lower()
        if value not in ("true", "false", "1", "0"):
            raise self.error(f"expected true or false, not {quoted(value)}", section)
        return value in ("true", "1")


def _is_index(word: Token) -> bool:
    return word.kind == "bare" and is_number(word.text)


def _is_attribute(word: Token) -> bool:
    return word.kind == "option" or (word.kind == "bare" and _FLAG_BITS.fullmatch(word.text) is not None)
