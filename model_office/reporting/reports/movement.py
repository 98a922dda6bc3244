"""The report of `movement`."""

from dataclasses import replace

import pandas as pd

from model_office.analysis.movement import AS_REPORTED, FIGURES, STEPS, Movement
from model_office.reporting.chart_kinds import Axis, Bars, Series
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import columns_of, heading_of
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.value.findings import HALF_A_DOLLAR
from model_office.reporting.reports.value.tables import control, live_total
from model_office.scenario.settings import TOTAL
from model_office.wording import dollars, label, listed, sentence

_WORDS = {
    "lapse": "lapses",
    "surrender": "surrenders",
    "death": "deaths",
    "maturity": "maturities",
    "expiry": "expiries",
    "other": "other endings",
    "ageing": "aging",
    "changed": "changes to policies",
    AS_REPORTED: "change in reported reserves",
    "issued": "new issues",
    "reinstated": "reinstatements",
    "issued earlier": "older issues not in the first file",
}


def describe(result: Movement) -> Report:
    rows, (opened, closed) = result.to_frame(), result.dates
    net = "_net" if result.scenario.settings.treaties else ""
    reserves = [name + net for name in ("statement", "tax_reserve") if rows[name].notna().all()]
    figures = [name for name in (*FIGURES[:2], *reserves, FIGURES[-1]) if rows[name].notna().all()]
    totals = rows[rows["plan"] == TOTAL].set_index("step")
    lines = by_cause(result)
    files = [source.name if source else "Policies in memory" for source in result.sources]
    steps = Column("Step", "text", lines.index.tolist(), key=True)
    columns = columns_of(lines, {name: _heading(name, net) for name in figures})
    note = (
        "Aging is what time alone does to the modeled policies in both files. A reported reserve "
        "cannot be aged, so its whole change stands on one line."
    )
    report = Report(
        command="movement",
        title=f"Movement in reserves, {opened} to {closed}",
        finding=" ".join(f"{_change(totals, name)}." for name in reserves),
        details=[_explained(lines[reserves[0]][1:-1])],
        charts=[_steps(lines[name], totals, name) for name in reserves],
        tables=[
            live_total(Table("Movement", [steps, *columns], note, total_row=True)),
            *(live_total(_by_plan(rows, name)) for name in reserves),
            control(result.control),
        ],
        data={"by-cause": result.lines, "control": result.control},
        assumptions=[
            *(
                Assumption("Policies", f"As of {d}", f)
                for d, f in zip(result.dates, files, strict=True)
            ),
            *map(what_was_read, files, result.records),
        ],
    )
    return completed(report, result, dict.fromkeys(result.lines["plan"]), year=closed.year)


def by_cause(result: Movement) -> pd.DataFrame:
    changes = result.lines[~result.lines["step"].isin(["opening", "closing"])]
    names = changes["cause"].where(changes["cause"] != "", changes["step"]).replace(_WORDS)
    lines = changes.groupby(names.map(sentence), sort=False)[list(FIGURES)].sum()
    opening, closing = (
        result.lines.loc[result.lines["step"] == step, list(FIGURES)].sum().to_frame(f"At {day}").T
        for step, day in zip(("opening", "closing"), result.dates, strict=True)
    )
    return pd.concat([opening, lines, closing])


def _change(totals: pd.DataFrame, name: str) -> str:
    opening, closing = totals[name]["opening"], totals[name]["closing"]
    subject = f"The {heading_of(name).lower()}".replace(", net", ", net of reinsurance,")
    if abs(closing - opening) < HALF_A_DOLLAR:
        return f"{subject} stayed at {dollars(closing)}"
    way = "rose" if closing > opening else "fell"
    return f"{subject} {way} by {dollars(abs(closing - opening))}, to {dollars(closing)}"


def _heading(name: str, net: str) -> str:
    return heading_of(name if net else name.removesuffix("_net"))


def _explained(steps: pd.Series) -> str:
    largest = steps[steps.abs() >= HALF_A_DOLLAR].sort_values(key=abs, ascending=False)
    parts = [
        f"{str(step).lower()} {'added' if figure > 0 else 'released'} {dollars(abs(figure))}"
        for step, figure in largest.items()
    ]
    return f"In the statutory reserve, {listed(parts) or 'nothing moved'}."


def _steps(figures: pd.Series, totals: pd.DataFrame, name: str) -> Bars:
    """Without the two balances, beside which the steps would be slivers."""
    opening, closing, steps = figures.iloc[0], figures.iloc[-1], figures[1:-1]
    steps = steps[steps.abs() >= HALF_A_DOLLAR]
    return Bars(
        name=name,
        title=_change(totals, name),
        subtitle=f"The steps from {dollars(opening)} in the earlier file",
        axis=Axis("Change, in dollars", "dollars"),
        categories=[*steps.index, "Net change"],
        series=[Series(heading_of(name), [*steps, closing - opening])],
    )


def _by_plan(rows: pd.DataFrame, name: str) -> Table:
    by_step = {step: rows[name][rows["step"] == step] for step in STEPS}
    plans = [*map(label, rows["plan"].unique()[:-1]), "All plans"]
    columns = columns_of(by_step, {s: label(s).replace("Ageing", "Aging") for s in STEPS})
    *steps, closing = (replace(each, name=s) for each, s in zip(columns, STEPS, strict=True))
    added = "+".join(f"{{{each.name}}}" for each in steps)
    return Table(
        f"{heading_of(name)} by plan, in dollars",
        [Column("Plan", "text", plans, key=True), *steps, replace(closing, formulas=added)],
        in_terminal=name.startswith("statement"),
        total_row=True,
        sheet=heading_of(name),
    )
