"""`model-office strategies`, as a user meets it."""

import re

import pytest

import model_office as mo
from model_office.reporting.reports.strategies import describe
from tests.helpers import command

COLUMNS = ["strategy", "year", "statement", "tax_reserve", "surplus_strain", "tax_saved"]
BUNDLED = ["company-a", "company-b", "company-c", "company-d", "rate-of-1982", "full-accounts"]
RUN_OFF = {
    "issues.mix": {"whole_life": {"80": 1e6}},
    "issues.growth": -1,
    "experience.withdrawal": 0.9,
}


def report(name, explain=None, **changes):
    return describe(mo.strategies(mo.load_scenario(name, changes)), explain)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [*BUNDLED, "todays-rule"])
def test_each_bundled_scenario_gives_rows_and_writes_nothing(name, tmp_path):
    rows = command("strategies", name, "--format", "csv").rows()
    assert list(rows.columns) == COLUMNS
    baseline = rows[rows["strategy"] == "baseline"]
    assert len(baseline) == mo.load_scenario(name).settings.years
    assert not baseline[["surplus_strain", "tax_saved"]].any(axis=None)
    assert rows["tax_saved"].abs().max() > 500
    assert not list(tmp_path.iterdir())


def test_rows_without_a_situation_say_so():
    outcome = command("strategies", "--format", "csv")
    assert list(outcome.rows().columns) == [*COLUMNS, "situation"]
    assert "situation is not stated" in outcome.err
    assert "company.taxable_share = 100%" in outcome.err


def test_the_report_explains_a_year(tmp_path):
    outcome = command("strategies", "full-accounts", "--set", "years=6", "--explain", 1966)
    assert outcome.code == 0
    assert "Tax in 1966, line by line" in outcome.out
    assert re.search(r"Investment yield \(Y\) +26,512,016", outcome.out)  # 21 million × 1.06⁴
    assert "company.tax_rate = each year's own rates" in " ".join(outcome.out.split())
    written = {path.name for path in (tmp_path / "reports" / "full-accounts").iterdir()}
    charts = ["tax-saved", "cumulative-tax-saved", "tax-and-strain", "year-to-elect"]
    assert {f"strategies-{chart}.png" for chart in charts} <= written


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["company-b", "--set", "strategies.mine.election=exact"], "cannot elect exact"),
        (["company-d", "--explain", 5], "from 1962 to 1981"),
        (["--explain", 1970, "--format", "csv"], "Drop --format"),
        (["--set", "company.discount_rate=4"], "company.discount_rate"),
    ],
)
def test_bad_input_exits_with_a_message(arguments, message):
    outcome = command("strategies", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("name", ["full-accounts", "company-c"])
def test_no_line_of_the_computation_is_left_out(name):
    described = report(name, 1970)
    lines = described.data["computation"].columns.drop(["strategy", "calendar_year"])
    assert len(described.tables[-1].columns[0].values) == len(lines)


def test_the_recommendation_says_what_to_do():
    own = {"mine": {"election": "exact", "elect_from": 1965}}
    described = report("company-c", strategies=own)
    assert described.finding.startswith("Elect exact revaluation from 1965: it saves $")
    assert "The search found a better strategy" in described.details[0]


def test_a_basis_is_put_in_words():
    assert "new issues of every plan but 10-year term at CRVM" in report("company-a").finding
    own = {"mine": {"rules": [{"method": "net_level", "interest": 0.025}]}}
    assert report("company-c", strategies=own).finding.startswith(
        "Hold new issues at 2.5% interest and net level:"
    )


def test_the_report_says_what_the_limit_on_strain_costs():
    described = report("company-d")
    worth = described.data["ranking"].set_index("strategy")["present_value"]
    more = f"Strengthen would save ${worth['strengthen'] - worth['best']:,.0f} more"
    assert more in " ".join(described.details)


def test_todays_rule_does_not_rank_its_yardstick():
    assert report("todays-rule", years=3).tables[0].columns[0].values == ["Current basis"]


def test_the_recommendation_says_when_the_situation_decides():
    company = {"position": "not_elected", "decision_year": 1980, "earnings_rate": 0.12}
    described = report("rosser-1962", company=company | {"taxable_share": 0.5})
    assert described.finding.startswith("The answer turns on the tax situation")
    assert sum(table.title.startswith("Tax saved") for table in described.tables) == 4


def test_a_finding_that_needs_surplus_names_the_best_without_it():
    described = report("company-d")
    worth = described.data["ranking"].set_index("strategy")["present_value"]
    assert (
        "The best without strain is to elect approximate revaluation from 1962. That gives up "
        f"${worth['best'] - worth['approximate']:,.0f} at present value, and the two break even"
    ) in described.finding
    charged = report("company-d", company={"cost_of_capital": 0.06})
    assert charged.finding.startswith("Elect approximate revaluation from 1962: it saves")
    assert "without strain" not in charged.finding


def test_a_cost_is_called_a_cost_and_each_figure_says_if_it_is_discounted():
    described = report("todays-rule", years=5)
    ranking = described.tables[0]
    assert ranking.title.startswith("Tax cost")
    for column in ranking.columns[1:4]:
        assert column.values[0] > 0
        assert re.search("Present value|undiscounted", column.heading)
    for chart in described.charts:
        assert not re.search(r"-\$|\$-|saves|worth", chart.title)
        assert re.search("present value|undiscounted", chart.title + chart.subtitle)


def test_a_rule_that_disallows_never_saves_tax_even_as_old_business_runs_off():
    described = report("todays-rule", years=3, company={"decision_year": 2028}, **RUN_OFF)
    assert "gives back $" in described.charts[1].title
    assert "saves" not in " ".join([described.finding, *(one.title for one in described.charts)])
