"""The paper's own steps, which rest on P_ME and P_S, under the keys that the paper does not have."""

from dataclasses import replace

import pytest

from bridge import EngineSettings, SearchSettings, read_problem, synthesize
from tests.paths import EXAMPLES


@pytest.mark.parametrize("engine", ["builtin", "tct"])
def test_the_papers_method_holds_no_prompt_event_back(engine):
    problem = replace(
        read_problem(EXAMPLES / "airspace.toml"),
        editable={"to_clinic", "to_airfield"},
        keep_prompt={"to_clinic", "to_school"},
    )
    result = synthesize(problem, engine=EngineSettings(engine), search=SearchSettings(method="paper"))
    assert (result.verdict, result.record["behaviour"]["held_back"]) == ("solved", [])
