"""The slips of someone new to the program, and what each is told."""

from pathlib import Path

import pytest

from tests.helpers import command
from tests.inputs.files import xlsx_file

POLICIES = "plan,amount,issue_age,issue_date\nwhole_life,1000,30,1965-03-20\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(*arguments):
    outcome = command(*arguments)
    assert outcome.code == 2
    return outcome.err


def saved(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def valued(text, *options, as_of="1971-12-31"):
    return command("value", saved("p.csv", text), "--as-of", as_of, "--format", "csv", *options)


def with_mix(text):
    mix = f"issues.mix={saved('mix.csv', text)}"
    return command("project", "--set", mix, "--set", "years=1", "--format", "csv")


def test_new_writes_only_toml_files(tmp_path):
    assert command("new", "mine").code == 0
    for name in ("mix.xlsx", ".", ".."):
        assert "ends in .toml" in refusal("new", name)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.toml"]


def test_a_spreadsheet_given_as_the_scenario_gets_a_cure_that_works(tmp_path):
    name = xlsx_file(tmp_path, [["Age", "Whole Life"], [30, 5000]]).name
    assert f'--set "issues.mix={name}"' in refusal("project", name)
    rows = command("project", "--set", f"issues.mix={name}", "--format", "csv").rows()
    assert rows["in_force"][0] == 5000


def test_a_misspelt_scenario_is_looked_for_in_the_folder():
    assert 'Did you mean "ours.toml"' in refusal("project", saved("ours.toml", "")[1:])


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("interest = 0.035", 'Did you mean "valuation.interest" or "nonforfeiture.interest"?'),
        ("[company]\nyears = 10", "Move it to the top"),
        ("yeers = 10", 'Did you mean "years"?'),
        ("years =\u00a010", "no-break space"),
        ("[issues.mix]\n30_year_term = { 30 = 1 }", "10_year_term. A new plan needs its own"),
        ("[issues.mix]\n20_yr_term = { 30 = 1 }", 'Did you mean "20_year_term"?'),
        ('[valuation]\nmethod = "?"', "one_year_term, statutory."),
    ],
)
def test_a_slip_in_a_scenario_gets_its_own_cure(text, cure):
    assert cure in refusal("project", saved("s.toml", f'extends = "rosser-1962"\n{text}'))


def test_a_grid_with_no_ages_is_told_its_shape():
    assert "ages go one way" in with_mix("Plan,Young,Old\nWhole Life,1,2").err


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Age,Whole Life\n25,30%\n40,70%", "If they are shares"),
        ("Age,Whole Life\n25,30\n40,70", "If they are shares"),
        ("Issues ($000)\nAge,Whole Life\n25,3000", "multiplied by 1,000"),
        ("In thousands\nAge,Whole Life\n25,3000", "multiplied by 1,000"),
    ],
)
def test_a_mix_that_may_not_be_in_dollars_gets_a_notice(text, notice):
    outcome = with_mix(text)
    assert outcome.code == 0
    assert notice in outcome.err


def test_a_figure_in_a_title_is_no_unit():
    assert with_mix("Issues of 2000 over $10,000\nAge,Whole Life\n25,3000").err == ""


@pytest.mark.parametrize("as_of", ["12/31/1971", "31.12.1971", "31 Dec 1971"])
def test_a_valuation_date_may_be_in_any_clear_form(as_of):
    assert valued(POLICIES, as_of=as_of).rows().equals(valued(POLICIES).rows())


@pytest.mark.parametrize("as_of", ["03/04/1971", "12/31/71", "1971", "063071"])
def test_a_doubtful_valuation_date_is_refused(as_of):
    assert "not one clear date" in valued(POLICIES, as_of=as_of).err


def test_another_systems_names_are_sent_to_the_mappings():
    assert "in_force.columns" in valued(POLICIES.replace("plan", "cover")).err
    coded = valued(f"{POLICIES}WL,1000,30,1965-03-20").err
    assert "in_force.plans" in coded
    assert "--skip-bad-rows" in coded
    assert "in_force.plans" not in valued(f"{POLICIES}whole_life,x,30,1965-03-20").err


def test_a_status_column_is_not_passed_over_quietly():
    text = "plan,amount,issue_age,issue_year,Admin status\nwhole_life,1000,30,1965,Lapsed"
    assert 'whatever their "Admin status"' in valued(text).err


def test_value_says_which_scenario_it_took():
    assert (
        '"rosser-1962"' in command("value", saved("p.csv", POLICIES), "--as-of", "1971-12-31").out
    )


def test_methods_match_as_plans_do():
    cell = ["--plan", "Whole Life", "--age", 30, "--format", "csv"]
    rows = command("reserves", *cell, "--method", "Net Level,CRVM,crvm").rows()
    assert rows["method"].unique().tolist() == ["net_level", "crvm"]
    assert len(rows) == 2 * 70


def test_a_caution_names_its_method():
    cell = ["--plan", "renewable_term", "--age", 35, "--format", "csv"]
    said = command("reserves", "renewable-term", *cell, "--method", "fpt,segmented").err
    assert "Note: Under fpt, renewable_term" in said


def test_a_whole_new_mix_is_one_line_of_a_comparison():
    saved("s.toml", 'extends = "rosser-1962"\n[issues.mix]\nwhole_life = { 35 = 2e6 }')
    said = command("compare", "rosser-1962", "s.toml", "--set", "years=2").out
    assert "$2.0 million in 1 plan, at age 35" in said
    assert "issues.mix.whole_life" not in said
    assert (
        "issues.mix.whole_life.35"
        in Path("reports/rosser-1962/compare-differences.csv").read_text()
    )


def test_a_scenario_takes_the_same_dates():
    opening = f"in_force.file={saved('p.csv', POLICIES)}"
    run = ["project", "--format", "csv", "--set", "first_year=1972", "--set", opening, "--set"]
    american = command(*run, "in_force.as_of=12/31/1971").rows()
    assert american.equals(command(*run, "in_force.as_of=1971-12-31").rows())
    assert "not one clear date" in refusal(*run, "in_force.as_of=1971")


def test_a_spread_may_be_a_percentage():
    run = ["outcomes", "--draws", 20, "--format", "csv", "--plan-spread"]
    assert command(*run, "50%").rows().equals(command(*run, "0.5").rows())
    assert "Write 0.3 or 30%" in refusal(*run, "wide")
