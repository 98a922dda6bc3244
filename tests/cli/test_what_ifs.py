import pandas as pd
import pytest

import model_office as mo
from model_office.reporting.reports.compare import describe
from tests.helpers import command
from tests.priced import priced

PROJECT_COLUMNS = list(command("project", "--set", "years=1", "--format", "csv").rows())


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def words(outcome):
    assert outcome.code == 0, outcome.err
    return " ".join(outcome.out.split())


def test_rows_are_those_of_project_after_the_scenario_or_the_keys(tmp_path):
    rows = command("compare", "rosser-1962", "what-if-growth", "--format", "csv").rows()
    assert list(rows) == ["scenario", *PROJECT_COLUMNS]
    assert rows["scenario"].unique().tolist() == ["rosser-1962", "what-if-growth"]
    vary = ("--vary", "valuation.interest=2%,3%", "--vary", "experience.withdrawal=[0.1,0.05]")
    rows = command("sweep", *vary, "--format", "csv").rows()
    assert list(rows) == ["valuation.interest", "experience.withdrawal", *PROJECT_COLUMNS]
    assert rows.iloc[-1, :2].tolist() == [0.03, "[0.1, 0.05]"]
    assert not list(tmp_path.iterdir())


def test_compare_saves_scenarios_that_repeat_it(tmp_path):
    said = words(command("compare", "rosser-1962", "--set", "valuation.interest=1%", "--year", 9))
    assert "The answer changes: in year 9 (1970), approximate is ahead" in said
    assert "valuation.interest 3% 1%" in said
    folder = tmp_path / "reports" / "rosser-1962"
    assert (folder / "compare-waterfall.png").exists()
    again = command("compare", *sorted(folder.glob("*.toml")), "--format", "csv").rows()
    saved = pd.read_csv(folder / "compare-results.csv")
    pd.testing.assert_frame_equal(again[PROJECT_COLUMNS], saved[PROJECT_COLUMNS])


def test_files_of_one_name_are_told_apart(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "s.toml").write_text('extends = "rosser-1962"\nyears = 1')
    rows = command("compare", "a/s.toml", "b/s.toml", "--format", "csv").rows()
    assert rows["scenario"].unique().tolist() == ["a/s", "b/s"]


@pytest.mark.parametrize(
    ("arguments", "chart", "finding"),
    [
        ("sweep", "sweep-tornado", "does not flip when any one usual assumption"),
        ("sweep --vary valuation.interest=0:4%:2%", "sweep-lead", "exact is ahead below that"),
        ("sweep --vary valuation.method=fpt,crvm", "sweep-lead", "does not flip in this range"),
        ("sweep --vary years=2,3 --vary valuation.interest=0,4%", "sweep-heat-map", "at 2 points"),
        ("outcomes --draws 10 --plan-spread 0 --age-spread 0", "outcomes-fan", "10 of 10 draws"),
    ],
)
def test_each_report_has_its_finding_and_its_chart(tmp_path, arguments, chart, finding):
    assert finding in words(command(*arguments.split(), "--set", "years=5", "--out", "here"))
    assert (tmp_path / "here" / f"{chart}.png").exists()
    assert list((tmp_path / "here").glob("*scenario.toml"))


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ("compare rosser-1962", "from 2 to 20 scenarios"),
        ("compare rosser-1962 what-if-grwth", 'Did you mean "what-if-growth"'),
        ("compare rosser-1962 what-if-growth --year 26", "from 1 to 25"),
        ("sweep --vary years", "KEY=VALUES"),
        ("sweep --vary years=1 --vary years=2", "varied twice"),
        ("sweep --vary valuation.interest=0:0.1:1e-9", "the limit is 10,000"),
        ("outcomes --draws 0", "--draws 0"),
    ],
)
def test_bad_input_gets_a_message_and_no_files(tmp_path, arguments, fault):
    outcome = command(*arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert fault in outcome.err
    assert not list(tmp_path.iterdir())


FEE = {"plans.whole_life.gross_premiums": 26}


@pytest.mark.parametrize(
    ("changes", "part", "said"),
    [
        (
            {"experience.mortality_multiple": 1.2},
            "deaths and lapses",
            "multiple from 0.85 to 1.2",
        ),
        (FEE, "premiums and terms", "gross premiums from 24 to 26"),
        (FEE | {"issues.growth": 0.041}, "plan mix, premiums and terms", "growth from 4% to 4.1%"),
    ],
)
def test_a_comparison_says_what_changed_and_names_its_part_truly(changes, part, said):
    base = priced(years=2, **{"issues.mix": {"whole_life": {"85": 1e6}}})
    report = describe(mo.compare(base, base.with_changes(changes), measure="profit"))
    assert report.charts[0].title.endswith(f" from {part}")
    assert said in report.details[0]
