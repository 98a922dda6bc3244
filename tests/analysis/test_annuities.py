"""Annuities in a file and in a mix, beside life insurance."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.office.gain import OUTGO
from model_office.reporting.assumptions import mix_in_words
from model_office.reporting.reports import profit, project
from model_office.reporting.reports.profit.findings import details
from tests.annuities import at_rate, by_year, company
from tests.priced import lines

LIFE = {"whole_life": {"40": 5e6}}
ANNUITIES = {"spda": {"65": 1e6, "75": 2e6}, "spia": {"70": 1e5}}
END = "2027-12-31"
# The worked examples, in their third year.
WORKED = {
    "valuation.rules": [{"plans": "spda", "interest": 0.045}, {"plans": "spia", "interest": 0.05}]
}
WORKED |= {"plans.spia.certain_years": 10}


def extract(**columns):
    rows = {
        "POL_NBR": ["A", "B", "C"],
        "PLAN_CD": ["whole_life", "spda", "spia"],
        "ISS_DT": "2025-03-01",
        "ISS_AGE": 65,
        "SEX": "M",
        "FACE_AMT": [50_000, 0, None],
        "ANNL_PREM": [4_000, 0, None],
        "BILL_MODE": "monthly",
        "ACCT_VAL": [7_000, 200_000, None],
        "ANN_INCOME": [None, None, 12_000],
    }
    return pd.DataFrame(rows | columns).dropna(axis="columns", how="all")


def kinds(result):
    return {notice.kind: notice for notice in result.notices}


def test_an_extract_is_valued_on_its_funds_and_incomes_which_are_no_face_amount():
    result = mo.value(extract(FACE_AMT=[50_000, 200_000, 1]), END, company(**WORKED))
    rows = result.by_plan.to_dataframe()
    assert rows["statement"]["spda"] == pytest.approx(200_000 * 1.011936, abs=0.1)
    assert rows["statement"]["spia"] == pytest.approx(12_000 * 13.1879, abs=0.6)
    assert rows["tax_reserve"]["spda"] == pytest.approx(190_000)
    assert rows["deferred_premium"][["spda", "spia"]].tolist() == [0, 0]
    assert rows["in_force"].sum() == result.control["amount"].max() == 50_000
    said = kinds(result)
    assert "$200,000.00 of account value and $12,000.00" in said["annuity_totals"]
    assert "annuity_face" in said
    assert "blank_premiums" not in said


def test_a_file_of_annuities_needs_no_face_column_and_may_give_its_own_rates():
    rows = extract(FACE_AMT=None, valuation_interest=[3, 4.5, 5], valuation_table="17CSO")[1:]
    own = mo.value(rows, END, company(**WORKED | {"valuation.rules": []}))
    by_rule = mo.value(extract()[1:], END, company(**WORKED))
    assert_allclose(own.by_plan["statement"], by_rule.by_plan["statement"])
    assert "life_table_ignored" in kinds(own)
    older = mo.value(rows.assign(valuation_table="1983-a"), END, company(**WORKED))
    assert set(older.by_basis["family"]) == {"1983 Table a"}


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"ACCT_VAL": None, "FACE_AMT": 9_000}, "valued on its account_value"),
        ({"ACCT_VAL": 0, "FACE_AMT": 9_000}, "no account value"),
        ({"ANN_INCOME": [1, 1, None]}, "no annual income"),
    ],
)
def test_an_annuity_with_no_fund_or_income_is_refused(columns, words):
    with pytest.raises(mo.InputError, match=words):
        mo.value(extract(**columns), END, company())


def test_annuities_that_are_left_out_are_weighed_by_their_funds():
    scenario = company(in_force={"skip_bad_rows": True})
    for ages, kind in (([65, 94, 65], "expired"), ([65, 96, 65], "set_aside")):
        notice = kinds(mo.value(extract(ISS_AGE=ages), END, scenario))[kind]
        assert (notice.weight, notice.dollars) == ("changes the answer", 200_000)
        assert "face amount" not in notice.fact


def test_a_scenario_with_no_annuities_does_not_read_their_columns():
    rows = extract(ACCT_VAL="n/a or worse")[:1]
    assert mo.value(rows, END, "us-minimum").by_plan["in_force"].sum() == 50_000


def test_a_movement_a_year_end_and_a_projection_tie_to_the_valuations(tmp_path):
    old, new = extract(), extract(ACCT_VAL=[0, 210_000, None])
    old.to_csv(file := tmp_path / "policies.csv", index=False)
    treaty = {"kind": "coinsurance", "plans": ["spda", "spia"], "share": 0.25}
    scenario = company(
        treaties={"quota": treaty},
        first_year=2028,
        in_force={"file": str(file), "as_of": END},
        experience={"mortality_multiple": 0, "withdrawal_multiple": 0},
    )
    opening, closing = (
        mo.value(rows, day, scenario).by_plan.sel(plan=["spia", "spda"])
        for rows, day in ((old, END), (new, "2028-12-31"))
    )
    assert_allclose(closing["statement_net"], 0.75 * closing["statement"])
    projected = mo.project(scenario).office.sel(plan=["spia", "spda"], year=1)
    assert_allclose(projected["statement_net"], closing["statement_net"])
    assert not projected["in_force"].any()
    moved = mo.movement(old, new, END, "2028-12-31", scenario).to_frame()
    steps = moved[moved["plan"] == "spda"].set_index("step")["statement"]
    assert np.count_nonzero(steps.abs() > 0.005) == 3  # opening, the year's passing, and closing
    schedules = mo.year_end(old[1:], new[1:], 2028, scenario)
    for column, valued in (("opening", opening), ("closing", closing)):
        assert schedules.amount("F", "1", column) == pytest.approx(valued["tax_reserve_net"].sum())


def test_a_blocks_gains_are_worth_its_cash_whatever_the_reserve_basis():
    worth, first_gains = [], []
    for interest, family in ((0.02, "2012-iar"), (0.055, "annuity-2000")):
        basis = at_rate(interest, mortality={"family": family})
        # Maturity comes before either table ends, and deaths are heavy enough to end the incomes.
        changes = {"issues.mix": ANNUITIES, "expenses.commission": 0.03}
        result = mo.profit(company(**basis, **changes, experience={"mortality_multiple": 3}))
        block = lines(result, "block")
        cash, years = (
            block["premiums"] - block[list(OUTGO)].sum(axis=1),
            block.index.to_numpy(float),
        )
        worth.append(block["gain"] @ 1.06**-years)
        first_gains.append(block["gain"][1])
        assert worth[-1] == pytest.approx(cash @ 1.06 ** (0.5 - years))
        assert block["taxable_income"].sum() == pytest.approx(block["gain"].sum())
        assert block["capitalised"][1] == pytest.approx(0.0209 * (3e6 + 14.5e5))
    assert worth[0] == pytest.approx(worth[1])
    assert first_gains[0] < first_gains[1] - 100_000


def test_the_cash_flows_are_those_of_a_loop():
    changes = {"issues.mix": {"spda": {"65": 1e6}, "spia": {"65": 1e5}}, "plans.spia.payments": 4}
    result = mo.profit(company(**changes))
    q = by_year(company(), "spia", issue_year=2010)["mortality"].to_numpy() / 1000
    paid = 1e5 * np.array([1, 1 - q[0]]) * (1 - 5 / 8 * q[:2])
    payments = lines(result, "block", "spia")["annuity_payments"]
    assert_allclose(payments[:2], [3 / 8 * paid[0], 5 / 8 * paid[0] + 3 / 8 * paid[1]])
    second = lines(result, "block", "spda").loc[2]
    assert second["claims"] == pytest.approx(1.05e6 * q[0])
    assert second["surrenders"] == pytest.approx(1.05e6 * (1 - q[0]) * 0.1 * 0.94)
    assert result.to_frame().columns[-1] == "annuity_payments"


@pytest.mark.parametrize("plan", ["spia", "spda"])
def test_coinsurance_takes_its_share_of_every_gain(plan):
    changes = {"issues.mix": ANNUITIES, "plans.spia.certain_years": 5}
    ceded = company(**changes, treaties={"quota": {"kind": "coinsurance", "share": 0.4}})
    for gain in (
        lambda scenario: lines(mo.profit(scenario), plan=plan)["gain"][:45],
        lambda scenario: mo.profit(scenario, plan=plan, age=70).by_year["gain"],
    ):
        assert_allclose(gain(ceded), 0.6 * gain(company(**changes)), atol=1e-6)


def test_a_profit_test_at_the_valuation_basis_gains_only_in_its_first_year():
    plan = {"payments": 1, "in_advance": True, "certain_years": 10}
    scenario = company(**at_rate(0.06), plans={"spia": plan}, experience={"mortality": "statutory"})
    gains = mo.profit(scenario, plan="spia", age=70, size=1000).by_year["gain"]
    net = by_year(scenario, "spia", 70, 2026)["net_premium"][1]
    assert gains[1] == pytest.approx(1.06 * (14_500 - net))
    assert_allclose(gains[2:], 0, atol=1e-8)


def test_each_years_issues_are_on_that_years_rates():
    scenario = company(
        **{"issues.mix": {"spia": {"70": 1000}}}, experience={"mortality_multiple": 0}
    )
    held = [by_year(scenario, "spia", 70, 2026 + n)["statement"][3 - n] for n in range(3)]
    assert mo.project(scenario).office["statement"].sum("plan")[-1] == pytest.approx(sum(held))


def test_unlike_amounts_are_never_added_together():
    both = company(**{"issues.mix": LIFE | ANNUITIES})
    said = "$5.0 million of face amount, $3.0 million of annuity premium and $100,000 of"
    assert mix_in_words(both, both.mix).startswith(said)
    causes = mo.compare(company(**{"issues.mix": LIFE}), both, measure="profit").causes
    assert np.count_nonzero(abs(causes.isel(year=-1)) > 0.005) == 1
    assert causes.isel(year=-1).sel(part="volume").sum() != 0
    # Each sort has one plan, so its total leaves nothing to draw.
    drawn = mo.outcomes(both, draws=5, age_spread=0)
    assert_allclose(drawn.figures, np.tile(drawn.planned_figures, (5, 1)))
    for dial, words in (
        ({"plans": "whole_life", "move_to": "spda"}, "face amount into annuity premium"),
        ({"plans": "spda", "move_to": "spia"}, "annuity premium into annuity income"),
        ({"volume": 1e7}, "one volume cannot cover"),
    ):
        with pytest.raises(mo.InputError, match=words):
            mo.project(both.with_changes({"dials.tried": dial}))


def test_the_assumptions_of_life_insurance_bring_notices():
    changes = {"issues.mix": ANNUITIES, "expenses.commission": [1.1, 0.1]}
    said = kinds(mo.profit(company(**changes, unset=["experience"])))
    assert said["annuity_commission"].weight == "changes the answer"
    assert "$9.0 million of annuity premium (100%)." in said["no_lapses"]
    assert "face amount" not in said["valuation_deaths"].fact


def test_commands_for_life_insurance_say_so():
    scenario = company(**{"issues.mix": LIFE | ANNUITIES})
    with pytest.raises(mo.InputError, match="no criteria for spda"):
        mo.criteria(scenario, plans=["spda"])
    with pytest.raises(mo.InputError, match="spda is an annuity, and split-interest"):
        mo.solve_split_interest(scenario, 0.04, 0.03, like=0.035)
    with pytest.raises(mo.InputError, match="spia is an annuity"):
        mo.reserves(scenario, "spia", 65, methods=["crvm"])


@pytest.mark.parametrize("policy", ["B", "C"])
def test_the_working_of_an_annuity_adds_up(policy):
    rows = mo.value_policy(extract(), END, policy, company(**WORKED)).to_frame()
    amount = rows.set_index("name")["amount"]
    parts = amount.filter(regex="^(opening_|closing_|payment$)")
    assert parts.sum() / 2 == pytest.approx(amount["statement"])
    assert "in_force" not in amount


def test_annuities_alone_have_reports_with_no_chart_of_face_amounts():
    scenario = company(**{"issues.mix": ANNUITIES})
    for year in (2026, 1975):
        charts = project.describe(mo.project(scenario.with_changes({"first_year": year}))).charts
        assert charts
        assert "run-off" not in [chart.name for chart in charts]
    (table,) = profit.describe(mo.profit(scenario, plan="spia", age=70)).tables
    assert "annuity_payments" in [column.name for column in table.columns]


def test_the_bundled_scenario_adds_only_annuities():
    before, after = (
        mo.profit(mo.load_scenario(name, {"years": 2, "strategies": {"807d": {}}}))
        for name in ("company-2026", "what-if-annuities")
    )
    for plan in ("whole_life", "10_year_term", "20_year_term"):
        worth = [each.summary["profit"]["office", plan] for each in (before, after)]
        assert worth[0] == pytest.approx(worth[1])
    assert_allclose(lines(after, plan="5_year_annuity")["premiums"][:3], [1e7, 1e7, 0])
    strain = -lines(after, "block", "5_year_annuity")["profit"][1]
    assert f"take ${strain:,.0f} from surplus" in " ".join(details(after))


def test_an_amount_ceded_is_refused_on_an_annuity_since_it_has_no_face():
    with pytest.raises(mo.InputError, match=r"row 1.*annuity has none.*ceded_share"):
        mo.value(extract(ceded=[0, 40_000, 0]), END, company(**WORKED))


def test_a_life_table_that_an_annuity_ignores_is_not_called_its_basis():
    said = kinds(mo.value(extract(valuation_table=["", "80CSO", ""]), END, company(**WORKED)))
    assert "life_table_ignored" in said
    assert not {"own_basis", "what_if_overridden"} & said.keys()


def test_a_sheet_of_life_plans_may_use_an_annuitys_words_for_its_own_columns(tmp_path):
    (sheet := tmp_path / "plans.csv").write_text("plan,kind,Life,Payments\nWL,life,single,level\n")
    assert mo.load_scenario("us-minimum", {"plans": str(sheet)}).settings.plans["WL"].kind == "life"
