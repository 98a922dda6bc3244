"""The report of `outcomes`."""

import math
from collections.abc import Iterator

import pandas as pd

from model_office.analysis.measures import LEAD
from model_office.analysis.outcomes import PERCENTILES, Outcomes
from model_office.reporting.chart_kinds import YEAR, Band, Fan, Series
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.figures import columns_of
from model_office.reporting.reports.answers import Wording, course_of, stated
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.leads import year_named
from model_office.wording import counted, percent, sentence

JUDGMENT = "The range is only as good as the spreads behind it, which are a matter of judgment."


def describe(result: Outcomes) -> Report:
    scenario = result.scenario
    words = Wording(result.asked, year_named(scenario.settings.years, scenario))
    rows = result.to_frame() if words.measure is LEAD else result.percentiles()
    last = rows.iloc[-1]
    bounds = f"from {words.amount(last['percentile_5'])} to {words.amount(last['percentile_95'])}"
    title = f"In nine draws out of ten, {words.measure.subject} lies {bounds}"
    finding = (
        f"{sentence(words.when)}, {words.standing(last['planned'])} on the planned mix. {title}."
    )
    details = list(_on_strategies(result))
    if words.measure is LEAD:
        share, draws = result.share_staying_ahead, result.uncertainty.draws
        ahead = f"Approximate is ahead that year in {_share(last['approximate_ahead'])} of draws."
        details = [f"{finding} {ahead}"]
        title = f"Approximate stays ahead in {_share(share)} of draws"
        finding = (
            f"Approximate stays ahead in {round(share * draws):,} of {counted(draws, 'draw')} "
            f"of the mix ({_share(share)}), through {counted(len(rows), 'year')}."
        )
    else:
        title += f" {words.when}"
    report = Report(
        command="outcomes",
        title=f"Range of outcomes: {scenario.title}",
        finding=finding,
        details=[*details, words.definition, JUDGMENT],
        charts=[_fan(rows, words, title)],
        tables=[_table(rows, words, scenario.settings.years)],
        assumptions=[*_uncertainty(result), *stated(result.asked, scenario)],
    )
    return completed(report, result, caveat=result.asked.caveat, unused=words.unused)


def _on_strategies(result: Outcomes) -> Iterator[str]:
    if (best := result.calculator.best) is None:
        return
    yield f"Every draw follows the strategy that is best on the planned mix: {course_of(best)}."
    better = [
        f"In {_share(share)} of draws it would save more tax to {course_of(best, name)}."
        for name, share in result.beaten_by.items()
        if share
    ]
    yield from better or ["No other strategy in the ranking saves more tax in any draw."]


def _share(share: float) -> str:
    """Rounded as the table rounds it, but reading 0% or 100% only when it is."""
    if 0.9995 <= share < 1:
        return "over 99.9%"
    return percent(math.floor(share * 1000 + 0.5 + 1e-9) / 1000 or share)


def _fan(rows: pd.DataFrame, words: Wording, title: str) -> Fan:
    at = {rank: rows[f"percentile_{rank}"].to_numpy() for rank in PERCENTILES}
    return Fan(
        name="fan",
        title=title,
        subtitle="All business, as the mix of plans and ages varies",
        x_axis=YEAR,
        y_axis=words.axis_by_year,
        x=rows["year"].to_numpy(),
        middle=Series("Median", at[50], strong=True),
        bands=[Band("90% of draws", at[5], at[95]), Band("50% of draws", at[25], at[75])],
        reference=words.level([at[5], at[95]]),
    )


def _table(rows: pd.DataFrame, words: Wording, years: int) -> Table:
    """The years of run-off are one row."""
    run_off = ["Run-off"] if len(rows) > years else []
    rows = rows.iloc[[*range(years), *[-1] * len(run_off)]]
    columns = [
        Column("Year", "year", [*range(1, years + 1), *run_off], key=True),
        Column("Planned mix", "dollars", rows["planned"].to_numpy(), total=True),
        *columns_of(rows, {f"percentile_{rank}": f"{rank}th percentile" for rank in PERCENTILES}),
        *columns_of(rows, filter(rows.__contains__, ["approximate_ahead"]), "percent"),
    ]
    return Table(f"{words.axis_by_year.label}, in dollars", columns, sheet="Range")


def _uncertainty(result: Outcomes) -> list[Assumption]:
    uncertainty = result.uncertainty
    plans = f"Each plan's face amount varies by about {percent(uncertainty.plan_spread)}"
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
