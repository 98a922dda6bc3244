"""The four blocks of Rosser's Table 4, and the tables that stand behind them."""

import numpy as np

from model_office.analysis.leads import HALF_A_CENT
from model_office.analysis.rows import FIGURES
from model_office.arrays import Integers
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import HEADINGS, LIMB_WORDS, TAX_RULE, UNITS, columns_of
from model_office.reporting.reports.project.views import View, Views
from model_office.valuation.quantities import MOVEMENTS
from model_office.wording import label, sentence

BLOCKS = {
    "in_force": "Face amount in force, in dollars",
    "statement": "Statutory reserve, in dollars",
    "exact": "Reserve after exact revaluation, in dollars",
    "approximate": "Reserve after approximate revaluation, in dollars",
    "ratio": "Ratio of approximate to exact",
    "tax_reserve": "Tax reserve, in dollars",
    "undeducted": "Held but not deductible, in dollars",
    "deficiency": "Deficiency reserve, in dollars",
}
EVERY_YEAR_UP_TO = 10


def all_tables(views: Views) -> list[Table]:
    office, years = views.office, shown_years(len(views.office.years))
    deficiency = ["deficiency"] if office["deficiency"].max() > HALF_A_CENT else []
    blocks, summary = ["exact", "approximate", "ratio"], [*FIGURES, "lead", "ratio"]
    limbs = []
    if office.gap == "undeducted":
        blocks = ["statement", "tax_reserve", "undeducted"]
        summary = ["in_force", "statement", *deficiency, *blocks[1:], "deferred_tax_asset"]
        limbs = [_limbs(office, years)]
    return [
        *(_block(views, name, years) for name in ("in_force", *blocks, *deficiency)),
        *limbs,
        _by_plan(office, summary),
        _by_year(office, summary),
        _roll_forward(office),
    ]


def shown_years(horizon: int) -> Integers:
    """Rosser's years, thinned for a long horizon, and always with the last.

    >>> shown_years(25).tolist(), shown_years(100).tolist()
    ([1, 2, 5, 10, 15, 20, 25], [1, 2, 5, 10, 20, 40, 60, 80, 100])
    """
    if horizon <= EVERY_YEAR_UP_TO:
        return np.arange(1, horizon + 1)
    step = next((step for step in (5, 10, 20) if horizon <= 7 * step), 25)
    return np.unique([1, 2, 5, 10, *range(step, horizon, step), horizon])


def _block(views: Views, name: str, years: Integers) -> Table:
    by_plan, unit = views.block or views.office, UNITS.get(name, "dollars")
    totals = [view for view in (views.block, views.office) if view]
    # An annuity has reserves, but no amount in force.
    sizes = by_plan.by_plan("in_force") + np.abs(by_plan.by_plan("statement"))
    plans = zip(by_plan.plans, by_plan.by_plan(name), sizes, strict=True)
    columns = [
        Column("Year", "year", years, key=True),
        *(Column(plan, unit, figures[years - 1]) for plan, figures, size in plans if size.any()),
        *(Column(v.heading, unit, v[name][years - 1], total=True) for v in totals),
    ]
    note = _what_is_shown(views) if name == "in_force" else ""
    return Table(
        BLOCKS[name],
        columns,
        note,
        sheet={**HEADINGS, "statement": "Statutory"}.get(name, label(name)),
    )


def _what_is_shown(views: Views) -> str:
    if views.block is None:
        return (
            "At the end of each year. Nothing is issued in year 1, so the plans show all business."
        )
    return (
        f"At each year's end. Plans show the issues of {views.block.first_year}; "
        "the last column is all business."
    )


def _limbs(office: View, years: Integers) -> Table:
    figures = {
        name: office[name][years - 1] for name in (*LIMB_WORDS, "tax_reserve", "deferred_tax_asset")
    }
    return Table(
        "The tax reserve by what sets it, in dollars",
        [Column("Year", "year", years, key=True), *columns_of(figures, list(figures))],
        TAX_RULE,
        sheet="What sets the tax reserve",
    )


def _by_plan(office: View, names: list[str]) -> Table:
    year = office.telling_year
    figures = {name: [*office.by_plan(name)[:, year], office[name][year]] for name in names}
    return Table(
        f"{sentence(office.whole)} by plan in {office.when(year)}, in dollars",
        [
            Column("Plan", "text", [*office.plans, "All plans"], key=True),
            *columns_of(figures, names),
        ],
        in_terminal=False,
        total_row=True,
        sheet="Office by plan" if office.gap == "lead" else "By plan",
    )


def _by_year(office: View, names: list[str]) -> Table:
    return Table(
        f"{sentence(office.whole)} year by year, in dollars",
        [*_year_columns(office), *columns_of(office, names)],
        in_terminal=False,
        sheet="Office by year" if office.gap == "lead" else "By year",
    )


def _roll_forward(office: View) -> Table:
    return Table(
        "Roll-forward of the face amount in force, in dollars",
        [
            *_year_columns(office),
            *columns_of(office, [flow.name for flow in MOVEMENTS]),
            Column("Closing", "dollars", office["in_force"], total=True),
        ],
        "Opening plus issues, less deaths, lapses, surrenders and expiries, is closing. "
        "A fall in benefit counts as an expiry.",
        in_terminal=False,
        sheet="Roll-forward",
    )


def _year_columns(office: View) -> list[Column]:
    calendar = office.years + office.first_year - 1
    return [Column("Year", "year", office.years, key=True), Column("Ending", "year", calendar)]
