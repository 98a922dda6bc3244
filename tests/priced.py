"""Offices with premiums, for the tests of profit."""

import model_office as mo

MIX = {"whole_life": {"35": 40e6, "55": 10e6}, "20_year_endowment": {"40": 5e6}}
MIX["20_year_term"] = {"45": 60e6}
PLANS = {
    "whole_life": {"gross_premiums": 24, "average_size": 100_000, "dividends": 1.5},
    "20_year_endowment": {"gross_premiums": 43, "average_size": 50_000},
    "20_year_term": {"gross_premiums": 4.5, "average_size": 400_000, "policy_fee": 60},
}
EXPENSES = {"per_policy": [300, 40], "per_thousand": [1, 0.1], "commission": [0.9, 0.04]}
EXPENSES |= {"of_premium": 0.02, "inflation": 0.03}


def priced(**changes):
    """Under present law, from 2026. Assets earn 4.5%, and the discount rate is 5%."""
    given = {"years": 6, "issues.mix": MIX, "plans": PLANS, "expenses": EXPENSES}
    given |= {"company.earnings_rate": 0.045, "issues.growth": 0.04}
    # With a strategy of its own, no choices are drawn up, which keeps the tests quick.
    given["strategies"] = {"807d": {}}
    return mo.load_scenario("todays-rule", given).with_changes(changes)


def lines(result, view="office", plan="all"):
    """By year, through the run-off."""
    return result.to_end.sel(view=view, plan=plan, drop=True).to_dataframe()


def in_force(tmp_path, *rows, header="plan,issue_age,issue_year,amount,gross_premium"):
    file = tmp_path / "policies.csv"
    file.write_text("\n".join([header, *rows]))
    return {"in_force.file": str(file), "in_force.as_of": "2025-12-31"}
