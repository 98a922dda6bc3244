"""The worksheets of a year end as tables, each figure with its formula."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, cast

from model_office.analysis.year_end import YearEnd
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.movement import by_cause
from model_office.reporting.reports.value.tables import control, live_total
from model_office.reporting.units import Unit
from model_office.tax.year_end.papers import ENDS
from model_office.tax.year_end.schedule_g import COMING
from model_office.tax.year_end.worksheet import Figure, Worksheet
from model_office.wording import label

_BOTH = {"opening": "Opening", "closing": "Closing"}
_AMOUNT = {"amount": "Amount"}
_FORM = {"line": "Line", "label": "Item"}
_RESERVES = {
    "statement": "Statutory reserve, direct",
    "cap": "Statutory cap, net",
    "tax_reserve": "Tax reserve, net",
}


class SheetLayout(NamedTuple):
    sheet: str
    title: str
    headings: Mapping[str, str]
    """Of the columns to show, among `line`, `label` and the worksheet's own."""
    note: str = ""
    in_terminal: bool = False
    total_row: bool = True


def _layouts(year: int) -> dict[str, SheetLayout]:
    coming = {name: f"In {year + on}" for on, name in enumerate(COMING, start=1)}
    return {
        "page_1": SheetLayout(
            "Page 1", "Form 1120-L, page 1", _FORM | _AMOUNT, in_terminal=True, total_row=False
        ),
        "F": SheetLayout(
            "Schedule F",
            "Schedule F: increase in reserves (section 807)",
            _FORM | _BOTH | _AMOUNT,
            "Net of reinsurance only where the scenario has a treaty. The closing figures leave "
            "out this year's change of basis, and appreciation on separate accounts.",
            in_terminal=True,
        ),
        "G": SheetLayout(
            "Schedule G",
            "Schedule G: policy acquisition expenses (section 848)",
            _FORM | {"annuity": "Annuity", "group_life": "Group life", "other": "Other"} | _AMOUNT,
            in_terminal=True,
        ),
        "book_to_tax": SheetLayout(
            "Book to tax",
            "Book-to-tax adjustments",
            {"label": "Item", "amount": "Added to statutory income", "tax": "Tax"},
            "The adjustment for reserves is the year's growth in the statutory cap, less the "
            "growth in tax reserves apart from a change of basis.",
            in_terminal=True,
        ),
        "provision": SheetLayout(
            "Provision",
            "Deferred tax",
            {"label": "Item"} | _BOTH | {"change": "Change"},
            "The asset on reserves is the tax rate times the statutory cap less the tax reserve.",
            in_terminal=True,
            total_row=False,
        ),
        "admission": SheetLayout(
            "Admitted",
            f"The deferred tax asset admitted at the end of {year} (SSAP 101)",
            {"label": "Item"} | _AMOUNT,
            in_terminal=True,
        ),
        "inputs": SheetLayout(
            "Inputs",
            "Inputs",
            {"label": "Input"} | _BOTH | _AMOUNT | {"line": "Source"},
            "In the workbook, change any of these and the schedules follow. The words, the charts "
            "and the figures from the extracts stay as they were run.",
            total_row=False,
        ),
        "plans": SheetLayout(
            "By plan",
            "Reserves by plan",
            {"label": "Plan", "line": "Schedule F line"}
            | {f"{n}_{end}": f"{words}, {end}" for n, words in _RESERVES.items() for end in ENDS}
            | {"basis_change": "Change of basis"},
            "The cap is the statutory and deficiency reserves, less deferred premiums.",
        ),
        "tie": SheetLayout(
            "Tie",
            "The statutory reserve by plan, against the control totals",
            {"label": "Item"} | _BOTH,
        ),
        "basis": SheetLayout(
            "Changes of basis",
            "Changes of basis (section 807(f))",
            {"line": "Year of change", "change": "Rise in tax reserves", "deducted": "Deducted"}
            | {"income": "Income"}
            | {end: f"Income still to come, {end}" for end in ENDS},
            "A rise is deducted at once. A fall is income in four equal parts.",
        ),
        "costs": SheetLayout(
            "DAC by year",
            "DAC (section 848) by year capitalized",
            {"line": "Year", "capitalized": "Capitalized", "short": "60-month part"}
            | {"long": "The rest", "opening": "Opening", "written_off": "Taken by line 14"}
            | {"kept": "Share kept", "amortized": "Amortized", "closing": "Closing"}
            | {name: f"Amortized {words.lower()}" for name, words in coming.items()},
        ),
        "reversing": SheetLayout(
            "Reversing", "Deferred tax that reverses", {"label": "On"} | coming
        ),
        "next": SheetLayout(
            "Next year",
            f"To carry into the year end of {year + 1}",
            {"label": "Item"} | _AMOUNT | {"line": "Key"},
            total_row=False,
        ),
        "shares": SheetLayout(
            "Amortization",
            "The share of a year's costs that is unamortized at each year's end",
            {"line": "Years on"} | {f"months_{n}": f"Over {n} months" for n in (60, 120, 180)},
            total_row=False,
        ),
    }


def tables(result: YearEnd) -> Iterator[Table]:
    sheets = {**result.sheets, "tie": _tie(result)}
    for name, layout in _layouts(result.year).items():
        if name in sheets:
            yield _table(sheets[name], layout)
        if name == "provision" and result.movement:
            steps = by_cause(result.movement)["deferred_tax_asset_net"]
            columns = [
                Column("Step", "text", steps.index.tolist(), key=True),
                Column("Deferred tax", "dollars", steps.to_numpy()),
            ]
            title = "What moved the deferred tax on reserves"
            yield live_total(Table(title, columns, total_row=True, sheet="Causes"))
        if name == "tie":
            totals = control(result.control)
            *others, reserve = totals.columns
            columns = [*others, replace(reserve, name="statement")]
            yield replace(totals, columns=columns, in_terminal=False, name="control")


def _tie(result: YearEnd) -> Worksheet:
    sheet, totals = Worksheet("tie"), {}
    for end, (_, rows) in zip(ENDS, result.control.groupby("date"), strict=True):
        cells = f"{{control.statement[{rows.index[0]}:{rows.index[-1] + 1}]}}"
        totals[end] = Figure(rows["statement"].sum(), f"SUM({cells})")
    by_plan = {end: result.sheets["plans"].at("", f"statement_{end}") for end in ENDS}
    ours, theirs = sheet.across("", "By plan", by_plan), sheet.across("", "Control totals", totals)
    sheet.across("", "Difference", {end: ours[end] - theirs[end] for end in ENDS})
    return sheet


def _table(sheet: Worksheet, layout: SheetLayout) -> Table:
    rows, columns = sheet.rows, list[Column]()
    units = {
        place: (cast("Unit", row.unit), 2 if row.unit == "percent" else None)
        for place, row in enumerate(rows)
        if row.unit != "dollars"
    }
    for name, heading in layout.headings.items():
        if name in _FORM:
            words = [row.line if name == "line" else label(row.label) for row in rows]
            is_key = all(each.key for each in columns)
            columns.append(Column(heading, "text", words, key=is_key, name=name))
        elif any(cells := [row.cells.get(name) for row in rows]):
            column = Column(
                heading,
                "percent" if name == "kept" else "dollars",
                [cell and cell.value for cell in cells],
                name=name,
                formulas=[cell.formula if cell else "" for cell in cells],
                row_units=units,
            )
            columns.append(column)
    return Table(
        layout.title,
        columns,
        layout.note,
        layout.in_terminal,
        layout.total_row,
        layout.sheet,
        sheet.name,
    )
