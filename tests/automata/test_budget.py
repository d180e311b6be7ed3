"""Progress messages."""

from bridge.automata import Budget


def test_a_construction_reports_no_progress_before_its_first_state():
    messages = []
    budget = Budget(progress=messages.append)
    budget.growing("the plant", 0)
    budget.growing("the plant", 2)
    assert messages == ["the plant: 2 states"]
