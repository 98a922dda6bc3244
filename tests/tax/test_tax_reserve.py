"""The tax reserve of section 807(d), and all else that an extract brings to it."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.analysis.value import extract
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.tax.tax_reserve import at_share, cap, tax_reserve
from model_office.valuation import quantities
from model_office.valuation.valuation import Valuation
from tests.helpers import cell, scenario
from tests.policy_by_policy import figures_of, random_book

MINIMUM = mo.load_scenario("us-minimum")


def test_the_academys_example():
    """Mean reserve 1,500, deficiency 200, deferred premium 75 and cash value 1,250."""
    policy = ModelPoints(plan=np.zeros(1, int), deferred_share=np.array([0.25]))
    given = {
        quantities.statement: 1500,
        quantities.commissioners: 1500,
        quantities.deficiency: 200,
        quantities.commissioners_premium: 300,
        quantities.deferred_premium: 75,
        quantities.is_single_premium: 0,
        quantities.cash_value: 1250,
    }

    class InDollars(Valuation):
        def evaluate(self, quantity):
            return np.array([given[quantity]]) if quantity in given else quantity.formula(self)

    valuation = InDollars(RateBook(MINIMUM), policy)
    assert cap(valuation) == 1625
    assert tax_reserve(valuation).round() == at_share(valuation).round() == 1323


@pytest.mark.parametrize("as_of", [date(2025, 12, 31), date(2026, 5, 14)])
def test_a_random_book_equals_a_loop_over_its_policies(as_of):
    book, listings = random_book(500), []
    result = mo.value(book, as_of, MINIMUM, audit=listings.append)
    expected = pd.DataFrame([figures_of(policy, as_of) for policy in book.itertuples()])
    (listing,) = listings
    assert_allclose(listing[expected.columns], expected, rtol=1e-9, atol=1e-6)
    assert 0.1 < (expected["deficiency"] > 0).mean() < 0.9
    assert listing["limb"].nunique() == 3

    by_plan = expected.groupby(book["plan"]).sum()
    rows = mo.value(book, as_of, MINIMUM).to_frame().set_index("plan")
    assert_allclose(rows.loc[by_plan.index, by_plan.columns], by_plan, rtol=1e-9, atol=1e-6)
    assert_allclose(result.by_basis[expected.columns].sum(), expected.sum())
    by_limb = expected["tax_reserve"].groupby(listing["limb"], observed=True).sum()
    assert_allclose(result.by_basis[by_limb.index].sum(), by_limb)


def test_a_long_file_is_valued_the_same_in_parts(tmp_path, monkeypatch):
    random_book(2500).to_csv(tmp_path / "book.csv", index=False)
    whole = mo.value(tmp_path / "book.csv", "2025-12-31", MINIMUM)
    monkeypatch.setattr("model_office.inputs.reader.blocks.BLOCK_BYTES", 50_000)
    monkeypatch.setattr(extract, "ROWS_AT_ONCE", 900)
    listings = []
    parts = mo.value(tmp_path / "book.csv", "2025-12-31", MINIMUM, audit=listings.append)
    assert len(listings) > 1
    for view in ("by_basis", "attained_age", "differences", "control"):
        pd.testing.assert_frame_equal(getattr(parts, view), getattr(whole, view), rtol=1e-10)


def valued(as_of="2025-12-31", office=MINIMUM, **columns):
    row = {"plan": "whole_life", "issue_age": 35, "issue_date": "2015-07-01", "amount": 1000}
    return mo.value(pd.DataFrame([row | columns]), as_of, office)


@pytest.mark.parametrize(
    ("as_of", "share"),
    [("2025-07-01", 0.75), ("2025-09-30", 0.75), ("2025-10-01", 0.5), ("2025-12-31", 0.5),
     ("2026-01-01", 0.25), ("2026-06-30", 0)],
)  # fmt: skip
def test_quarterly_premiums_from_the_first_of_july(as_of, share):
    net = mo.reserves(MINIMUM, "whole_life", 35, issue_year=2015).to_frame()["net_premium"][10]
    found = valued(as_of, premium_mode="Q").by_plan["deferred_premium"].item()
    assert found == pytest.approx(share * net)


def test_a_numbered_mode_needs_a_mapping_where_a_reserve_depends_on_it():
    with pytest.raises(mo.InputError, match=r'"12" is not a premium mode.*premium_modes'):
        valued(premium_mode=12)
    mapped = MINIMUM.with_changes({"in_force.premium_modes": {"12": "monthly"}})
    assert valued(office=mapped, premium_mode=12).by_plan.equals(valued(premium_mode="M").by_plan)
    earlier = valued("1971-12-31", scenario(), premium_mode=12, issue_date="1965-07-01")
    assert earlier.to_frame()["deferred_premium"].isna().all()
    assert "No reserve depends on them" in " ".join(earlier.notices)


def test_extended_term_is_paid_up_term_to_the_nearest_anniversary():
    old = {"as_of": "1971-12-31", "office": scenario(), "issue_date": "1962-07-01"}
    found = valued(**old, status="Extended term", expiry_date="1980-01-02").to_frame().iloc[0]
    single = cell({"kind": "term", "cover_years": 18, "premium_years": 1}, 35)["statement"][10]
    assert found[["statement", "exact", "approximate"]].tolist() == pytest.approx([single] * 3)


def test_the_tax_columns_are_blank_under_the_1959_act():
    rows = valued("1971-12-31", scenario(), issue_date="1965-07-01").to_frame()
    added = [
        "cash_value",
        "deferred_premium",
        "tax_reserve",
        "deferred_tax_asset",
        "reported_reserve",
    ]
    assert list(rows)[10:15] == added
    assert rows[added].isna().all().tolist() == [False, False, True, True, True]
