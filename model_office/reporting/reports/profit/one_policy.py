"""The report of one policy's profit test."""

import numpy as np

from model_office.analysis.profit import ProfitTest
from model_office.model_points import life_in_words
from model_office.office.gain import GAIN, OUTGO
from model_office.reporting.assumptions import (
    company_keys,
    expense_assumptions,
    experience_assumptions,
)
from model_office.reporting.chart_kinds import Axis, Lines, Reference, Series
from model_office.reporting.description import Column, Report, Table
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.live import rates_table
from model_office.reporting.reports.profit.words import headings, returns
from model_office.reporting.reports.profit.workings import gain_formula
from model_office.reporting.reports.strategies.words import earns
from model_office.tax import regime_of
from model_office.wording import dollars, label, percent


def describe_test(test: ProfitTest) -> Report:
    regime, cell, rows = regime_of(test.scenario), test.cell, test.by_year
    years = rows.index.to_numpy()
    to_date = np.cumsum(rows["gain"].to_numpy() / (1 + regime.discount_rate) ** years)
    policy = ", ".join([label(cell.plan), *life_in_words(cell.life), f"age {cell.age}"])
    lines = [line for line in GAIN if line in rows and (line not in OUTGO or rows[line].any())]
    live = {"gain": gain_formula(lines)}
    discounted = "{gain}/(1+{rates.discount[0]})^{year}"
    columns = [
        Column("Policy year", "year", years, key=True, name="year"),
        Column("Surviving", "ratio", rows["surviving"].to_numpy(), decimals=6),
        *(
            Column(
                words, "dollars", rows[n].to_numpy(), decimals=2, name=n, formulas=live.get(n, "")
            )
            for n, words in headings(regime, *lines).items()
        ),
        Column(
            "To date, present value",
            "dollars",
            to_date,
            decimals=2,
            name="to_date",
            formulas=[discounted + (f"+{{to_date[{year - 1}]}}" if year else "") for year in years],
        ),
    ]
    chart = Lines(
        name="test",
        title=f"The policy {earns(test.present_value)} at present value, before tax",
        subtitle=f"{policy}, for {dollars(test.size)}",
        x_axis=Axis("Policy year", "year"),
        y_axis=Axis("Gain, or loss (-), per policy issued", "dollars"),
        x=years,
        series=[
            Series("Each year, undiscounted", rows["gain"].to_numpy()),
            Series("To date, present value", to_date, strong=True),
        ],
        reference=Reference(0, "Break-even"),
    )
    note = (
        "Per policy issued, and undiscounted but for the last column. Year 0 is the date of sale."
    )
    report = Report(
        command="profit-test",
        title=f"{test.scenario.title}: {policy}",
        finding=f"A policy of {dollars(test.size)} {earns(test.present_value)} before tax, at "
        f"present value. {returns(test.margin, test.rate_of_return, test.payback_year)}",
        details=[
            f"Assets earn {percent(regime.company.earnings_rate or 0)}, and present values are at "
            f"{percent(regime.discount_rate)}. Reserves are those at each policy year's end."
        ],
        charts=[chart],
        tables=[Table("Profit test", columns, note, name="test")],
        workings=[rates_table(regime)],
        assumptions=[
            *company_keys(regime, []),
            *experience_assumptions(test.scenario),
            *expense_assumptions(test.scenario),
        ],
    )
    return completed(report, test, [cell.plan], unused=("issues", "dials"))
