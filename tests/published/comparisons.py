"""Each printed table beside the computed one. Run as a module, it prints the largest misses."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

import model_office as mo
from tests.helpers import cell, published, scenario

ROSSER_PLANS = {
    "whole_life": {"kind": "life"},
    "20_pay_life": {"kind": "life", "premium_years": 20},
    "life_paid_up_65": {"kind": "life", "premium_to_age": 65},
    "20_pay_endowment_65": {"kind": "endowment", "cover_to_age": 65, "premium_years": 20},
    "20_year_endowment": {"kind": "endowment", "cover_years": 20},
    "20_year_term": {"kind": "term", "cover_years": 20},
}
CSO_1958 = {"mortality": "1958-cso", "interest": 0.035}
COMPARISONS = []


@dataclass
class Comparison:
    name: str
    tolerance: float
    pairs: object
    relative: bool

    def misses(self):
        computed, printed = np.array(list(self.pairs()), float).T
        legible = ~np.isnan(printed)
        return (np.abs(computed - printed) / (np.abs(printed) if self.relative else 1))[legible]


def compare(name, tolerance, pairs, relative=False):
    COMPARISONS.append(Comparison(name, tolerance, pairs, relative))


def comparison(name, tolerance, relative=False):
    return lambda pairs: compare(name, tolerance, pairs, relative)


def beside(figures, printed, columns, year="policy_year"):
    """Pairs of computed and printed figures; `columns` maps the printed names to ours."""
    for theirs, ours in columns.items():
        yield from zip(figures.loc[printed[year], ours], printed[theirs], strict=True)


@comparison("Rosser, Table 3", 0.00025)
def _():
    table = published("rosser_table_3").groupby(["plan", "issue_age", "factor_decimals"])
    for (plan, age, decimals), rows in table:
        figures = cell(ROSSER_PLANS[plan], age, factor_decimals=int(decimals))
        yield from beside(figures, rows, {"ratio": "ratio"})


@cache
def _table_4():
    computed = mo.project(mo.load_scenario("rosser-1962-as-printed")).to_frame()
    keys = ["view", "year", "plan"]
    return published("rosser_table_4").merge(computed, "left", keys, suffixes=("_printed", ""))


def table_4(view, *columns):
    def pairs():
        rows = _table_4().query("view == @view", local_dict={"view": view})
        for column in columns:
            yield from zip(rows[column], rows[f"{column}_printed"], strict=True)

    return pairs


AMOUNTS = ("in_force", "exact", "approximate")
compare("Rosser, Table 4, block amounts", 0.0012, table_4("block", *AMOUNTS), relative=True)
compare("Rosser, Table 4, block ratios", 0.0001, table_4("block", "ratio"))
compare("Rosser, Table 4, office amounts", 0.002, table_4("office", *AMOUNTS), relative=True)
compare("Rosser, Table 4, office ratios", 0.0007, table_4("office", "ratio"))


@comparison("Rosser, Table 6", 0.00002)
def _():
    in_force = mo.project(scenario()).by_age["in_force"].sel(plan="whole_life")
    for age, years, survival in published("rosser_table_6").itertuples(index=False):
        of_age = in_force.sel(issue_age=age)
        yield of_age.sel(policy_year=years + 1) / of_age.sel(policy_year=1), survival


def table_7(columns):
    return lambda: beside(
        cell(ROSSER_PLANS["life_paid_up_65"], 38), published("rosser_table_7"), columns
    )


compare(
    "Rosser, Table 7, reserves",
    0.01,
    table_7({"crvm_mean": "statement", "net_level_mean": "exact"}),
)
compare("Rosser, Table 7, ratios", 0.00015, table_7({"ratio": "ratio"}))


@comparison("Tookey, 1958 CSO", 0.0025, relative=True)
def _():
    for (plan, age), rows in published("tookey_1958_cso").groupby(["plan", "issue_age"]):
        yield from beside(
            cell(ROSSER_PLANS[plan], age, mortality="1958-cso"), rows, {"ratio": "ratio"}
        )


@comparison("Sondergeld, renewal periods", 0.01)
def _():
    for years, rows in published("sondergeld_renewal_periods").groupby("level_years"):
        plan = {"kind": "term", "cover_years": 10, "level_years": int(years)}
        figures = cell(plan, 25, mortality="1958-cso", method="changing_premium")
        yield from beside(
            figures, rows, {"net_premium": "net_premium", "mean_reserve": "statement"}
        )


def yearly_renewable(case="VIII", to_age=95):
    """Sondergeld's plans from age 35: each gross premium is the year's cost times a ratio."""
    first, middle, last = published("sondergeld_cases").set_index("case").loc[case].iloc[:3]
    ratios = np.concatenate([np.linspace(first, middle, 30), np.linspace(middle, last, 30)])
    cost = cell({"kind": "term", "cover_to_age": 95}, 35, **CSO_1958)["mortality"] / 1.035
    return {"kind": "term", "cover_to_age": to_age, "gross_premiums": (cost * ratios).tolist()}


@comparison("Sondergeld, uniform ratios", 0.0001)
def _():
    for row in published("sondergeld_cases").itertuples():
        figures = cell(yearly_renewable(row.case), 35, method="net_level", **CSO_1958)
        yield figures.loc[1, "uniform_ratio"], row.uniform_ratio


@comparison("Sondergeld, case VIII", 0.01)
def _():
    columns = {
        "net": "net_premium",
        "basic": "statement",
        "deficiency": "deficiency",
        "total": "total",
    }
    for prefix, method in (("changing", "changing_premium"), ("uniform", "net_level")):
        figures = cell(yearly_renewable(), 35, method=method, floor="half_net_premium", **CSO_1958)
        named = {f"{prefix}_{theirs}": ours for theirs, ours in columns.items()}
        yield from beside(figures, published("sondergeld_case_8"), named)
    also = {"gross_premium": "gross_premium", "uniform_formula": "formula_mean_reserve"}
    yield from beside(figures, published("sondergeld_case_8"), also)


KABELE_BASES = {
    2: {"mortality": "1958-cso"},
    3: {"mortality": {"file": "soa:359", "part": "ultimate"}},
    4: {"mortality": "soa:1611"},
    5: {"mortality": "soa:1611", "withdrawal": [0.20, 0.15, 0.10]},
}


def kabele(with_lapses_to_95):
    for (to_age, basis), rows in published("kabele_bases").groupby(["cover_to_age", "basis"]):
        if ((to_age, basis) == (95, 5)) == with_lapses_to_95:
            valuation = KABELE_BASES[basis] | {
                "interest": 0.035,
                "method": "net_level",
                "floor": "none",
            }
            figures = cell(yearly_renewable(to_age=int(to_age)), 35, **valuation)
            yield from beside(figures, rows, {"formula_mean_reserve": "statement"})


compare("Kabele", 0.02, lambda: kabele(False))
compare("Kabele, basis 5 to age 95", 0.06, lambda: kabele(True))


def ten_year_renewable(age, years=30):
    """Combs's plan: each period's gross premium is its own preliminary term renewal premium."""
    term = {"kind": "term", "cover_years": 10}
    periods = [cell(term, start, method="fpt", **CSO_1958) for start in range(age, age + years, 10)]
    premiums = np.repeat([period.loc[2, "net_premium"] for period in periods], 10)
    return {"kind": "term", "cover_years": years, "gross_premiums": premiums.tolist()}


@comparison("Combs", 0.02)
def _():
    for (age, method), rows in published("combs_renewable_term").groupby(["issue_age", "method"]):
        figures = cell(
            ten_year_renewable(age), age, method=method, floor="half_net_premium", **CSO_1958
        )
        columns = {"terminal_reserve": "terminal_reserve", "mean_reserve": "statement"}
        yield from beside(figures, rows, columns)


@comparison("Sondergeld, decreasing term", 0.01)
def _():
    at_issue, rows = (table := published("sondergeld_decreasing_term")).iloc[0], table[1:]
    plan = {"kind": "term", "cover_years": 10, "death_benefits": rows["death_benefit"].tolist()}
    basis = {
        "mortality": "1958-cso",
        "interest": 0.04,
        "method": "net_level",
        "floor": "additional",
    }
    result = mo.reserves(scenario(plans={"tested": plan}, valuation=basis), "tested", 45)
    figures = result.to_frame().set_index("policy_year")
    columns = {
        "formula_terminal": "terminal_reserve",
        "additional": "additional",
        "total_terminal": "terminal_held",
    }
    yield from beside(figures, rows, columns, "duration")
    yield result.summary["additional_at_issue"].item(), at_issue["additional"]
    yield figures.loc[1, "net_premium"], 4.39


def hoskins(with_two_rates):
    table = published("hoskins_split_interest").groupby(
        ["rate", "years", "later_rate"], dropna=False
    )
    for (rate, years, later), rows in table:
        if pd.notna(years) == with_two_rates:
            interest = (
                [{"rate": rate, "years": int(years)}, {"rate": later}] if with_two_rates else rate
            )
            figures = cell({"kind": "life"}, 20, method="net_level", interest=interest)
            columns = {"net_premium": "net_premium", "terminal_reserve": "terminal_reserve"}
            yield from beside(figures, rows, columns, "duration")


compare("Hoskins, one rate", 0.01, lambda: hoskins(False))
compare("Hoskins, two rates", 0.12, lambda: hoskins(True))


@comparison("Friedman, first terminal reserves", 0.01)
def _():
    plan = {"kind": "life", "gross_premiums": 19.80}
    yield cell(plan, 35, method="net_level", interest=0.0275).loc[1, "terminal_reserve"], 15.83
    lower = cell(plan, 35, method="net_level", interest=0.025).loc[1]
    yield lower["terminal_reserve"], 16.49
    yield lower["terminal_deficiency"], 15.23  # printed 15.34, from a rounded net premium


SECOND_TO_DIE = {"kind": "life", "lives": 2, "second_age_difference": 0}


@comparison("Frasier, per 1,000", 0.01)
def _():
    one, two = (cell(SECOND_TO_DIE, 45, second_to_die=method, **CSO_1958) for method in ("I", "II"))
    for quantity, rows in published("frasier_second_to_die").groupby("quantity"):
        whole, name = (
            ("cash_value",) * 2 if quantity == "cash_value" else ("terminal_reserve", "reserve")
        )
        yield from beside(two, rows, {"method_2": whole}, "duration")
        states = {
            "method_1_both_alive": f"{name}_both_alive",
            "method_1_one_alive": f"{name}_first_only",
        }
        yield from beside(one, rows, states, "duration")


@comparison("Frasier, block", 0.00005, relative=True)
def _():
    for method, printed in (("II", (169_885, 373_455)), ("I", (171_098, 374_284))):
        block = scenario(
            plans={"two": SECOND_TO_DIE},
            valuation=CSO_1958 | {"second_to_die": method},
            experience={"mortality": "1958-cso", "withdrawal": 0},
            issues={"mix": {"two": {"45": 1_000_000}}},
        )
        figures = mo.reserves(block, "two", 45).to_frame().set_index("policy_year")
        in_force = mo.project(block).block["in_force"].sel(plan="two")
        for duration, reserve, cash in zip((10, 20), printed, (157_950, 365_274), strict=True):
            thousands = in_force.sel(year=duration + 1).item() / 1000
            yield thousands * figures.loc[duration, "terminal_reserve"], reserve
            yield thousands * figures.loc[duration, "cash_value"], cash


def as_row(comparison):
    """A row of the table in docs/validation.md."""
    misses = comparison.misses()
    scale, unit = (100, "%") if comparison.relative else (1, "")
    tolerance, miss = (
        np.format_float_positional(figure * scale, 2, fractional=False, trim="-") + unit
        for figure in (comparison.tolerance, misses.max())
    )
    return f"| {comparison.name} | {len(misses)} | {tolerance} | {miss} |"


if __name__ == "__main__":
    print(*map(as_row, COMPARISONS), sep="\n")
