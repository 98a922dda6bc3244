"""The tables of `value`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from model_office.analysis.rows import FIGURES
from model_office.analysis.value.listing import NET
from model_office.arrays import Floats, ratio
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import columns_of
from model_office.reporting.reports.value.findings import method_of
from model_office.tax.tax_reserve import LIMBS
from model_office.wording import label, sentence

_TAX = ("statement", "tax_reserve", "deferred_tax_asset")
_LIMBS = tuple(limb.name for limb in LIMBS)
_COMPARED = {"compared_statement": "Ours", "reported_reserve": "Reported"}


def _plans(rows: pd.DataFrame) -> Column:
    names = [label(plan) for plan in rows["plan"] if plan != "all"]
    return Column("Plan", "text", [*names, "All plans"], key=True)


def _bases(bases: pd.DataFrame) -> list[Column]:
    names = [
        sentence(" ".join(filter(None, [family, interest, method_of(method)])))
        + (", immediate claims" if claims == "immediate" and method != "vm20_term" else "")
        for family, interest, method, claims in bases[
            ["family", "interest", "method", "claims"]
        ].to_numpy()
    ]
    years = [
        "" if pd.isna(first) else "-".join(dict.fromkeys([str(first), str(last)]))
        for first, last in zip(bases["issued_from"], bases["issued_to"], strict=True)
    ]
    return [
        Column("Basis", "text", [*names, "All bases"], key=True),
        Column("Issued", "text", [*years, ""], key=True),
    ]


def _limbs_in(rows: pd.DataFrame) -> tuple[str, ...]:
    return _LIMBS if rows[_LIMBS[-1]].any() else _LIMBS[:-1]


def _with_total(rows: pd.DataFrame) -> dict[str, Floats]:
    figures = rows.select_dtypes(float)
    return {str(name): np.append(column, column.sum()) for name, column in figures.items()}


def live_total(table: Table) -> Table:
    """For a workbook: in the last row, each amount or count is the sum of those above it.

    A table with a name has its own formulas.
    """
    rows, columns = len(table.columns[0].values) - 1, list(table.columns)
    for place, column in enumerate(columns if table.total_row and rows and not table.name else ()):
        if column.unit in ("dollars", "count"):
            name, given = column.name or f"column_{place}", column.formulas
            above = [given] * rows if isinstance(given, str) else given[:rows]
            formulas = [*above, f"SUM({{{name}[0:{rows}]}})"]
            columns[place] = replace(column, name=name, formulas=formulas)
    return replace(table, columns=columns)


def reserves(rows: pd.DataFrame, elects: bool, descriptions: Mapping[str, str]) -> Table:
    names = ("policies", *FIGURES, "ratio") if elects else ("policies", "in_force", *_TAX)
    headings = {name: label(name) for name in names} if elects else names
    described = [descriptions.get(plan, "") for plan in rows["plan"]]
    about = [Column("Description", "text", described)] if any(described) else []
    is_ceded = rows["statement_ceded"].any()
    return Table(
        "Mean reserves, in dollars" + (", before reinsurance" if is_ceded else ""),
        [_plans(rows), *about, *columns_of(rows, headings)],
        total_row=True,
        sheet="Reserves",
    )


def reinsurance(rows: pd.DataFrame, elects: bool) -> Table:
    names = ("statement", *NET[: 2 if elects else None])
    columns = [_plans(rows), *columns_of(rows, names)]
    return Table("Net of reinsurance, in dollars", columns, total_row=True, sheet="Net")


def against_tax_reserves(by_plan: pd.DataFrame) -> Table:
    rows = by_plan[by_plan["policies_compared_for_tax"] > 0]
    headings = {"compared_tax_reserve": "Ours", "reported_tax_reserve": "Reported"}
    return Table(
        "Against the company's own tax reserves, by plan",
        [_plans(rows), *_compared(_with_total(rows), headings)],
        "Before reinsurance, on the policies that have a reported one.",
        in_terminal=False,
        total_row=True,
        sheet="Tax reconciled",
    )


def by_basis(bases: pd.DataFrame, elects: bool) -> Table:
    names = ("policies", *FIGURES) if elects else ("policies", "in_force", *_TAX, *_limbs_in(bases))
    return Table(
        "Reserves by basis, in dollars",
        [*_bases(bases), *columns_of(_with_total(bases), names)],
        "As in Exhibit 5 of the annual statement. The rows by basis give each table on its own.",
        in_terminal=False,
        total_row=True,
        sheet="By basis",
    )


def limbs(by_plan: pd.DataFrame) -> Table:
    names = ("deferred_premium", "cash_value", *_limbs_in(by_plan))
    return Table(
        "What sets the tax reserve, in dollars",
        [_plans(by_plan), *columns_of(_with_total(by_plan), names)],
        "Each contract takes the greater of 92.81% of the NAIC's reserve and its cash value, up to "
        "its statutory reserve. Those two reserves are first reduced by the deferred premium. The "
        "columns after the cash value add up to the tax reserve, before reinsurance.",
        total_row=True,
        sheet="Tax reserve",
    )


def reconciliation(
    by_plan: pd.DataFrame, bases: pd.DataFrame, differences: pd.DataFrame
) -> Iterator[Table]:
    note = "The statutory reserve without deficiency, on the policies that have a reported one."
    for rows, keys, by in ((by_plan, lambda r: [_plans(r)], "plan"), (bases, _bases, "basis")):
        rows = rows[rows["compared_policies"] > 0]
        figures = _with_total(rows)
        columns = [*keys(rows), Column("Policies", "count", figures["compared_policies"])]
        yield Table(
            f"Against the company's own reserves, by {by}",
            [*columns, *_compared(figures, _COMPARED)],
            note,
            in_terminal=by == "plan",
            total_row=True,
            sheet=f"Reconciled by {by}",
        )
    if len(differences):
        ids = [name for name in ("policy_id", "coverage") if name in differences]
        columns = [
            Column("Row", "year", differences["row"].to_numpy(), key=True),
            *(Column(label(name), "text", differences[name].tolist(), key=True) for name in ids),
            Column("Plan", "text", [label(plan) for plan in differences["plan"]]),
            *columns_of(differences, ["amount"]),
            *_compared(differences, {"statement": "Ours", "reported_reserve": "Reported"}),
        ]
        yield Table(
            "The policies that differ most", columns, in_terminal=False, sheet="Differences"
        )


def _compared(figures: Any, headings: Mapping[str, str]) -> list[Column]:
    ours, theirs = (np.asarray(figures[name]) for name in headings)
    first, second = columns_of(figures, headings)
    share, of_theirs = ratio(ours - theirs, theirs, np.nan), "({ours}-{theirs})/{theirs}"
    return [
        replace(first, name="ours"),
        replace(second, name="theirs"),
        Column("Difference", "dollars", ours - theirs, formulas="{ours}-{theirs}"),
        Column("Of reported", "percent", share, decimals=2, formulas=of_theirs),
    ]


def deficiency(rows: pd.DataFrame) -> Table:
    figures = {"deficiency": "Direct", "deficiency_ceded": "Ceded", "deficiency_net": "Net"}
    note = "Held beside the statutory reserve, and never deducted itself."
    columns = [_plans(rows), *columns_of(rows, figures)]
    return Table(
        "Deficiency reserves, in dollars", columns, note, total_row=True, sheet="Deficiency"
    )


def attained_age(listing: pd.DataFrame) -> Table:
    figures = {
        "amount": "Face amount",
        "shortfall": "Shortfall s",
        "constant": "s N(z)",
        "deficiency": "Reserve",
    }
    columns = [
        Column("Table", "text", listing["table"].tolist(), key=True),
        Column("Interest", "percent", listing["interest"].to_numpy(), key=True, decimals=2),
        Column("Attained age", "year", listing["attained_age"].to_numpy(), key=True),
        *columns_of(listing, figures),
    ]
    return Table(
        "Deficiency reserves by attained age", columns, in_terminal=False, sheet="Attained age"
    )


def control(totals: pd.DataFrame) -> Table:
    dates = (
        [Column("File of", "text", list(map(str, totals["date"])), key=True)]
        if "date" in totals
        else []
    )
    columns = [
        *dates,
        Column("Rows", "text", [item.capitalize() for item in totals["item"]], key=True),
        Column("Number", "count", totals["rows"].to_numpy()),
        Column("Face amount", "dollars", totals["amount"].to_numpy(), decimals=2),
        *(
            replace(one, decimals=2)
            for one in columns_of(totals, ["statement"] if "statement" in totals else [])
        ),
    ]
    return Table("Control totals", columns, "What was read is the sum of the lines below it.")
