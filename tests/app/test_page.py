"""The page's questions and forms, run without a browser."""

import re
from html import unescape

import pandas as pd
import pytest
from pydantic import Field, create_model

import model_office as mo
from model_office.app.cases import Cases
from model_office.inputs.bundled import SCENARIOS
from model_office.scenario.settings import Settings
from tests.helpers import ROOT, command, totals

testing = pytest.importorskip("streamlit.testing.v1", reason="the extra [app] is not installed")


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr("model_office.reporting.charts.png", lambda chart: b"")


def script(cases):
    from model_office.app.page import show_page

    show_page(cases)


def opened(folder, question, case=None, show=None, panel=None):
    page = testing.AppTest.from_function(script, args=(Cases(folder),), default_timeout=120)
    page.query_params.update({"question": question} | ({"case": case} if case else {}))
    for key, chosen in ((f"show {question}", show), (f"panels {question}", panel)):
        if chosen:
            page.session_state[key] = chosen
    return page.run()


def text_of(page):
    assert not page.run().exception
    return unescape(" ".join(element.proto.body for element in page.get("html")))


def finding_of(*arguments):
    """The last paragraph that the command prints, before it says where the report is."""
    paragraph = command(*arguments).out.split("\n\n")[-1]
    finding = " ".join(paragraph.partition("The report is in")[0].split())
    assert "$" in finding
    return finding


def test_edits_reach_their_keys_show_their_change_and_outlast_the_session(tmp_path):
    page = opened(tmp_path, "project", "rosser-1962")
    page.selectbox(key="usual:valuation.mortality").set_value("1958-cso").run()
    page.selectbox(key="part").set_value("dials").run()
    page.text_input(key="every:dials:new").set_value("Fewer").run()
    page.text_input(key="every:dials.Fewer.scale").set_value("50%").run()
    changes = {"valuation.mortality": "1958-cso", "dials.x.scale": 0.5}
    wanted = totals(mo.project(mo.load_scenario(changes=changes)))["approximate"][-1].item()
    text = text_of(opened(tmp_path, "project"))
    assert f"${wanted:,.0f}" in text
    assert f"−${266_329_319 - wanted:,.0f}"[:-2] in text


def test_a_bad_entry_is_explained_and_kept_until_it_is_undone(tmp_path):
    page = opened(tmp_path, "project", "rosser-1962")
    page.text_input(key="usual:valuation.interest").set_value("<b>high</b>")
    assert 'Valuation > Interest: "<b>high</b>" is not a number' in text_of(page)
    assert "<b>high" not in " ".join(element.proto.body for element in page.get("html"))
    assert page.text_input(key="usual:valuation.interest").value == "<b>high</b>"
    page.session_state["panels project"] = "Changes"
    page.run().button(key="undo ('valuation', 'interest')").click()
    assert "$266,329,319" in text_of(page)


def test_a_new_key_appears_with_no_new_code(tmp_path, monkeypatch):
    later = create_model("Later", __base__=Settings, vintage=(int, Field(7, description="New.")))
    monkeypatch.setattr("model_office.app.forms.Settings", later)
    page = opened(tmp_path, "project", "rosser-1962")
    page.selectbox(key="part").set_value("general").run()
    page.text_input(key="every:vintage").set_value("12").run()
    assert Cases(tmp_path).by_name()["My rosser-1962"].changes == {("vintage",): 12}


def test_every_part_of_a_scenario_has_a_form(tmp_path):
    (tmp_path / "all.toml").write_text(
        f"extends = '{ROOT / 'tests/released/every-key.toml'}'\nyears = 0"
    )
    page = opened(tmp_path, "project", "all")
    for place in range(len(page.selectbox(key="part").options)):
        assert not page.selectbox(key="part").select_index(place).run().exception
    assert (tmp_path / "all.toml").read_text().endswith("years = 0")


def test_the_other_answers_are_the_command_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "model_office.reporting.folder._rendered", lambda *_: [("report.html", b"")]
    )
    (tmp_path / "low.toml").write_text("extends = 'todays-rule'\nvaluation.interest = 0.03")
    page = opened(tmp_path, "compare", "low")
    assert finding_of("compare", "todays-rule", "low.toml") in text_of(page)
    page.radio(key="show compare").set_value("Sweep").run()
    page.selectbox(key="Vary").set_value("issues.growth").run()
    page.text_input(key="Vary over").set_value("0%, 5%")
    assert "waits until you are ready" in text_of(page)
    page.button(key="run").click()
    assert finding_of("sweep", "low.toml", "--vary", "issues.growth=0,0.05") in text_of(page)
    assert finding_of("strategies", "low.toml") in text_of(opened(tmp_path, "strategies", "low"))

    page = opened(tmp_path, "project", "company-2026")
    page.radio(key="show project").set_value("Profit")
    assert finding_of("profit", "company-2026") in text_of(page)

    old, new = (SCENARIOS / f"company-2026/policies-{year}.csv" for year in (2024, 2025))
    earlier = f"saved.earlier = {{ file = '{old}', as_of = 2024-12-31 }}"
    (tmp_path / "two.toml").write_text(f"extends = 'company-2026'\n{earlier}")
    page = opened(tmp_path, "value", "two")
    page.radio(key="show value").set_value("Movement")
    dates = "--from", "2024-12-31", "--to", "2025-12-31"
    assert finding_of("movement", old, new, *dates, "--scenario", "company-2026") in text_of(page)


