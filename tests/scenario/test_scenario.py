import pandas as pd
import pytest

import model_office as mo
from model_office.scenario.document import bundled_scenarios
from model_office.scenario.saving import to_toml
from tests.helpers import command, scenario

BASE = 'extends = "rosser-1962"\n'
PLAN = BASE + "issues.mix = { p = { 35 = 1 } }\n[plans.p]\n"
TERM = PLAN + 'kind = "term"\ncover_years = 3\n'


def rows(office):
    return mo.project(office).to_frame()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (BASE + "yeers = 5", ["s.toml, yeers", 'mean "years"']),
        (BASE + "[valuation]\nintrest = 0.03", ["valuation.intrest", 'mean "interest"']),
        (BASE + "[[valuation.rules]]\nmethd = 'fpt'", ["valuation.rules[1].methd", 'mean "method"']),
        (BASE + "[[valuation.rules]]\nplans = ['whole_lfe']", ["rules[1].plans[1]", 'mean "whole_life"']),
        (BASE + "[valuation]\nmethod = 'crmv'", ["valuation.method", 'mean "crvm"']),
        (BASE + "[valuation]\nmortality = '1941-sco'", ["valuation.mortality", "1941-cso"]),
        (BASE + "[valuation]\nmortality = 'moorhead-s'", ["valuation.mortality", "withdrawal"]),
        (BASE + "[valuation]\ninterest = 3", ["valuation.interest: 3 is 300%", '0.03 or "3%"']),
        (BASE + "[valuation]\ninterest = true", ["valuation.interest", "not a number"]),
        (BASE + "[valuation]\ninterest = 3%", ["line 3", "in quotes"]),
        (BASE + "[valuation]\ninterest = [{rate = 0.03, years = 5}]", ["valuation.interest", "but the last"]),
        (BASE + "[experience]\nwithdrawal = [0.1, 5]", ["experience.withdrawal[2]", "0.05"]),
        (BASE + "years = 5\nyears = 6", ["s.toml, line 3", "years = 6", "duplicate key"]),
        (BASE + "years = 201", ["years", "at most 200"]),
        (BASE + "format = 2", ["format", "later version"]),
        (BASE + "unset = ['valuation.intrest']", ["unset", 'mean "interest"']),
        (BASE + "unset = ['valuation.interest']", ["valuation.interest", "needed"]),
        (BASE + "issues.mix = {}", ["issues.mix", "empty"]),
        (BASE + "issues.mix = { whole_life = { 30 = 0 } }", ["issues.mix", "empty"]),
        (BASE + "issues.mix = { whole_lfe = { 30 = 1 } }", ["issues.mix.whole_lfe", 'mean "whole_life"']),
        (BASE + "issues.mix = { whole_life = { 30 = -1 } }", ["issues.mix.whole_life.30", "0 or more"]),
        (BASE + "issues.mix = { whole_life = { 30 = nan } }", ["issues.mix.whole_life.30", "finite"]),
        (BASE + "issues.mix = { whole_life = { 30 = inf } }", ["issues.mix.whole_life.30", "finite"]),
        (BASE + "issues.mix = { whole_life = { 100 = 1 } }", ["whole_life", "age 100", "0 to 99"]),
        (BASE + "issues.mix = { 20_year_term = { 85 = 1 } }", ["20_year_term", "past the last age"]),
        (BASE + "issues.mix = { life_paid_up_65 = { 70 = 1 } }", ["life_paid_up_65.premium_to_age", "age 70"]),
        (BASE + "issues.mix = 'missing.csv'", ["missing.csv"]),
        (BASE + "plans.all = { kind = 'life' }", ['called "all"']),
        (BASE + "plans.Whole-Life = { kind = 'life' }", ["one name"]),
        (PLAN + "kind = 'term'", ["plans.p", "cover_years or cover_to_age"]),
        (TERM + "premium_years = 4", ["plans.p", "longer than the cover"]),
        (PLAN + "kind = 'term'\ncover_to_age = 50\npremium_years = 20", ["p.premium_years", "longer than the cover"]),
        (TERM + "gross_premiums = [1, 2]", ["plans.p.gross_premiums", "shorter"]),
        (TERM + "gross_premiums = [1, -2, 3]", ["plans.p.gross_premiums[2]", "0 or more"]),
        (TERM + "gross_premiums = [1, 0, 3]", ["plans.p.gross_premiums", "premium of 0"]),
        (TERM + "death_benefits = [1, 2]", ["plans.p.death_benefits", "shorter"]),
        (TERM + "gross_premiums = 5\npolicy_fee = 10", ["plans.p.average_size"]),
        (TERM + "[valuation]\nmethod = 'greatest_of'", ["plans.p.gross_premiums", "greatest_of"]),
        (TERM + "lives = 2", ["plans.p", "second_age"]),
        (TERM + "lives = 2\nsecond_age = 120", ["plans.p.second_age", "outside"]),
        ("extends = 's.toml'", ["s.toml, extends", "loop"]),
        ("extends = 'rosser-1963'", ["s.toml, extends", 'mean "rosser-1962"']),
        ("", ["valuation", "plans"]),
        (BASE + "years = 0\nvaluation.mortality = 'x'\nissues.mix = { y = { 1 = 1 } }",
         ["years", "valuation.mortality", "issues.mix.y"]),
    ],
)  # fmt: skip
def test_bad_input_names_the_file_the_key_and_the_cure(tmp_path, text, said):
    (tmp_path / "s.toml").write_text(text)
    outcome = command("project", tmp_path / "s.toml", "--out", tmp_path / "out")
    assert (outcome.code, outcome.out) == (2, "")
    assert [words for words in said if words not in outcome.err] == [], outcome.err
    assert not (tmp_path / "out").exists()


