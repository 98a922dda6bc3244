"""The what-if sheet: the mix as input cells, and results as formulas over a sheet of factors."""

from dataclasses import dataclass

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from model_office.arrays import Floats
from model_office.reporting.chart_kinds import YEAR, Axis
from model_office.reporting.description import Column, Table, WhatIf
from model_office.reporting.figures import heading_of
from model_office.reporting.workbook import native_charts
from model_office.reporting.workbook.book import (
    HEADING,
    HEADING_ROW,
    NAVY,
    NOTE,
    TITLE,
    Sheet,
    Spreadsheet,
    cell_look,
)

INPUT = {"font_color": "#0000ff", "bg_color": "#fff9db", "border": 1, "border_color": "#d9d9d9"}
HEADINGS = HEADING_ROW + 1
"""One row lower than in other sheets, below the name of each view."""
FIRST_ROW = HEADINGS + 1
AMOUNT_COLUMN, YEAR_COLUMN = 2, 5
FACTOR_KEYS = ("View", "Figure", "Plan", "Issue age")
MOST_FACTORS = 600_000


@dataclass(frozen=True, eq=False)
class FactorBlock:
    heading: str
    factors: dict[str, Floats]
    left: int
    """Its first column in the what-if sheet."""
    is_running_sum: bool
    """Of the first view, as equal issues on one basis are. It then needs no factors of its own."""


def views_of(what_if: WhatIf) -> list[FactorBlock]:
    views: list[FactorBlock] = []
    for number, (heading, given) in enumerate(what_if.factors.items()):
        factors = dict(given)
        is_running_sum = bool(views) and all(
            np.allclose(views[0].factors[measure].cumsum(axis=1), values, rtol=1e-13, atol=1e-15)
            for measure, values in factors.items()
        )
        left = YEAR_COLUMN + 1 + number * (len(factors) + 2)
        views.append(FactorBlock(heading, factors, left, is_running_sum))
    return views


def fits(what_if: WhatIf) -> bool:
    """Whether the factors are few enough to be written, and recalculated, without a long wait."""
    held = (view for view in views_of(what_if) if not view.is_running_sum)
    count = sum(np.count_nonzero(values) for view in held for values in view.factors.values())
    return bool(count <= MOST_FACTORS)


def write_what_if(book: Spreadsheet, sheet: Sheet, factor_sheet: Sheet, what_if: WhatIf) -> None:
    views = views_of(what_if)
    years = views[0].factors["in_force"].shape[1]
    book.text(sheet, 0, 0, "Try another mix: change the face amounts in the yellow cells", **TITLE)
    book.text(sheet, 1, 0, what_if.note, **NOTE)
    _write_mix(book, sheet, what_if)
    year_column = Table("", [Column("Year", "year", range(1, years + 1))])
    book.write_columns(sheet, year_column, HEADINGS, left=YEAR_COLUMN)
    tops = _write_factors(book, factor_sheet, what_if, views, years)
    for view in views:
        _write_results(book, sheet, what_if, view, views[0], factor_sheet.name, tops)
    sheet.set_column(YEAR_COLUMN - 1, YEAR_COLUMN - 1, 3)
    sheet.set_column(YEAR_COLUMN, YEAR_COLUMN, 6)
    sheet.set_row(HEADINGS, 33)
    sheet.freeze_panes(FIRST_ROW, 0)
    _write_headline(book, sheet, what_if, views[-1], years)
    _add_chart(book, sheet, views, years, heading_of(_derived(what_if)[0]))


def _write_mix(book: Spreadsheet, sheet: Sheet, what_if: WhatIf) -> None:
    mix = Table(
        "",
        [
            Column("Plan", "text", what_if.plans),
            Column("Issue age", "year", what_if.issue_ages),
            Column("Face amount", "dollars", what_if.amounts),
            Column("Face amount in the scenario", "dollars", what_if.amounts),
        ],
    )
    book.write_columns(sheet, mix, HEADINGS)
    book.fit_columns(sheet, mix, HEADINGS)
    sheet.set_column(AMOUNT_COLUMN, AMOUNT_COLUMN + 1, 17)
    look = book.look(**cell_look("dollars"), **INPUT)
    sheet.write_column(FIRST_ROW, AMOUNT_COLUMN, list(map(float, what_if.amounts)), look)
    last = FIRST_ROW + len(what_if.amounts) - 1
    rule = {"validate": "decimal", "criteria": ">=", "value": 0}
    rule["error_message"] = "Give a face amount in dollars, of 0 or more."
    sheet.data_validation(FIRST_ROW, AMOUNT_COLUMN, last, AMOUNT_COLUMN, rule)
    if not what_if.adds_up:
        return
    book.text(sheet, last + 1, 0, "Total", bold=True)
    for column in (AMOUNT_COLUMN, AMOUNT_COLUMN + 1):
        formula = f"=SUM({xl_range_abs(FIRST_ROW, column, last, column)})"
        look = book.look(**cell_look("dollars"), bold=True)
        sheet.write_formula(last + 1, column, formula, look, float(sum(what_if.amounts)))


