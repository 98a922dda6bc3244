"""Coinsurance and yearly renewable term, at a date and through a projection."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.analysis.company.books import (
    COINSURANCE,
    END,
    SHARE,
    listing,
    minimum,
    random_book,
    total,
)
from tests.helpers import command

POLICY = {
    "plan": "whole_life",
    "issue_age": 45,
    "issue_year": 2012,
    "amount": 1e6,
    "sex": "male",
    "smoker": "no",
}
PRICED = {
    "years": 3,
    "plans.whole_life.gross_premiums": 22,
    "plans.whole_life.average_size": 1e6,
    "issues.mix": {"whole_life": {"45": 1e7}},
    "experience": {"mortality": {"family": "2015-vbt"}, "withdrawal": 0.05},
    "expenses.commission": 0.1,
    "company": {"earnings_rate": 0.05, "discount_rate": 0.06},
}


def office(scenario):
    return mo.profit(scenario).to_end.sel(view="office", plan="all")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["coinsurance", "yrt"])
def test_direct_is_net_plus_ceded_and_a_treaty_moves_no_direct_figure(seed, kind):
    book = random_book(200, seed)
    book["ceded_reserve"] = np.where(
        kind == "yrt" and book["plan"].str.contains(r"^[uvw][naa]"), 40.0, np.nan
    )
    direct, rows = (listing(book, minimum(**keys)) for keys in ({}, {"treaties.pool.kind": kind}))
    assert_allclose(rows["statement_net"] + rows["statement_ceded"], direct["statement"])
    assert_allclose(rows["tax_reserve"], direct["tax_reserve"])
    assert_allclose(direct["tax_reserve_net"], direct["tax_reserve"])
    assert rows["statement_ceded"].sum() > 0
    if kind == "coinsurance":
        for name in ("statement", "tax_reserve", "deferred_tax_asset"):
            assert_allclose(
                rows[f"{name}_net"], direct[name] * (1 - book["ceded_share"]), atol=1e-6
            )


def test_ceding_all_leaves_nothing():
    whole = {"treaties.pool": {"kind": "coinsurance", "share": 1, "allowances": 0.1}}
    found = total(random_book(200).drop(columns="ceded_share"), minimum(**whole), "modeled")
    assert_allclose(
        found[["statement_net", "tax_reserve_net", "deferred_tax_asset_net"]].astype(float),
        0,
        atol=1e-6,
    )
    # The allowance is the commission, so nothing is left to gain or lose.
    lines = office(minimum(**PRICED, **whole))
    assert lines["premiums"].sum() > 1e6
    assert_allclose(
        lines[["gain", "reserve_increase", "investment_income"]].to_dataarray(), 0, atol=1e-6
    )


def test_the_share_of_a_row():
    treaties = {
        "old": {"kind": "coinsurance", "share": 0.8, "retention": 250_000, "issued_to": 2014},
        "women": {"kind": "coinsurance", "share": 0.5, "sex": "female"},
    }
    rows = [
        {},
        {"amount": 2e5},
        {"issue_year": 2015},
        {"sex": "female"},
        {"sex": "female", "treaty": "old"},
        {"ceded_share": 0.1},
        {"ceded": 3e5},
        {"plan": "20_pay_life"},
        {"policies": 2},
    ]
    book = pd.DataFrame([POLICY | {"policies": 1} | row for row in rows])
    found = listing(book, minimum(treaties=treaties, **{"plans.20_pay_life.ceded": 0.25}))
    assert_allclose(
        found["statement_ceded"] / found["statement"], [0.6, 0, 0, 0.5, 0.6, 0.1, 0.3, 0.25, 0.4]
    )


def test_yearly_renewable_term_takes_half_a_years_cost():
    basis = {"valuation": {"mortality": "1958-cso", "interest": 0.04, "method": "crvm"}}
    found = total(
        [POLICY], minimum(**basis, **{"treaties.y": {"kind": "yrt", "share": 0.5}}), "modeled"
    )
    credit = 0.01700 / 1.04 * 0.5 * (1e6 - found["statement"]) / 2  # the printed rate at 58
    assert found["statement_ceded"] == pytest.approx(credit)
    expected = min(found["tax_reserve"] - SHARE * credit, found["statement"] - credit)
    assert found["tax_reserve_net"] == pytest.approx(expected)


def test_a_rows_own_credit_stands_and_sets_its_share():
    row = {"plan": "X", "reported_reserve": 1000, "ceded_reserve": 400, "ceded_share": 0.9}
    found = total([row], minimum(**COINSURANCE))
    assert (found["statement_ceded"], found["tax_reserve_net"]) == pytest.approx((400, 600 * SHARE))


@pytest.mark.parametrize("shares", [["0.5", "0.01"], ["50%", "1%"], ["50", "1"]])
def test_a_share_may_be_written_three_ways(shares):
    book = {"plan": "X", "reported_reserve": [1000, 1000], "REINS_PCT": shares}
    assert total(book, minimum(**COINSURANCE))["statement_ceded"] == pytest.approx(510)


@pytest.mark.parametrize(
    ("kind", "column", "cells", "words"),
    [
        ("coinsurance", "ceded_share", [50, 120], "not a share"),
        ("coinsurance", "ceded_share", [0.5, -0.1], "not a share"),
        ("coinsurance", "treaty", ["pool", "pol"], 'not a treaty.*Did you mean "pool"'),
        ("coinsurance", "ceded_reserve", [1000, 1001], "more than the row's reserve"),
        ("yrt", "ceded_share", [0, 0.5], "needs a ceded_reserve"),
    ],
)
def test_a_bad_cession_names_its_row(tmp_path, kind, column, cells, words):
    pd.DataFrame({"plan": "X", "reported_reserve": 1000, column: cells}).to_csv(
        file := tmp_path / "p.csv", index=False
    )
    with pytest.raises(mo.InputError, match=f"row 3.*{words}") as refusal:
        mo.value(file, END, minimum(**{"treaties.pool.kind": kind}), reserves="reported")
    assert refusal.value.faults[0].place.rows == (3,)


def test_the_line_for_coinsurance_and_its_section_848():
    direct = office(minimum(**PRICED)).isel(year=slice(90))
    treaty = {"kind": "coinsurance", "share": 0.8, "retention": 250_000, "allowances": 0.15}
    net = office(minimum(**PRICED, **{"treaties.pool": treaty})).isel(year=slice(90))
    benefits = direct["claims"] + direct["surrenders"] + direct["maturities"]
    line = 0.6 * (0.85 * direct["premiums"] - benefits)
    assert_allclose(net["reinsurance"], line, atol=1e-6)
    assert_allclose(net["reserve_increase"], 0.4 * direct["reserve_increase"], atol=1e-6)
    assert_allclose(net["capitalised"], 0.092 * (direct["premiums"] - line), atol=1e-6)
    assert_allclose(net["claims"], direct["claims"])


def test_yearly_renewable_term_at_cost_is_paid_a_year_before_it_is_received():
    def line(multiple):
        treaty = {"kind": "yrt", "share": 0.5, "premium_multiple": multiple}
        return office(minimum(**PRICED, **{"treaties.y": treaty}))["reinsurance"].values

    received = -line(0)
    paid = line(1) + received
    assert received.sum() > 1e5
    assert_allclose(paid[:-1], received[1:], atol=1e-6)


def test_a_projection_opens_with_the_net_reserves_of_its_file(tmp_path):
    book = random_book(120).query("plan in ['whole_life', '30_year_term']")
    book.drop(columns=["policy_id", "cash_value", "ceded_share"]).to_csv(
        file := tmp_path / "p.csv", index=False
    )
    treaties = {
        "a": {"kind": "coinsurance", "share": 0.8, "retention": 250_000},
        "b": {"kind": "yrt", "share": 0.5, "retention": 100_000, "issued_from": 2015},
    }
    scenario = minimum(treaties=treaties, in_force={"file": str(file), "as_of": END})
    valued = mo.value(file, END, scenario).to_frame().iloc[-1]
    opening = mo.project(scenario).opening
    assert_allclose(opening.loc["As projected"], valued[opening.columns].astype(float))


def test_a_comparison_puts_a_change_of_treaty_on_its_own_part():
    base = minimum(**PRICED)
    ceded = base.with_changes({"treaties.pool": {"kind": "coinsurance", "share": 0.5}})
    result = mo.compare(base, ceded, measure="profit")
    first, second = result.answers.values()
    parts = result.causes.isel(scenario=0, year=-1).to_series()
    assert parts.pop("reinsurance") == pytest.approx(second - first)
    assert second == pytest.approx(mo.profit(ceded).summary["profit"]["office", "all"])
    assert_allclose(parts, 0, atol=1e-6)


def test_a_dial_cedes_new_issues_from_its_year():
    treaty = {"kind": "coinsurance", "share": 0.5}
    dated = minimum(**PRICED, **{"treaties.pool": treaty | {"issued_from": 2027}})
    dialed = minimum(
        **PRICED,
        **{
            "treaties.pool": treaty | {"plans": "20_pay_life"},
            "dials.d": {"treaty": "pool", "from_year": 2027},
        },
    )
    rows = mo.project(dated).to_frame()
    pd.testing.assert_frame_equal(mo.project(dialed).to_frame(), rows)
    assert (rows["statement_net"] < rows["statement"]).groupby(rows["year"]).any().tolist() == [
        False,
        True,
        True,
    ]


def test_the_example_company_is_whole_and_net():
    said = command("profit", "company-2026-whole", "--set", "years=2", "--format", "csv")
    rows = said.rows().query("view == 'office'").set_index("plan")
    assert rows.loc["universal_life", "gain"].min() > 0
    assert rows.loc["20_year_term", "reinsurance"].abs().min() > 0
    assert "leaves out" not in said.err
