"""The words that may be reported for an event."""

from dataclasses import replace

import pytest

from bridge.checkers.proof.reports import after_reports
from tests.proof.twins import plant, problem_of

PROBLEM = problem_of(plant("0 a 0, 0 p 0, 0 q 0", edit_editable=[*"pq"], edit_bound=2))
EVERY_WORD = {(first, *rest) for first in "apq" for rest in ("", *"apq", "pp")}


@pytest.mark.parametrize("is_listed", [False, True])
@pytest.mark.parametrize(
    ("event", "may", "words"),
    [
        ("a", ["insert"], "a ap aq"),
        ("a", ["replace"], "a"),
        ("p", ["insert"], "p pp qp"),
        ("p", ["replace"], "p q"),
        ("p", ["insert", "replace"], "p q pp pq qp qq"),
    ],
)
def test_a_list_of_every_word_allows_no_more_than_the_other_keys(event, may, words, is_listed):
    problem = replace(PROBLEM, edit_may=may, edit_reports={event: EVERY_WORD} if is_listed else {})
    assert after_reports(problem, event, "", str.__add__) == set(words.split())
