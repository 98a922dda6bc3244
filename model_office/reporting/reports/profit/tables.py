"""Profit by plan, by strategy and by year, and one year line by line."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from model_office.analysis.profit import Profit
from model_office.analysis.profit.whole_office import COLUMNS
from model_office.errors import InputError
from model_office.office.gain import GAIN, OUTGO
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.profit.words import (
    CAUSES,
    OF_1959,
    headings,
    plan_label,
    view_named,
)
from model_office.reporting.reports.profit.workings import part_of, yearly_lines
from model_office.reporting.reports.strategies.words import MOVES_BY, named
from model_office.reporting.units import shown
from model_office.scenario.settings import TOTAL

MOST_PLANS_ACROSS = 12
ALWAYS = ("premiums", "gain", "taxable_income", "tax_rate", "tax", "profit")
ALONE = "The company stands alone, so tax is worked on all plans together."


def tables(result: Profit, *, by_year_in_terminal: bool) -> Iterator[Table]:
    has_block = bool(result.summary.loc["block"].loc[TOTAL, "premiums"])
    yield from (_by_plan(result, view) for view in ("office", "block")[: 1 + has_block])
    if len(result.by_strategy) > 1:
        yield _by_strategy(result)
    yield _by_year(result, "office", "All business, by year", COLUMNS, by_year_in_terminal)
    if has_block:
        yield _by_year(result, "block", f"{view_named(result.regime, 'block')}, by year", COLUMNS)
    bridge = ("gain", *result.regime.bridge, "taxable_income", "losses_used", "tax")
    yield _by_year(result, "office", "From gain to tax", bridge)
    if "deferred_tax_asset" in result.to_end:
        yield _by_year(result, "office", "Deferred tax by cause", (*CAUSES, "deferred_tax_asset"))


def _by_plan(result: Profit, view: str) -> Table:
    regime, rows, lines = result.regime, result.summary.loc[view], yearly_lines(result)
    parts = [part_of(result, view, plan) for plan in rows.index]
    columns = [Column("Plan", "text", list(map(plan_label, rows.index)), key=True)]
    for line, heading in headings(regime, "premiums", "gain", "tax", "profit").items():
        at_mid_year = "*SQRT(1+{rates.discount[0]})" if line == "premiums" else ""
        live = [lines.present_value(line, part) + at_mid_year for part in parts]
        columns.append(Column(heading, "dollars", rows[line].to_numpy(), name=line, formulas=live))
    note = f"With run-off, at the start of {regime.decision_year}."
    if view == "block":
        rates, years = (rows[n].astype(object) for n in ("rate_of_return", "payback_year"))
        is_known = rows["margin"].notna()
        columns += [
            Column("Margin", "percent", rows["margin"].to_numpy(), formulas="{profit}/{premiums}"),
            Column("Rate of return", "percent", list(rates.mask(is_known & rates.isna(), "none"))),
            Column("Pays back in year", "year", list(years.mask(is_known & years.isna(), "never"))),
        ]
        note = (
            f'The issues of {regime.first_year}, to their end. A rate of return of "none" means no '
            "single one. Payback is with interest. In a workbook these two are not formulas."
        )
    note += f" {ALONE}" if regime.stands_alone else ""
    title = f"{view_named(result.regime, view)} by plan, at present value"
    return Table(
        title,
        columns,
        note,
        total_row=True,
        sheet=f"{view_named(result.regime, view)} by plan",
        name=view,
    )


def _by_strategy(result: Profit) -> Table:
    worth = result.by_strategy.dropna(axis="columns")
    plans = [TOTAL, *worth.columns.drop(TOTAL)] if worth.shape[1] > 2 else [TOTAL]
    columns = [Column("Strategy", "text", list(map(named, worth.index)), key=True)]
    for plan in plans:
        columns.append(Column(plan_label(plan), "dollars", list(worth[plan]), total=plan == TOTAL))
    note = "With run-off. In a workbook these are not formulas."
    title = "Profit after tax by strategy, at present value"
    return Table(title, columns, note, in_terminal=False, sheet="By strategy")


def _with_figures(cube: xr.Dataset, lines: Sequence[str]) -> list[str]:
    return [n for n in lines if n in cube and (n in ALWAYS or abs(cube[n]).max() >= 0.5)]


def _by_year(
    result: Profit, view: str, title: str, wanted: Sequence[str], in_terminal: bool = False
) -> Table:
    years, part = result.by_year.sel(view=view, plan=TOTAL), part_of(result, view, TOTAL)
    lines = yearly_lines(result)
    columns = [Column("Year", "year", years["calendar_year"].values, key=True)]
    for line, heading in headings(result.regime, *_with_figures(years, wanted)).items():
        live = [lines.cell(line, part, year) for year in range(years.sizes["year"])]
        figures = years[line].values
        if line in CAUSES:
            heading, figures = CAUSES[line], figures * years["tax_rate"].values
            live = [f"{cell}*{lines.cell('tax_rate', part, n)}" for n, cell in enumerate(live)]
        columns.append(Column(heading, "dollars", figures, formulas=live))
    return Table(title, columns, "Undiscounted.", in_terminal)


def working(result: Profit, year: int) -> Table:
    """Each line is signed as it adds to the next total."""
    regime, known = result.regime, result.to_end["calendar_year"].values
    if year not in known:
        raise InputError(
            f"--explain: no tax is worked out for {year}. "
            f"Choose a calendar year from {known[0]} to {known[-1]}."
        )
    place = year - regime.first_year
    figures = result.to_end.sel(view="office").isel(year=place)
    wanted = (*GAIN, *regime.bridge, "taxable_income", "losses_used", "tax_rate", "tax", "profit")
    lines = headings(regime, *_with_figures(figures, (*wanted, *OF_1959)))
    outgo = (*OUTGO, "reserve_increase", "losses_used")
    columns = [Column("Line", "text", list(lines.values()), key=True)]
    plans = [] if regime.stands_alone else figures["plan"].values.tolist()[:-1]
    for plan in [TOTAL, *(plans if 1 < len(plans) <= MOST_PLANS_ACROSS else [])]:
        own, part = figures.sel(plan=plan), part_of(result, "office", plan)
        cells = [_cell(line, own[line].item() * (-1 if line in outgo else 1)) for line in lines]
        live = [
            ("-" if n in outgo else "") + yearly_lines(result).cell(n, part, place) for n in lines
        ]
        live[list(lines).index("tax_rate")] = 'TEXT({},"0.00%")'.format(
            yearly_lines(result).cell("tax_rate", part, place)
        )
        heading = plan_label(plan)
        columns.append(Column(heading, "dollars", cells, total=plan == TOTAL, formulas=live))
    note = "Each line adds to the gain, and then to taxable income."
    if situation := regime.has_election and regime.company.situation:
        note += f" In this situation taxable income is {MOVES_BY[situation]}, from the last lines."
    return Table(f"All business in {year}, line by line", columns, note, sheet=str(year))


def _cell(line: str, figure: float) -> float | str:
    return shown(figure, "percent", 2) if line == "tax_rate" and np.isfinite(figure) else figure
