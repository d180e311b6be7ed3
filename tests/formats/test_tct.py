"""TCT's formats, byte by byte and line by line."""

import struct

import pytest

from bridge.automata import Automaton, Event
from bridge.common.errors import InputError
from exporters import pitct_des, tct_ads, tct_des, write_model
from exporters.tct_labels import PITCT, TCT_2021, assign_labels, labels_fit
from importers import read_model
from importers.tct import with_event_names
from tests.formats.samples import LAB_FILES, LAB_TRANSITIONS, everything, lab_model, saved, single, write

MARK = struct.pack("<I", 0xFF00AA55)
NARROW = struct.pack(
    "<4i iHI iHII i i", 3, 0, 0, -1, 0, 1, 11 << 22 | 1, 1, 2, 10 << 22, 12 << 22 | 2, -1, -1
)
WIDE = struct.pack("<4q qHqH6x qHqH6xqH6x q q", 3, 0, 0, -1, 0, 1, 1, 11, 1, 2, 0, 10, 2, 12, -1, -1)


def classic(variant, body):
    return b"CTCT DES file. Version 1.0\x1aZ8^0L;" + variant + MARK + struct.pack("<ii", 0, -7) + body


@pytest.mark.parametrize(("format", "variant", "body"), [("des", b"1", NARROW), ("des2", b"2", WIDE)])
def test_the_layout_of_classic_files(format, variant, body, tmp_path):
    (path,) = write(lab_model(), tmp_path, format)
    head, _, rest = path.read_bytes().partition(MARK)
    assert head.endswith(b"\x1aZ8^0L;" + variant)
    assert rest[8:] == body + struct.pack("<iiq", -1, 8, 0)
    real = classic(variant, body.replace(b"\x0b" + bytes(7), b"\x0b\0rubble") + b"left over")
    assert everything(read_model(saved(tmp_path, "M.DES", real))) == everything(lab_model())


def test_vocal_states_are_reported(tmp_path):
    model = read_model(saved(tmp_path, "M.DES", classic(b"1", NARROW[:-4] + struct.pack("<ihi", 1, 10, -1))))
    assert "1 vocal states" in model.notes[0]


def test_control_data_has_no_initial_state(tmp_path):
    model = read_model(
        saved(tmp_path, "M.DAT", classic(b"1", struct.pack("<3iiHI2i", 4, -1, -1, 2, 1, 5 << 22, -1, -1)))
    )
    (data,) = model.automata
    assert (data.size, data.initial_states, list(data.transitions())) == (4, (), [("2", "5", "0")])
    assert "control data" in model.notes[0]


def test_a_stray_target_is_refused_with_its_place(tmp_path):
    with pytest.raises(InputError, match="byte 72: state 2 is not among 0 to 1"):
        read_model(saved(tmp_path, "M.DES", classic(b"1", struct.pack("<i", 2) + NARROW[4:])))


def test_ads_is_written_as_tct_needs_it(tmp_path):
    automaton = Automaton.from_names(
        "x", [("q", "b", "p"), ("p", "b", "q"), ("p", "a", "p")], "p", "pq", states="qp"
    )
    tct_ads.write_labelled(automaton, {"a": 2, "b": 11}, tmp_path / "G.ADS")
    text = (tmp_path / "G.ADS").read_text(encoding="ascii")
    assert text.endswith("\n")
    assert "|".join(line for line in text.splitlines() if not line.startswith("#")) == (
        "|G||State size (State set will be (0,1....,size-1)):|2||Marker states:|0|1||Vocal states:||"
        "Transitions:|0 2 0|0 11 1|1 11 0"
    )


@pytest.mark.parametrize("markers", ["*", "0 1\n2"])
def test_ads_is_read_as_users_write_it(markers, tmp_path):
    text = f"State size (any remark)\n3\nMarker States:\n{markers}\nTransitions:\n1 12 2\n0 11 1 1 10 0"
    (automaton,) = read_model(saved(tmp_path, "mine.ads", text)).automata
    assert (automaton.name, set(automaton.transitions())) == ("mine", LAB_TRANSITIONS)
    assert automaton.marked.all()


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("1  12  2", "1  12", "line 15: expected a source, a label and a target, not '1  12'"),
        ("1  10  0", "1  10  3", "line 14: state 3 is not among 0 to 2"),
        ("1  10  0", "1  -1  0", "line 14: expected a source"),
        ("1  10  0", "1  70000  0", "line 14: label 70000 is not among 0 to 65535"),
        ("states:\n0", "states:\n9", "line 8: marker state 9"),
        ("\n3\n", "\n\n", "expected one number"),
    ],
)
def test_mistakes_in_ads(old, new, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        read_model(saved(tmp_path, "M.ADS", LAB_FILES["M.ADS"].replace(old, new)))


def test_tcts_log_is_not_a_model(tmp_path):
    with pytest.raises(InputError, match="log of operations"):
        read_model(saved(tmp_path, "MAKEIT.TXT", "M1 = Create(M1,[mark 0],[tran [0,1,1]])  (2,1)\n"))


def test_labels_are_odd_for_controllable_events_and_keep_numbers():
    events = [Event("a"), Event("1"), Event("2"), Event("u", False), Event("0", False), Event("01")]
    assert assign_labels(events) == {"a": 3, "1": 1, "2": 5, "u": 2, "0": 0, "01": 7}


def test_the_limits_of_labels():
    events = [Event(f"u{number}", False) for number in range(501)]
    assert labels_fit(events[:500]) and not labels_fit(events)
    assert assign_labels(events, PITCT)["u500"] == 1002


def test_high_labels_take_the_wide_variant(tmp_path):
    events = [Event(f"c{number}") for number in range(600)]
    model = single([("0", event.name, "0") for event in events], "0", [], events)
    written = write_model(model, tmp_path / "M.DES")
    assert b"Z8^0L;2" in written.files[0].read_bytes()
    assert "TCT 2021" in written.notes[0]
    assert everything(read_model(written.files[0])) == everything(model)
    with pytest.raises(InputError, match="too high for variant 1"):
        tct_des.write_labelled(model.automata[0], assign_labels(events, TCT_2021), tmp_path / "N.DES", 1)


@pytest.mark.parametrize("module", [tct_des, pitct_des, tct_ads])
def test_the_way_there_and_back_under_given_labels(module, tmp_path):
    automaton = Automaton.from_names("G", [("p", "b", "q"), ("q", "a", "p")], "q", "p", states="pq")
    labels = {"b": 7, "a": 4, "unused": 1}
    module.write_labelled(automaton, labels, tmp_path / "G")
    (numbered,) = read_model(tmp_path / "G").automata
    named = with_event_names(numbered, labels)
    assert (named.alphabet, set(named.transitions())) == (tuple(labels), {("1", "b", "0"), ("0", "a", "1")})
    with pytest.raises(InputError, match="label 7, which no event was given"):
        with_event_names(numbered, {"a": 4})


def test_ads_comments_may_be_in_any_code_page(tmp_path):
    data = LAB_FILES["M.ADS"].replace("für", "状態機械\u3000").encode("cp932")
    assert everything(read_model(saved(tmp_path, "M.ADS", data))) == everything(lab_model())


def test_a_file_name_that_tct_would_not_take_is_reported(tmp_path):
    assert write_model(lab_model(), tmp_path / f"{'M' * 20}.DES").notes == ()
    assert "at most 20" in write_model(lab_model(), tmp_path / f"{'M' * 21}.DES").notes[0]
