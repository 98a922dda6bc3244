"""Whatever an extract holds, `value`, `movement` and a projection agree on it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.analysis.company.books import END, minimum, random_book

SEEDS = 5


def untidy(seed):
    random, book = np.random.default_rng(seed), random_book(rows := 40, seed)

    def some(*values):
        return random.choice(np.array(values, object), rows)

    is_reported = book["plan"].isin(["universal_life", "variable", "waiver"])
    more = {
        "smoker": book["smoker"].mask(is_reported if seed % 2 else random.random(rows) < 0.3, "?"),
        "status": some("active", "active", "active", "reduced paid-up", "extended term", "lapsed"),
        "plan": book["plan"].mask(random.random(rows) < 0.2, some("ZZ", "10_year_term")),
        "gross_premium": book["amount"] * some(0.004, 0.02, np.nan),
        "paid_up_additions": some(0, 0, 15_000),
        "valuation_interest": some(3.5, 4, None),
        "valuation_table": some("80CSO", "01CSO", None),
        "treaty": some("a", None, None),
        "ceded_share": some(0.2, None, None),
        "premium_mode": some("annual", "monthly"),
    }
    book = book.assign(**{name: more[name] for name in more if random.random() < 0.6})
    return book.assign(ceded_reserve=np.where(book["issue_year"] > 2015, 1.0, np.nan))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_they_tie(tmp_path, seed):
    (book := untidy(seed)).to_csv(file := tmp_path / "p.csv", index=False)
    scenario = minimum(
        years=2,
        in_force={"file": str(file), "as_of": END, "reserves": "either"},
        treaties={
            "a": {"kind": "coinsurance", "share": 0.8, "retention": 250_000},
            "b": {"kind": "yrt", "share": 0.5, "retention": 100_000, "issued_from": 2016},
        },
        forecast={"growth": 0},
    )
    result = mo.value(file, END, scenario)
    valued, opening = result.to_frame().iloc[-1], mo.project(scenario).opening
    net = valued[opening.columns].astype(float)
    assert result.control["rows"][1:].sum() == len(book)
    assert_allclose(opening.loc["As valued"], net)
    assert_allclose(opening.iloc[-2], 0, atol=1e-5)  # nothing is left to put down to grouping
    steps = mo.movement(book[5:], book, "2024-12-31", END, scenario).to_frame()
    steps = steps[steps["plan"] == "all"].set_index("step")[opening.columns]
    assert_allclose([steps[:-1].sum(), steps.loc["closing"]], [net, net])
