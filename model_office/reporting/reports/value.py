"""The report of `value`."""

import numpy as np
import pandas as pd

from model_office.analysis.in_force_value import InForceValue
from model_office.reporting.assumptions import basis_assumptions
from model_office.reporting.chart_kinds import Axis, Bars, Series
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.wording import counted, dollars, label, percent
from model_office.scenario.saving import to_toml

HALF_A_DOLLAR = 0.5


def describe(result: InForceValue) -> Report:
    rows, scenario = result.to_frame(), result.scenario
    plans = rows["plan"].tolist()[:-1]
    names = Column("Plan", "text", [*map(label, plans), "All plans"], key=True)
    tables = [_reserves(names, rows), _control(result.control)]
    data = {"results": rows, "control": result.control}
    if rows["deficiency"].any():
        tables[1:1] = [_deficiency(names, rows), _listing(result.attained_age)]
        data["attained-age"] = result.attained_age
    source = result.source.name if result.source else "Policies in memory"
    return Report(
        command="value",
        title=f"{source}, valued at {result.as_of}",
        finding=_finding(rows.iloc[-1]),
        details=[f'The plans and bases are those of the scenario "{scenario.name}".'],
        charts=[_chart(rows[:-1])] if plans else [],
        tables=tables,
        data=data,
        assumptions=[
            Assumption("Policies", f"As of {result.as_of}", source),
            *basis_assumptions(scenario, plans),
        ],
        notices=result.notices,
        texts={"scenario.toml": to_toml(scenario)},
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


def _dollar_columns(rows: pd.DataFrame, headings: dict[str, str]) -> list[Column]:
    return [Column(heading, "dollars", rows[name].to_numpy()) for name, heading in headings.items()]


def _reserves(names: Column, rows: pd.DataFrame) -> Table:
    figures = {
        "in_force": "In force",
        "statement": "Statement",
        "exact": "Exact",
        "approximate": "Approximate",
    }
    columns = [
        names,
        Column("Policies", "count", rows["policies"].to_numpy()),
        *_dollar_columns(rows, figures),
        Column("Ratio", "ratio", rows["ratio"].to_numpy()),
    ]
    return Table("Mean reserves, in dollars", columns, total_row=True, sheet="Reserves")


def _deficiency(names: Column, rows: pd.DataFrame) -> Table:
    figures = {"deficiency": "Direct", "deficiency_ceded": "Ceded", "deficiency_net": "Net"}
    note = "Held beside the statement reserve, and no part of a tax reserve."
    columns = [names, *_dollar_columns(rows, figures)]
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
        *_dollar_columns(listing, figures),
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
    return Bars(
        name="additions",
        title=title
        if abs(lead[widest]) >= HALF_A_DOLLAR
        else "Both methods add the same on every plan",
        subtitle="Addition to the statement reserve, by plan",
        axis=Axis("Dollars", "dollars"),
        categories=plans,
        series=[
            Series(name.capitalize(), (rows[name] - rows["statement"]).to_numpy())
            for name in ("approximate", "exact")
        ],
    )