def _write_factors(
    book: Spreadsheet, sheet: Sheet, what_if: WhatIf, views: list[FactorBlock], years: int
) -> dict[tuple[str, str], int]:
    """Stack each view's factors, a row for each cell; return the row at which each starts."""
    held = [
        (view, measure) for view in views if not view.is_running_sum for measure in view.factors
    ]
    cells = len(what_if.amounts)
    keys = (
        [view.heading for view, _ in held for _ in range(cells)],
        [heading_of(measure) for _, measure in held for _ in range(cells)],
        list(what_if.plans) * len(held),
    )
    table = Table(
        "Factors: the result for each dollar of the mix",
        [
            *(Column(name, "text", key) for name, key in zip(FACTOR_KEYS, keys, strict=False)),
            Column(FACTOR_KEYS[-1], "year", list(what_if.issue_ages) * len(held)),
        ],
        "The what-if sheet multiplies these by its face amounts, row for row. A blank is zero.",
    )
    book.write_table(sheet, table, top=0)
    book.fit_columns(sheet, table, HEADING_ROW)
    left = len(FACTOR_KEYS)
    for year in range(years):
        book.text(sheet, HEADING_ROW, left + year, f"Year {year + 1}", align="right", **HEADING)
    sheet.set_column(left, left + years - 1, 11)
    sheet.freeze_panes(HEADING_ROW + 1, left)
    stacked = np.vstack([view.factors[measure] for view, measure in held])
    look = book.look(num_format="0.000000")
    for (row, year), factor in zip(
        np.argwhere(stacked).tolist(), stacked[stacked != 0].tolist(), strict=True
    ):
        sheet.write_number(HEADING_ROW + 1 + row, left + year, factor, look)
    return {
        (view.heading, measure): HEADING_ROW + 1 + number * cells
        for number, (view, measure) in enumerate(held)
    }


def _write_results(
    book: Spreadsheet,
    sheet: Sheet,
    what_if: WhatIf,
    view: FactorBlock,
    first_view: FactorBlock,
    factor_sheet: str,
    tops: dict[tuple[str, str], int],
) -> None:
    """Each formula carries its value too, for viewers that do not recalculate."""
    book.text(sheet, HEADINGS - 1, view.left, view.heading, bold=True, font_color=NAVY)
    figures = list(view.factors)
    for column, heading in enumerate(map(heading_of, [*figures, *_derived(what_if)]), view.left):
        book.text(sheet, HEADINGS, column, heading, align="right", **HEADING)
    sheet.set_column(view.left, view.left + len(figures) + 1, 19)
    further = len(what_if.amounts) - 1
    amounts = xl_range_abs(FIRST_ROW, AMOUNT_COLUMN, FIRST_ROW + further, AMOUNT_COLUMN)

    def formula(measure: str, year: int) -> str:
        if view.is_running_sum:
            column = first_view.left + figures.index(measure)
            return f"=SUM({xl_range_abs(FIRST_ROW, column, FIRST_ROW + year, column)})"
        top, column = tops[view.heading, measure], len(FACTOR_KEYS) + year
        factors = xl_range_abs(top, column, top + further, column)
        return f"=SUMPRODUCT({amounts},{quote_sheetname(factor_sheet)}!{factors})"

    dollars, ratio = book.look(**cell_look("dollars")), book.look(**cell_look("ratio"))
    results = np.array([np.asarray(what_if.amounts) @ each for each in view.factors.values()])
    for year, values in enumerate(results.T.tolist()):
        row, after = FIRST_ROW + year, view.left + len(figures)
        for column, (measure, value) in enumerate(zip(figures, values, strict=True), view.left):
            sheet.write_formula(row, column, formula(measure, year), dollars, value)
        less, more = values[-2:]
        under, over, gap = (xl_rowcol_to_cell(row, after + step) for step in (-2, -1, 0))
        sheet.write_formula(row, after, f"={over}-{under}", dollars, more - less)
        if (rate := what_if.tax_rate) is not None:
            sheet.write_formula(row, after + 1, f"={rate}*{gap}", dollars, rate * (more - less))
        else:
            quotient = f'=IF({under}=0,"",{over}/{under})'
            sheet.write_formula(row, after + 1, quotient, ratio, more / less if less else "")


def _derived(what_if: WhatIf) -> tuple[str, str]:
    return ("lead", "ratio") if what_if.tax_rate is None else ("undeducted", "deferred_tax_asset")


def _write_headline(
    book: Spreadsheet, sheet: Sheet, what_if: WhatIf, view: FactorBlock, years: int
) -> None:
    """The last year's gap, kept in sight above the inputs."""
    *_, under, over = view.factors.values()
    gap, heading = over[:, -1] - under[:, -1], heading_of(_derived(what_if)[0])
    cell = xl_rowcol_to_cell(FIRST_ROW + years - 1, view.left + len(view.factors))
    book.text(sheet, HEADINGS - 1, 0, f"{heading}, all issues, year {years}", bold=True)
    look = book.look(**cell_look("dollars"), bold=True)
    sheet.write_formula(
        HEADINGS - 1, AMOUNT_COLUMN + 1, f"={cell}", look, float(gap @ what_if.amounts)
    )


def _add_chart(
    book: Spreadsheet, sheet: Sheet, views: list[FactorBlock], years: int, gap: str
) -> None:
    cells = native_charts.ChartRange(sheet.name, HEADINGS - HEADING_ROW, years)
    chart = book.workbook.add_chart({"type": "line"})
    for turn, view in enumerate(views):
        series = cells.series(view.left + len(view.factors), against=YEAR_COLUMN)
        name = [sheet.name, HEADINGS - 1, view.left]
        chart.add_series({**series, "name": name, "line": native_charts.line(turn)})
    chart.set_x_axis(native_charts.axis(YEAR, grid=False))
    chart.set_y_axis(native_charts.axis(Axis("Dollars", "dollars"), grid=True))
    chart.set_legend({"position": "bottom"})
    native_charts.finish(chart, f"{gap}, for the mix as it now stands")
    sheet.insert_chart(FIRST_ROW + years + 1, YEAR_COLUMN, chart)
