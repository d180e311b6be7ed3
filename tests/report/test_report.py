import json
from dataclasses import replace

import pytest
from lxml import html

from bridge.automata import Automaton
from bridge.common.errors import InputError
from bridge.output.archive import write_run
from bridge.output.report.page import report_html, write_report
from bridge.problem import plant_view
from exporters import write_model
from tests.campus_by_hand import ALPHABET, HONEST, PROBLEM, SOLUTION, disagreeing_steps, part, result_of
from tests.controller.cases import by_hand, signalling
from tests.paths import CAMPUS, SCALE
from tests.report.solved import museum


def page_of(result):
    return html.fromstring(report_html(result))


def text(page, place):
    return " ".join(page.get_element_by_id(place).text_content().split())


def titles(page, figure, kind):
    return page.xpath(f"//*[@data-figure='{figure}']//g[{kind}]/title/text()")


def reported(desbridge, problem, folder, *flags):
    desbridge("synthesize", problem, "-o", folder, "--engine", "builtin", *flags)
    assert desbridge("report", folder).code == 0
    return html.fromstring((folder / "report.html").read_text("utf-8"))


def test_the_plant_shows_what_is_secret_avoided_and_out_of_reach():
    page = page_of(result_of())
    assert titles(page, "plant", "text='secret'") == ["5"]
    assert titles(page, "plant", "text='avoid'") == ["2"]
    assert titles(page, "plant", "@class='state faded'") == ["2", "3"]
    assert sorted(titles(page, "plant", "@class='arrow faded'")) == ["b", "b", "d", "f"]


def test_of_two_events_on_one_arrow_only_the_lost_one_is_pale():
    old = PROBLEM.plant
    transitions = [*old.transitions(), ("1", "a", "5")]
    plant = Automaton.from_names("G", transitions, "0", ["7"], states=old.states, alphabet=old.alphabet)
    page = page_of(result_of(problem=replace(PROBLEM, plant=plant)))
    assert page.xpath("//g[@class='arrow'][title='a, c']//tspan[@fill]/text()") == ["a"]


def test_idle_self_loops_are_hidden_and_decisions_are_not():
    page = page_of(result_of())
    assert titles(page, "mask", "@class='arrow'") == [] and titles(page, "mask", "text='s5 off'") == ["#0"]
    assert sorted(titles(page, "edit", "@class='arrow'")) == ["c / b"]
    assert sorted(titles(page, "supervisor", "@class='arrow'")) == ["a", "b", "f"]


def test_the_page_refers_to_nothing_outside_itself():
    page = page_of(result_of())
    assert list(page.iterlinks()) == []
    assert len(ids := page.xpath("//@id")) == len(set(ids))


def test_timings_and_disagreements():
    assert "5 ME TCT 101 298 250 ms" in text(page_of(result_of()), "steps")
    assert "No disagreement" in text(page_of(result_of()), "steps")
    steps = text(page_of(result_of(steps=disagreeing_steps())), "steps")
    assert "TCT's answer to Step 9 was wrong" in steps and "s3_on cmd_a" in steps
    assert "No disagreement" not in steps


@pytest.mark.parametrize(("broken", "file"), [("solution", "solution.json"), ("reduced", "reduced.json")])
def test_the_record_is_not_taken_at_its_word(broken, file):
    page = page_of(replace(result_of(), **{broken: HONEST}))
    assert text(page, "verdict") == "verification failed"
    assert "fails Opacity. The intruder is sure" in text(page, "checks") and file in text(page, "checks")
    assert "5: sure of the secret" in text(page, "plant")


@pytest.mark.parametrize(
    "supervisor",
    [
        Automaton.empty("supervisor", ALPHABET.names),
        Automaton.from_names("supervisor", [], "0", ["0"], alphabet=ALPHABET.names),
        part("supervisor", "0 cmd_a 0", "1 e_off 0"),
    ],
)
def test_a_part_that_oversteps_its_powers_is_reported(supervisor):
    page = page_of(result_of(replace(SOLUTION, supervisor=supervisor)))
    assert "fails Controllability" in text(page, "checks") or "fails Observability" in text(page, "checks")


def test_an_edited_solution_exits_1_and_the_page_says_why(desbridge, tmp_path):
    write_run(result_of(), tmp_path / "run")
    assert desbridge("report", tmp_path / "run", "--json").json["verified"] is True
    write_model(HONEST.as_model(ALPHABET), tmp_path / "run" / "solution.json")
    finished = desbridge("report", tmp_path / "run", "--json")
    assert (finished.code, finished.json["failed"][0]) == (1, "opacity")
    page = html.fromstring((tmp_path / "run" / "report.html").read_text("utf-8"))
    assert text(page, "verdict") == "verification failed" and "solution.json" in text(page, "warnings")


def test_an_impossible_problem_shows_its_proof_remedies_and_conflict(desbridge, tmp_path):
    problem = tmp_path / "no-edit.toml"
    problem.write_text(CAMPUS.read_text("utf-8").replace('editable = ["b", "c"]', "editable = []"), "utf-8")
    page = reported(desbridge, problem, tmp_path / "run")
    record = json.loads((tmp_path / "run" / "result.json").read_text("utf-8"))
    explanation = record["explanation"]
    assert "under our definitions" in text(page, "reason")
    assert text(page, "verdict") == "impossible"
    assert explanation["proof"] in text(page, "reason")
    assert explanation["certificate"] in text(page, "reason")
    for remedy in explanation["remedies"]:
        assert not remedy["helps"] or " ".join(remedy["lines"]) in text(page, "reason")
    assert explanation["conflict"] in text(page, "plant")