def test_a_fault_is_traced_to_the_file_that_gave_the_key(tmp_path):
    (tmp_path / "parent.toml").write_text(BASE + "valuation.interest = 3")
    (tmp_path / "child.toml").write_text("extends = 'parent.toml'\nyears = 0")
    with pytest.raises(mo.InputError) as caught:
        mo.load_scenario(tmp_path / "child.toml", {"issues.growth": 5})
    places = {fault.split(":")[0] for fault in caught.value.faults}
    assert places == {
        "parent.toml, valuation.interest",
        "child.toml, years",
        "--set, issues.growth",
    }


def test_tables_merge_but_lists_and_the_mix_are_replaced(tmp_path):
    (tmp_path / "s.toml").write_text(
        "extends = 'rosser-1962-as-printed'\nunset = ['plans.10_year_term']\n"
        "valuation.rules = []\nissues.mix = { whole_life = { 25 = 1 } }"
    )
    office = mo.load_scenario(tmp_path / "s.toml")
    assert (office.settings.valuation.factor_decimals, office.settings.valuation.rules) == (0, ())
    assert office.mix.issue_age.tolist() == [25]
    assert "10_year_term" not in office.plan_names


def test_a_path_is_relative_to_the_file_that_names_it(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "mix.csv").write_text("plan,issue_age,amount\nWhole Life,30,5\n")
    (tmp_path / "base" / "parent.toml").write_text(BASE + "issues.mix = 'mix.csv'")
    (tmp_path / "child.toml").write_text(r"extends = 'base\parent.toml'")
    assert mo.load_scenario(tmp_path / "child.toml").mix.amount.tolist() == [5]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(BASE + 'title = "Société"\n', encoding, newline="\r\n")
    assert mo.load_scenario(tmp_path / "s.toml").title == "Société"


def test_set_takes_toml_or_a_bare_string():
    assignments = [
        "valuation.interest=3.5%",
        "valuation.mortality=1958-cso",
        "valuation.rules[1].revalue=true",
    ]
    options = [word for assignment in assignments for word in ("--set", assignment)]
    printed = command("project", "rosser-1962-as-printed", *options, "--format", "csv").rows()
    expected = scenario(
        valuation={"interest": 0.035, "mortality": "1958-cso", "factor_decimals": 0}
    )
    pd.testing.assert_frame_equal(printed, rows(expected))


@pytest.mark.parametrize(
    "assignment", ["years", "=3", "years.x=3", "valuation.rules[1].x=1", "extends=x"]
)
def test_a_bad_assignment_is_refused(assignment):
    outcome = command("project", "--set", assignment, "--format", "csv")
    assert outcome.code == 2
    assert "--set" in outcome.err


@pytest.mark.parametrize("name", sorted(set(bundled_scenarios()) - {"lifelib-term", "us-minimum"}))
def test_a_saved_scenario_repeats_the_run(tmp_path, name):
    office = mo.load_scenario(name)
    (tmp_path / "saved.toml").write_text(to_toml(office), "utf-8")
    saved = mo.load_scenario(tmp_path / "saved.toml")
    assert saved.settings.written_by == f"model-office {mo.__version__}"
    pd.testing.assert_frame_equal(rows(saved), rows(office), check_exact=True)


def test_a_mix_by_sex_and_size_is_saved_whole(tmp_path):
    mix = [
        {"plan": "preferred_life", "issue_age": 35, "amount": 1e6, "average_size": 90_000},
        {"plan": "preferred_life", "issue_age": 35, "amount": 2e6, "sex": "female"},
    ]
    office = mo.load_scenario("mixed-office").with_mix(pd.DataFrame(mix))
    (tmp_path / "saved.toml").write_text(to_toml(office), "utf-8")
    assert mo.load_scenario(tmp_path / "saved.toml").document.content["issues"]["mix"] == mix


def test_a_change_to_the_plans_or_the_mix_has_the_mix_checked_again():
    office = mo.load_scenario("rosser-1962").with_changes({"years": 3})
    with pytest.raises(mo.InputError, match='no plan is called "whole_life"'):
        office.with_changes({"unset": "plans.whole_life"})
    doubled = office.with_changes({"issues.mix.whole_life.30": 48e6})
    assert doubled.mix.amount.sum() == 124e6


def test_rules_that_replace_inherited_ones_get_a_notice(tmp_path):
    rule = '[[experience.rules]]\nplans = ["{}"]\nwithdrawal = 0.1\n'
    first, second = rule.format("whole_life"), rule.format("20_year_term")
    (tmp_path / "base.toml").write_text(f'extends = "rosser-1962"\n{first}')
    for rules, is_said in ((second, True), (first + second, False)):
        (path := tmp_path / "ours.toml").write_text(f'extends = "base.toml"\n{rules}')
        assert ("rules_replaced" in [n.kind for n in mo.load_scenario(path).notices]) == is_said
