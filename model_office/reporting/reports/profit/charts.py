"""Profit by year and by plan, the bridge from gain to taxable income, and the deferred tax."""

from collections.abc import Iterator

import xarray as xr

from model_office.analysis.profit import Profit
from model_office.reporting.chart_kinds import (
    YEAR,
    Axis,
    Bars,
    Chart,
    Lines,
    Reference,
    Series,
    Step,
    Waterfall,
)
from model_office.reporting.reports.plans import MOST_PAIRS
from model_office.reporting.reports.profit.words import CAUSES, headings
from model_office.reporting.reports.strategies.words import earns
from model_office.scenario.settings import TOTAL
from model_office.wording import dollars, label, listed, percent

SIDES = {"gain": "Before tax", "profit": "After tax"}


def charts(result: Profit, explain: int | None) -> list[Chart]:
    office = result.by_year.sel(view="office", plan=TOTAL)
    bridged = office if explain is None else result.to_end.sel(view="office", plan=TOTAL)
    if explain is not None:
        bridged = bridged.isel(year=[explain - result.regime.first_year])
    return [
        _by_year(office),
        _tax(office),
        _by_plan(result),
        _bridge(result, bridged),
        *_deferred(office),
    ]


def _by_year(office: xr.Dataset) -> Lines:
    years, profit = office["calendar_year"].values, office["profit"].values
    first, last = (f"{earns(profit[place])} in {years[place]}" for place in (0, -1))
    return Lines(
        name="by-year",
        title=f"After tax, the company {' and '.join(dict.fromkeys([first, last]))}",
        subtitle="Each year's profit, undiscounted",
        x_axis=YEAR,
        y_axis=Axis("Profit, or loss (-)", "dollars"),
        x=years,
        series=[Series(side, office[n].values, strong=n == "profit") for n, side in SIDES.items()],
        reference=Reference(0, "Break-even"),
    )


def _tax(office: xr.Dataset) -> Lines:
    years, tax = office["calendar_year"].values, office["tax"].values
    shown = sorted({0, int(tax.argmax()), len(tax) - 1})
    sums = (
        f"{'a saving of ' if tax[n] <= -0.5 else ''}{dollars(abs(tax[n]))} in {years[n]}"
        for n in shown
    )
    return Lines(
        name="tax-by-year",
        title=f"Tax is {listed(sums)}",
        subtitle="Each year's current tax, undiscounted",
        x_axis=YEAR,
        y_axis=Axis("Tax, or tax saved (-)" if tax.min() < 0 else "Tax", "dollars"),
        x=years,
        series=[Series("Tax", tax, strong=True)],
    )


def _by_plan(result: Profit) -> Bars:
    lines = ["gain"] if result.regime.stands_alone else list(SIDES)
    plans = result.summary.sort_values(lines[-1], ascending=False).loc["office"].drop(TOTAL)
    worth = plans[lines[-1]]
    ends = [0, -1] if len(worth) > 1 and worth.iloc[-1] < 0 else [0]
    said = ", and ".join(f"{label(worth.index[end])} {earns(worth.iloc[end])}" for end in ends)
    # Summed, the rest would dwarf these, and hide any that lose.
    half, some = MOST_PAIRS // 2, ""
    if len(plans) > MOST_PAIRS:
        some = f". The best {half} and worst {half} of {len(plans):,} plans"
        plans = plans.iloc[[*range(half), *range(-half, 0)]]
    return Bars(
        name="by-plan",
        title=f"{said} {SIDES[lines[-1]].lower()}",
        subtitle=f"Profit with run-off, at present value at "
        f"{percent(result.regime.discount_rate)}{some}",
        axis=Axis("Profit, or loss (-), present value", "dollars"),
        categories=list(map(label, plans.index)),
        series=[Series(SIDES[line], plans[line].to_numpy()) for line in lines],
    )


def _bridge(result: Profit, years: xr.Dataset) -> Waterfall:
    lines = headings(result.regime, "gain", *result.regime.bridge, "taxable_income")
    gain, *changes, income = (Step(words, float(years[n].sum())) for n, words in lines.items())
    span = " to ".join(dict.fromkeys(map(str, years["calendar_year"].values[[0, -1]])))
    gap = income.value - gain.value
    return Waterfall(
        name="gain-to-taxable-income",
        title=f"Taxable income is {dollars(abs(gap))} {'above' if gap >= 0 else 'below'} the gain",
        subtitle=f"All business in {span}, undiscounted",
        axis=Axis("Income", "dollars"),
        start=gain,
        changes=[step for step in changes if abs(step.value) >= 0.5],
        end=income,
    )


def _deferred(office: xr.Dataset) -> Iterator[Lines]:
    causes = {
        words: (office["tax_rate"] * office[line]).values
        for line, words in CAUSES.items()
        if line in office and abs(office[line]).max() >= 0.5
    }
    if not causes:
        return
    years, total = office["calendar_year"].values, office["deferred_tax_asset"].values
    peak = int(total.argmax())
    largest = max(causes, key=lambda words: causes[words][peak])
    largest = largest if largest[1].isupper() else largest.lower()
    yield Lines(
        name="deferred-tax-asset",
        title=f"The deferred tax asset from all causes reaches {dollars(total[peak])} in "
        f"{years[peak]}, with the largest part on {largest}",
        subtitle="By cause, at each year's end. It is gross, and undiscounted",
        x_axis=YEAR,
        y_axis=Axis("Deferred tax asset, from all causes", "dollars"),
        x=years,
        series=[
            *([Series("Total", total, strong=True)] if len(causes) > 1 else []),
            *(Series(words, figures) for words, figures in causes.items()),
        ],
    )
