"""The report of `value`."""

import numpy as np
import pandas as pd

from model_office.analysis.in_force_value import InForceValue
from model_office.analysis.rows import FIGURES
from model_office.reporting.chart_kinds import Axis, Bars
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import columns_of
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.leads import additions
from model_office.reporting.wording import counted, dollars, label, percent

HALF_A_DOLLAR = 0.5


def describe(result: InForceValue) -> Report:
    rows, scenario = result.to_frame(), result.scenario
    plans = rows["plan"].tolist()[:-1]
    names = Column("Plan", "text", [*map(label, plans), "All plans"], key=True)
    tables = [_reserves(names, rows), _control(result.control)]
    data = {"control": result.control}
    if rows["deficiency"].any():
        tables[1:1] = [_deficiency(names, rows), _listing(result.attained_age)]
        data["attained-age"] = result.attained_age
    source = result.source.name if result.source else "Policies in memory"
    report = Report(
        command="value",
        title=f"{source}, valued at {result.as_of}",
        finding=_finding(rows.iloc[-1]),
        details=[f'The plans and bases are those of the scenario "{scenario.name}".'],
        charts=[_chart(rows[:-1])] if plans else [],
        tables=tables,
        data=data,
        assumptions=[
            Assumption("Policies", f"As of {result.as_of}", source),
            what_was_read(result.source.name if result.source else "the frame", result.record),
        ],
    )
    return completed(
        report, result, plans, (result.source, result.as_of) if result.source else None
    )


def _finding(total: pd.Series) -> str:
    if not total["in_force"]:
        return "No policy in the file is in force at that date."
    lead = total["approximate"] - total["exact"]
    business = (
        f"On {counted(total['policies'], 'policy', 'policies')} for {dollars(total['in_force'])}"
    )
    if abs(lead) < HALF_A_DOLLAR:
        return f"{business}, both revaluations give {dollars(total['exact'])}."
    share = f" ({percent(abs(lead / total['exact']))})" if total["exact"] else ""
    more = "more" if lead > 0 else "less"
    return (
        f"{business}, approximate revaluation gives {dollars(abs(lead))}{share} {more} than exact."
    )


def _reserves(names: Column, rows: pd.DataFrame) -> Table:
    headings = {name: label(name) for name in ("policies", *FIGURES, "ratio")}
    columns = [names, *columns_of(rows, headings)]
    return Table("Mean reserves, in dollars", columns, total_row=True, sheet="Reserves")


def _deficiency(names: Column, rows: pd.DataFrame) -> Table:
    figures = {"deficiency": "Direct", "deficiency_ceded": "Ceded", "deficiency_net": "Net"}
    note = "Held beside the statement reserve, and no part of a tax reserve."
    columns = [names, *columns_of(rows, figures)]
    return Table(
        "Deficiency reserves, in dollars", columns, note, total_row=True, sheet="Deficiency"
    )


def _listing(listing: pd.DataFrame) -> Table:
    figures = {
        "amount": "Amount",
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


def _control(control: pd.DataFrame) -> Table:
    columns = [
        Column("Rows", "text", [item.capitalize() for item in control["item"]], key=True),
        Column("Number", "count", control["rows"].to_numpy()),
        Column("Amount", "dollars", control["amount"].to_numpy(), decimals=2),
    ]
    return Table("Control totals", columns, "What was read is the sum of the lines below it.")


def _chart(rows: pd.DataFrame) -> Bars:
    plans = [label(plan) for plan in rows["plan"]]
    lead = (rows["approximate"] - rows["exact"]).to_numpy()
    widest = int(np.abs(lead).argmax())
    ahead = "approximate" if lead[widest] > 0 else "exact"
    title = f"{plans[widest]} has the widest gap: {ahead} adds {dollars(abs(lead[widest]))} more"
    if abs(lead[widest]) < HALF_A_DOLLAR:
        title = "Both methods add the same on every plan"
    return Bars(
        name="additions",
        title=title,
        subtitle="Addition to the statement reserve, by plan",
        axis=Axis("Dollars", "dollars"),
        categories=plans,
        series=additions(rows),
    )
