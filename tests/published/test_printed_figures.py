import pytest

import model_office as mo
from tests.helpers import published, scenario
from tests.published.comparisons import COMPARISONS


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda comparison: comparison.name)
def test_every_printed_figure_is_held(comparison):
    if comparison.needs_pymort:
        pytest.importorskip("pymort")
    misses, tolerances = comparison.misses()
    assert len(misses)
    assert (misses / tolerances).max() <= 1 + 1e-9  # A figure can lie exactly on a half.


def test_the_bundled_mix_is_rossers_table_5():
    rosser = scenario()
    plans = [rosser.plan_names[plan] for plan in rosser.mix.plan]
    rows = list(zip(plans, rosser.mix.issue_age, rosser.mix.amount, strict=True))
    assert rows == list(published("rosser_table_5").itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("view", "year", "dollars", "ratio"),
    [
        ("block", 1, (100_000_000, 363_066, 1_778_625, 2_150_161), 1.2089),
        ("office", 1, (100_000_000, 363_066, 1_778_625, 2_150_161), 1.2089),
        ("block", 10, (61_492_379, 9_367_263, 10_020_814, 10_274_535), 1.0253),
        ("office", 25, (1_372_732_205, 245_592_524, 260_499_737, 266_329_319), 1.0224),
    ],
)
def test_the_unrounded_office(view, year, dollars, ratio):
    """Computed apart from this product, and not printed by Rosser."""
    row = (
        mo.project(scenario()).to_frame().set_index(["view", "year", "plan"]).loc[view, year, "all"]
    )
    assert row[["in_force", "statement", "exact", "approximate"]].tolist() == pytest.approx(
        dollars, abs=1
    )
    assert row["ratio"] == pytest.approx(ratio, abs=0.00005)


@pytest.mark.parametrize(
    ("plan", "ages", "years"),
    [("whole_life", [20, 35, 50], [31, 23, 16]), ("20_pay_life", [35], [22])],
)
def test_connollys_year_of_change(plan, ages, years):
    net_level = scenario(valuation={"method": "net_level"})
    solved = mo.solve_split_interest(net_level, 0.03, 0.025, like=0.0275, plans=[plan], ages=ages)
    assert solved.rows["years"].tolist() == years
