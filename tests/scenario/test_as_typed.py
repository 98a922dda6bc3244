"""Scenarios and arguments as people type them."""

import pytest
import typer.core

import model_office as mo
from model_office.notices import Weight
from model_office.scenario.saving import to_toml
from tests.helpers import ROOT, command, scenario

CALLS = {
    "project": mo.project,
    "reserves": lambda office: mo.reserves(office, "whole_life", 35),
    "criteria": lambda office: mo.criteria(office, plans=["whole_life"], ages=[35]),
    "strategies": mo.strategies,
    "compare": lambda office: mo.compare(office, scenario(years=3)),
    "sweep": lambda office: mo.sweep(office, {"years": [3]}),
    "outcomes": lambda office: mo.outcomes(office, draws=3),
    "unit_results": mo.unit_results,
    "split": lambda office: mo.solve_split_interest(
        office, 0.03, 0.025, like=0.0275, plans=["10_year_term"], ages=[35]
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_function_takes_a_name_or_a_path(name):
    office = "company-a" if name == "strategies" else ROOT / "scenarios" / "rosser-1962.toml"
    assert type(CALLS[name](office)).__name__ in mo.__all__
    with pytest.raises(mo.InputError, match="scenario: give a Scenario, a bundled name or a path"):
        CALLS[name]({"years": 3})


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("changes", lambda office: mo.load_scenario(changes="years=3")),
        ("changes", lambda office: office.with_changes(["years"])),
        ("policies", lambda office: office.with_mix("mix.csv")),
        ("methods", lambda office: mo.reserves(office, "whole_life", 35, methods=None)),
        ("ages", lambda office: mo.criteria(office, ages="young")),
        ("year", lambda office: mo.compare(office, office, year="5")),
        ("vary", lambda office: mo.sweep(office, ["years"])),
        ("draws", lambda office: mo.outcomes(office, draws=2.5)),
        ("progress", lambda office: mo.outcomes(office, progress=True)),
    ],
)
def test_an_argument_of_the_wrong_type_is_bad_input(argument, call):
    with pytest.raises(mo.InputError, match=f"^{argument}: "):
        call(scenario())


def test_choices_match_in_any_case_and_spacing():
    def settings(method, situation, law, kind, benefits, column):
        return scenario(
            valuation={"method": method, "rules": [{"method": method}]},
            company={"situation": situation, "law": law, "methods": [method]},
            plans={"p": {"kind": kind, "cover_years": 5, "death_benefits": benefits}},
            in_force={"columns": {column: "Issue Age"}},
        ).settings

    typed = settings("Net Level", "Phase 1", "818(c)", "TERM", "Straight line", "Issue Age")
    assert typed == settings("net_level", "phase_1", "818c", "term", "straight_line", "issue_age")


def test_so_do_the_choices_of_options():
    cell = ("reserves", "--plan", "Whole Life", "--age", 35, "--format", "CSV")
    typed = command(*cell, "--method", "NetLevel", "--sex", "Female").rows()
    assert typed.equals(command(*cell, "--method", "net_level", "--sex", "female").rows())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (r'issues.mix = "data\new.csv"', r's.toml: "data\\new.csv" has a backslash'),
        (r'company.accounts = { file = "c:\tax\figures.xlsx" }', "single quotes"),
        ('issues.mix = { whole_life = { 30 = 1 }, "Whole Life" = { 40 = 2 } }', "are one plan"),
        ('in_force.columns = { plan = "a", Plan = "b" }', "Plan"),
        ("".join(f"plans.p{n}.kind = 'life'\n" for n in range(1001)), r"are 10\d\d .* most 1000"),
        ("".join(f"dials.d{n}.stop = true\n" for n in range(101)), "are 101 .* at most 100"),
    ],
    ids=["backslash", "backslashes", "plan twice", "column twice", "plans", "dials"],
)
def test_a_slip_is_named(tmp_path, text, said):
    (tmp_path / "s.toml").write_text(f'extends = "rosser-1962"\n{text}')
    with pytest.raises(mo.InputError, match=said):
        mo.load_scenario(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("key", "figures", "meant"),
    [
        ("dials.d.volume", [150, 500, 250], "150_500_250"),
        ("dials.d.volume", [150_000, 500_000], None),
        ("plans.whole_life.gross_premiums", [12, 50], "12.50"),
        ("plans.whole_life.gross_premiums", [12, 24], None),
        ("plans.whole_life.death_benefits", [1, 500], "1_500"),
        ("plans.whole_life.death_benefits", [900, 800, 700], None),
        ("experience.withdrawal", [0, 1], "0.1"),
    ],
)
def test_one_number_typed_with_commas_gets_a_notice(key, figures, meant):
    notices = scenario().with_changes({key: figures}).notices
    assert [key in each and f"write {meant} " in each for each in notices] == [True] * bool(meant)


def doubted(changes):
    found = scenario().with_changes(changes).notices
    return [each for each in found if getattr(each, "kind", "") == "implausible_rate"]


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("issues.growth", 0.5, ""),
        ("issues.growth", -1, ""),
        ("dials.d.growth", [0, 0.5], "[2]"),
        ("dials.d.growth", {"1970": 0.75}, ".1970"),
        ("dials.d.scale", 50, ""),
        ("valuation.interest", 0.25, ""),
        ("valuation.rules", [{"interest": 0.25}], "[1].interest"),
        ("revaluation.long_term", 0.5, ""),
        ("experience.withdrawal", 1, ""),
        ("experience.withdrawal", [1, 0.5], "[2]"),
        ("experience.mortality_multiple", 45, ""),
        ("expenses.commission", 1.5, ""),
        ("expenses.of_premium", 0.75, ""),
        ("expenses.inflation", 0.25, ""),
        ("company.cost_of_capital", 0.5, ""),
        ("company.tax_rate", 1, ""),
        (
            "plans.whole_life",
            {"gross_premiums": 9, "fractional_loading": 0.5},
            ".fractional_loading",
        ),
    ],
)
def test_a_rate_that_may_have_lost_its_percent_sign_changes_the_answer(key, value, named):
    (notice,) = doubted({key: value})
    assert (notice.weight, notice.place.key) == (Weight.CHANGES, key + named)


def test_usual_rates_and_those_with_a_percent_sign_get_no_notice(tmp_path):
    spikes = {"experience.withdrawal": [0.05, 0.85, 0.4], "expenses.commission": [1.1, 0]}
    assert not doubted(spikes | {"plans.whole_life.ceded": 1})
    meant = {
        "issues.growth": "50%",
        "revaluation.permanent": "20%",
        "dials.d.growth": {1970: "50%"},
    }
    assert not doubted(meant)
    del meant["dials.d.growth"]
    (tmp_path / "saved.toml").write_text(to_toml(scenario().with_changes(meant)))
    assert not mo.load_scenario(tmp_path / "saved.toml").notices


def test_the_command_says_what_a_batch_file_needs():
    said = command("project", "--set", "issues.growth=0.5", "--format", "csv").err
    assert "yearly growth of 50%" in said and "0.5%%" in said


def test_typer_is_told_not_to_expand_patterns_on_windows(monkeypatch):
    asked, main = {}, typer.core.TyperGroup.main
    monkeypatch.setattr(
        typer.core.TyperGroup, "main", lambda *args, **kw: asked.update(kw) or main(*args, **kw)
    )
    assert command("--version").code == 0
    assert asked["windows_expand_args"] is False