def test_profit_waits_for_lapses_deaths_and_expenses(tmp_path):
    unset = "unset = ['experience', 'expenses']"
    (tmp_path / "ours.toml").write_text(f"extends = 'company-2026'\nyears = 2\n{unset}")
    page = opened(tmp_path, "project", "ours", show="Profit")
    assert "turns on the lapse rates, expected deaths and expenses" in text_of(page)
    page.selectbox(key="profit:experience.withdrawal").select_index(0).run()
    page.text_input(key="profit:expenses.per_policy").set_value("100")
    assert "turns on the expected deaths." in text_of(page)
    page.checkbox[0].check()
    assert "under Assumptions > Every setting > Experience > Mortality." in text_of(page)


def with_extracts(folder, keys=""):
    table = "[{}]\nfile = '{}/company-2026/policies-{year}.csv'\nas_of = {year}-12-31\n"
    ends = {"saved": 2025, "saved.earlier": 2024}
    years = "".join(table.format(name, SCENARIOS, year=year) for name, year in ends.items())
    (folder / "ours.toml").write_text(f"{keys}\n{years}")


@pytest.mark.parametrize(
    "keys",
    ["", "plans.new = {}", "plans.20_pay_life.premium_to_age = 65"],
)
def test_faults_name_controls_and_no_flag_key_or_file(tmp_path, keys):
    with_extracts(tmp_path, f"extends = 'us-minimum'\n{keys}")
    text = text_of(opened(tmp_path, "value", "ours", panel="Plans"))
    assert "Plans >" in text or "Policies > Mappings" in text
    said = text.partition("</style>")[2]
    assert not re.search(r"--[a-z]|extends|unset|\.toml|NAME|in_force\.", said)


@pytest.mark.parametrize(
    ("keys", "show", "words"),
    [
        ("extends = 'us-minimum'", "Reserves", "Mix: there is no business to project."),
        ("extends = 'rosser-1962'", "Profit", "Plans > Whole life > Gross premiums:"),
    ],
)
def test_a_projection_that_lacks_something_names_the_control(tmp_path, keys, show, words):
    company = "company = { earnings_rate = 0.04, discount_rate = 0.04, situation = 'phase_1' }"
    given = "experience.mortality = '1958-cso'\nexpenses.per_policy = 9"
    (tmp_path / "ours.toml").write_text(f"{keys}\n{company}\n{given}")
    text = text_of(opened(tmp_path, "project", "ours", show=show))
    assert words in text
    assert ".toml" not in text


def test_a_policys_working_the_return_and_last_years_sales(tmp_path):
    with_extracts(tmp_path, "extends = 'company-2026'\nyears = 2")
    policy = pd.read_csv(SCENARIOS / "company-2026/policies-2025.csv").iloc[0, 0]
    page = opened(tmp_path, "value", "ours", show="One policy's working", panel="Changes")
    page.text_input(key="policy number").set_value(str(policy))
    assert f"Policy {policy}" in text_of(page)

    page = opened(tmp_path, "year_end", "ours", panel="Return")
    for key, typed in (("premiums.other", "1,000,000"), ("general_deductions", "500,000")):
        page.session_state["panels year_end"] = "Return"
        page.text_input(key=f"year_end:year_end.{key}").set_value(typed).run()
    assert "Schedule G capitalizes $92,000" in text_of(page)  # 9.2% of the premiums

    page = opened(tmp_path, "project", "ours", panel="Mix")
    page.session_state["panels project"] = "Mix"
    page.toggle(key="latest").set_value(True).run()
    assert Cases(tmp_path).by_name()["ours"].changes[("issues", "mix")] == "latest"


def test_a_base_with_no_business_is_not_offered_for_comparison(tmp_path):
    (tmp_path / "ours.toml").write_text("extends = 'us-minimum'\nvaluation.interest = 0.03")
    assert "start a new case from this one" in text_of(opened(tmp_path, "compare", "ours"))


def test_one_policy_starts_on_a_life_that_is_sold(tmp_path):
    page = opened(tmp_path, "project", "company-2026", show="One policy's profit")
    assert [box.value for box in page.selectbox if box.label == "Smoker"] == ["nonsmoker"]
