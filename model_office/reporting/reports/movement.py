"""The report of `movement`."""

import pandas as pd

from model_office.analysis.movement import FIGURES, STEPS, Movement
from model_office.reporting.chart_kinds import Axis, Step, Waterfall
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import columns_of, heading_of
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.value.findings import HALF_A_DOLLAR
from model_office.reporting.reports.value.tables import control
from model_office.scenario.settings import TOTAL
from model_office.wording import dollars, label, listed, sentence

_WORDS = {
    "lapse": "lapses",
    "surrender": "surrenders",
    "death": "deaths",
    "maturity": "maturities",
    "expiry": "expiries",
    "other": "other endings",
    "changed": "changes to policies",
    "issued": "new issues",
    "reinstated": "reinstatements",
    "issued earlier": "older issues not in the first file",
}


def describe(result: Movement) -> Report:
    rows, (opened, closed) = result.to_frame(), result.dates
    figures = [name for name in FIGURES if rows[name].notna().all()]
    reserves = figures[2:]
    totals = rows[rows["plan"] == TOTAL].set_index("step")
    lines = _by_cause(result, totals)
    files = [source.name if source else "Policies in memory" for source in result.sources]
    steps = Column("Step", "text", lines.index.tolist(), key=True)
    note = "Aging is what time alone does to the policies in both files. Changes are the rest."
    report = Report(
        command="movement",
        title=f"Movement in reserves, {opened} to {closed}",
        finding=" ".join(
            [result.far_from_the_law, *(f"{_change(totals, n)}." for n in reserves)]
        ).strip(),
        details=[_explained(totals["statement"])],
        charts=[_waterfall(lines[name], totals, name) for name in reserves],
        tables=[
            Table("Movement", [steps, *columns_of(lines, figures)], note, total_row=True),
            *(_by_plan(rows, name) for name in reserves),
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


def _by_cause(result: Movement, totals: pd.DataFrame) -> pd.DataFrame:
    changes = result.lines[~result.lines["step"].isin(["opening", "closing"])]
    names = changes["cause"].where(changes["cause"] != "", changes["step"]).replace(_WORDS)
    lines = changes.groupby(names.map(sentence), sort=False)[list(FIGURES)].sum()
    opening, closing = (
        totals.loc[[step], list(FIGURES)].set_axis([f"At {day}"])
        for step, day in zip(("opening", "closing"), result.dates, strict=True)
    )
    return pd.concat([opening, lines, closing])


def _change(totals: pd.DataFrame, name: str) -> str:
    opening, closing = totals[name]["opening"], totals[name]["closing"]
    subject = f"The {heading_of(name).lower()}"
    if abs(closing - opening) < HALF_A_DOLLAR:
        return f"{subject} stayed at {dollars(closing)}"
    way = "rose" if closing > opening else "fell"
    return f"{subject} {way} by {dollars(abs(closing - opening))}, to {dollars(closing)}"


def _explained(steps: pd.Series) -> str:
    causes = {"ageing": "ageing", "new": "new business", "ended": "endings", "changed": "changes"}
    parts = [
        f"{words} {'added' if steps[step] > 0 else 'released'} {dollars(abs(steps[step]))}"
        for step, words in causes.items()
        if abs(steps[step]) >= HALF_A_DOLLAR
    ]
    return f"In the statement reserve, {listed(parts) or 'nothing moved'}."


def _waterfall(figures: pd.Series, totals: pd.DataFrame, name: str) -> Waterfall:
    start, *changes, end = (Step(str(step), figure) for step, figure in figures.items())
    return Waterfall(
        name=name,
        title=_change(totals, name),
        subtitle="From the earlier file to the later, step by step",
        axis=Axis(heading_of(name), "dollars"),
        start=start,
        changes=[step for step in changes if abs(step.value) >= HALF_A_DOLLAR],
        end=end,
    )


def _by_plan(rows: pd.DataFrame, name: str) -> Table:
    by_step = {step: rows[name][rows["step"] == step] for step in STEPS}
    plans = [*map(label, rows["plan"].unique()[:-1]), "All plans"]
    return Table(
        f"{heading_of(name)} by plan, in dollars",
        [
            Column("Plan", "text", plans, key=True),
            *columns_of(by_step, {s: label(s) for s in STEPS}),
        ],
        in_terminal=name == "statement",
        total_row=True,
        sheet=heading_of(name),
    )
