"""The report of `outcomes`."""

import math

import pandas as pd

from model_office.analysis.outcomes import PERCENTILES, Outcomes
from model_office.reporting.chart_kinds import YEAR, Band, Fan, Series
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import LEAD, columns_of
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.leads import LEAD_AXIS, LEVEL, standing, year_named
from model_office.reporting.wording import counted, dollars, percent


def describe(result: Outcomes) -> Report:
    rows, scenario, draws = result.to_frame(), result.scenario, result.uncertainty.draws
    last, share = rows.iloc[-1], result.share_staying_ahead
    stays = f"Approximate stays ahead in {round(share * draws):,} of {counted(draws, 'draw')}"
    report = Report(
        command="outcomes",
        title=f"Range of outcomes: {scenario.title}",
        finding=f"{stays} of the mix ({_share(share)}), through {counted(len(rows), 'year')}.",
        details=[
            f"In {year_named(len(rows), scenario)}, {standing(last['planned'])} on the planned "
            "mix. In nine draws out of ten, approximate less exact lies from "
            f"{dollars(last['percentile_5'])} to {dollars(last['percentile_95'])}. "
            f"Approximate is ahead that year in {_share(last['approximate_ahead'])} of draws.",
            "The range is only as good as the spreads behind it, which are a matter of judgement.",
        ],
        charts=[_fan(rows, f"Approximate stays ahead in {_share(share)} of draws")],
        tables=[_table(rows)],
        assumptions=_uncertainty(result),
    )
    return completed(report, result)


def _share(share: float) -> str:
    """Rounded as the table rounds it, but reading 0% or 100% only when it is."""
    if 0.9995 <= share < 1:
        return "over 99.9%"
    return percent(math.floor(share * 1000 + 0.5 + 1e-9) / 1000 or share)


def _fan(rows: pd.DataFrame, title: str) -> Fan:
    at = {rank: rows[f"percentile_{rank}"].to_numpy() for rank in PERCENTILES}
    return Fan(
        name="fan",
        title=title,
        subtitle="The whole office, as the mix of plans and ages varies",
        x_axis=YEAR,
        y_axis=LEAD_AXIS,
        x=rows["year"].to_numpy(),
        middle=Series("Median", at[50], strong=True),
        bands=[Band("90% of draws", at[5], at[95]), Band("50% of draws", at[25], at[75])],
        reference=LEVEL,
    )


def _table(rows: pd.DataFrame) -> Table:
    columns = [
        Column("Year", "year", rows["year"].to_numpy(), key=True),
        Column("Planned mix", "dollars", rows["planned"].to_numpy(), total=True),
        *columns_of(rows, {f"percentile_{rank}": f"{rank}th percentile" for rank in PERCENTILES}),
        *columns_of(rows, ["approximate_ahead"], "percent"),
    ]
    return Table(f"{LEAD}, in dollars", columns, sheet="Range")


def _uncertainty(result: Outcomes) -> list[Assumption]:
    uncertainty = result.uncertainty
    plans = f"Each plan's amount varies by about {percent(uncertainty.plan_spread)}"
    ages = f"The average issue age varies by about {uncertainty.age_spread:g} years"
    start = f"Issues from {year_named(uncertainty.from_year, result.scenario)}"
    return [
        Assumption(
            "Draws", f"{uncertainty.draws:,}, from seed {uncertainty.seed}", "--draws and --seed"
        ),
        Assumption("Uncertain plans", f"{plans} (one standard deviation)", "--plan-spread"),
        Assumption("Uncertain ages", f"{ages} (one standard deviation)", "--age-spread"),
        Assumption("Uncertain years", start, "--from-year"),
    ]
