"""The report of `value --policy`."""

from collections.abc import Iterator

from model_office.analysis.policy import PolicyWorking
from model_office.reporting.chart_kinds import Axis, Bars, Series
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import LIMB_WORDS
from model_office.reporting.reports.completing import completed
from model_office.wording import listed


def describe(result: PolicyWorking) -> Report:
    source, cells = result.source.name if result.source else "Policies in memory", result.cells
    own = [
        Column("Column", "text", cells["heading"].tolist(), key=True),
        Column("Read as", "text", [name.replace("_", " ") for name in cells["read_as"]]),
        *(Column(f"Row {row}", "text", cells[row].tolist()) for row in cells.columns[2:]),
    ]
    report = Report(
        command="policy",
        title=f"Policy {result.policy_id} in {source}, valued at {result.as_of}",
        finding=_finding(result),
        charts=list(_compared(result)),
        tables=[Table("The file's own cells", own, sheet="Cells"), *_workings(result)],
        data={"cells": cells},
        assumptions=[Assumption("Policies", f"As of {result.as_of}", source)],
    )
    valued = (result.source, result.as_of) if result.source else None
    return completed(report, result, result.plans, valued, year=result.as_of.year)


def _finding(result: PolicyWorking) -> str:
    policy, totals = f"Policy {result.policy_id}", result.totals
    if not totals:
        return f"{policy} is not in force on {result.as_of}, and has no reserve."
    policy += f", in {len(result.steps)} rows," if len(result.steps) > 1 else ""
    held = f"{policy} has a statutory reserve of ${totals['statement']:z,.2f}"
    if "tax_reserve" not in totals:
        both = (f"${totals[name]:z,.2f}" for name in ("exact", "approximate"))
        return f"{held}. Exact and approximate revaluation give {listed(both)}."
    limbs = listed(words for name, words in LIMB_WORDS.items() if totals[name])
    words = f"{held} and a tax reserve of ${totals['tax_reserve']:z,.2f}"
    words += f", which is set by {limbs}." if limbs else "."
    if totals["statement_net"] != totals["statement"]:
        net = (f"${totals[name]:z,.2f}" for name in ("statement_net", "tax_reserve_net"))
        words += f" Net of reinsurance they are {listed(net)}."
    return words


def _workings(result: PolicyWorking) -> Iterator[Table]:
    for row, steps in result.steps.items():
        columns = [
            Column("Step", "text", [step.label for step in steps], key=True),
            Column("Dollars", "dollars", [step.amount for step in steps], decimals=2),
            Column("Working", "text", [step.working for step in steps]),
        ]
        yield Table(f"The working of row {row}", columns, sheet=f"Row {row}")


def _compared(result: PolicyWorking) -> Iterator[Bars]:
    """For the first contract that has the three amounts."""
    for row, steps in result.steps.items():
        if shown := [step for step in steps if step.name.startswith("compared_")]:
            amounts = [step.amount or 0.0 for step in shown]
            yield Bars(
                name="compared",
                title="The tax reserve is the greater of the first two amounts, up to the third",
                subtitle=f"What section 807(d) compares on the contract of row {row}",
                axis=Axis("Dollars", "dollars"),
                categories=[step.label for step in shown],
                series=[Series("Amount", amounts)],
            )
            return