def test_an_undecided_problem_shows_its_reason(desbridge, tmp_path):
    events = [f"e{number}" for number in range(40)]
    problem = tmp_path / "wide.toml"
    problem.write_text(
        f"[plant]\ninitial = 0\nmarked = [0]\nsecret = []\ncontrollable = {events}\n"
        f"transitions = {[[0, event, 0] for event in events]}\n[intruder]\nobserves = []\n"
        '[edit]\neditable = ["e0"]\nbound = 5000\n',
        "utf-8",
    )
    page = reported(desbridge, problem, tmp_path / "run")
    assert text(page, "verdict") == "undecided" and "edit.bound" in text(page, "reason")


def test_a_large_plant_gets_a_summary_and_still_a_run(desbridge, tmp_path):
    page = reported(desbridge, SCALE / "chain-20.toml", tmp_path / "run")
    assert "Too large to draw: 160 states" in text(page, "plant") and "secret 20 states" in text(
        page, "plant"
    )
    assert page.xpath("//@data-figure")[:2] == ["mask", "edit"]
    assert len(page.xpath("//tr[@data-states]")) > 100


def test_a_folder_that_cannot_be_written_is_an_input_error(tmp_path):
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match=r"report\.html"):
        write_report(result_of(), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_the_rules_come_first_and_only_for_a_solution_that_holds():
    page = page_of(result_of())
    assert page.xpath("//main/section/@id")[:2] == ["rules", "checks"]
    assert [rule.xpath("code/text()") for rule in page.xpath("//*[@id='rules']//li")][:3] == [
        ["s5"],
        [],
        ["1", "4", "b", "c"],
    ]
    assert page_of(result_of(HONEST)).xpath("//*[@id='rules']") == []


def test_an_edit_function_that_only_stops_shows_what_it_deletes():
    problem, solution = signalling("0 ask 0", marked=["0"])
    silent = replace(solution, edit=by_hand(problem, edit=["0 stop 0"]).edit)
    page = page_of(result_of(silent, problem))
    assert titles(page, "edit", "@class='arrow'") == ["ask / nothing"]
    assert page.xpath("//*[@id='rules']//li[1]/code/text()")[:2] == ["0", "ask"]


def test_a_composed_plant_is_drawn_by_component():
    page = page_of(museum())
    assert page.xpath("//*[@class='component']/h3/text()") == ["Robot", "Shutter"]
    assert titles(page, "component-1", "text='secret?'") == ["vault"]
    assert titles(page, "component-1", "@class='state faded'") == ["workshop"]
    assert sorted(titles(page, "component-1", "@class='arrow faded'")) == ["back", "to_workshop"]
    assert titles(page, "component-2", "@class='arrow faded'") == []
    cells = [
        page.xpath(f"//tr[@data-states]/td[@class='{column}']/text()")[2] for column in ("plant", "believes")
    ]
    assert cells == ["to_vault → Robot in vault (secret)", "Robot in workshop"]


def test_cautions_stand_at_the_top_with_the_notion():
    page = page_of(result_of(cautions=["Never <i>there</i>."], warnings=["w"], notion="weak 2-step opacity"))
    assert page.xpath("//main/section/@id")[:3] == ["cautions", "warnings", "rules"]
    assert text(page, "cautions") == "Never <i>there</i>." and "weak 2-step opacity" in page.xpath(
        "string(//header)"
    )


def test_a_remedy_shows_its_lines_and_whether_it_was_solved():
    remedy = {
        "change": "commands",
        "description": "d",
        "helps": True,
        "lines": ["[intruder]", 'commands = "none"'],
    }
    remedies = [remedy | {"solved": True, "kept": 3}, remedy | {"solved": False}]
    explanation = {"proof": "p", "remedies": remedies, "conflict": "c", "run": [], "certificate": "Passed."}
    page = page_of(result_of(None, verdict="impossible", explanation=explanation))
    assert page.xpath("//pre/text()") == ['[intruder]\ncommands = "none"'] * 2
    assert len({each.text_content() for each in page.xpath("//*[@id='reason']//li")}) == 2
    assert text(page, "reason").count("Passed.") == 1


def test_a_plant_too_large_to_build_is_drawn_and_named_by_component(monkeypatch):
    monkeypatch.setattr("bridge.problem.assembly.MOST_STATES_BUILT_UNASKED", 1)
    result = museum()
    page = page_of(result)
    assert not plant_view(result.problem).is_whole
    assert titles(page, "component-1", "@class='state faded'") == ["workshop"]
    assert page.xpath("//tr[@data-states]/td[@class='believes']/text()")[2] == "Robot in workshop"
    assert page.xpath("//*[@id='rules']//li[1]/code/text()")[:2] == ["Robot", "gallery"]


def test_a_users_own_report_is_left_alone(desbridge, tmp_path):
    assert desbridge("synthesize", CAMPUS, "-o", tmp_path, "--engine", "builtin").code == 0
    (tmp_path / "report.html").write_text("mine", "utf-8")
    assert desbridge("report", tmp_path).code == 2
    assert (tmp_path / "report.html").read_text("utf-8") == "mine"
