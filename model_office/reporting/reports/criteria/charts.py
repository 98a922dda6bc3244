"""The criteria as charts."""

from collections.abc import Iterator

import numpy as np

from model_office.analysis.criteria import Criteria
from model_office.analysis.criteria.break_point import BreakPoint
from model_office.analysis.criteria.verdicts import AHEAD
from model_office.arrays import Flags
from model_office.reporting.chart_kinds import (
    Axis,
    Bars,
    Chart,
    HeatMap,
    Lines,
    Point,
    Reference,
    Series,
)
from model_office.reporting.reports.criteria.findings import HEADINGS, tested_share
from model_office.reporting.reports.criteria.tables import spread
from model_office.wording import counted, label, listed, percent

AGE = Axis("Issue age", "year")
EVEN = Reference(1, "Methods equal")
MOST_PLANS = 12
MOST_AGES = 7
MOST_BASES = 6
AGES_EITHER_SIDE = 25


def charts(result: Criteria) -> Iterator[Chart]:
    if tested_share(result):
        yield _shares(result)
    if result.cells["lower_limit"].count() > 1:
        yield _lower_limits(result)
    if result.break_point_age is not None:
        yield _break_point(result.break_points[:MOST_BASES], result.break_point_age)
    if (result.cells["modified_years"] > 0).any():
        yield _mean_c(result)


def _shares(result: Criteria) -> Bars:
    shares = {verdict: share for verdict, share in result.shares.items() if share}
    return Bars(
        name="verdicts",
        title=f"Approximate is always ahead for {percent(result.shares[AHEAD])} of the mix",
        subtitle=f"The issues of {result.issue_year}, by how approximate stands against exact",
        axis=Axis("Share of the amount issued", "percent"),
        categories=[HEADINGS[verdict] for verdict in shares],
        series=[Series("Share of the mix", list(shares.values()))],
    )


def _lower_limits(result: Criteria) -> HeatMap:
    limit = result.cells["lower_limit"]
    plans = _by_size(result, limit.notnull().any("issue_age").values)
    from_the_bottom = sorted(plans[:MOST_PLANS], key=lambda p: float(limit.sel(plan=p).max()))
    some = (
        f", for the largest {MOST_PLANS} of {len(plans)} plans" if len(plans) > MOST_PLANS else ""
    )
    cells = counted(int(limit.count()), "cell")
    return HeatMap(
        name="lower-limits",
        title=f"The lower limit of K puts approximate ahead in {int((limit > 1).sum())} of {cells}",
        subtitle=f"The approximate addition over the exact one is never less than this{some}",
        x_axis=AGE,
        y_axis=Axis("Plan", "text"),
        value_axis=Axis("Lower limit of K", "ratio"),
        x=limit["issue_age"].values,
        y=[label(plan) for plan in from_the_bottom],
        values=limit.sel(plan=from_the_bottom).values,
        pivot=1,
        above="Ahead for good",
        below="May be behind",
    )


def _break_point(points: tuple[BreakPoint, ...], age: int) -> Lines:
    ages = np.arange(max(age - AGES_EITHER_SIDE, 0), age + AGES_EITHER_SIDE + 1)
    series = [
        Series(
            "Qualifying plans" if len(points) == 1 else listed(map(label, point.plans), most=1),
            point.lower_limit.reindex(issue_age=ages).values,
        )
        for point in points
    ]
    return Lines(
        name="break-point",
        title=f"The break-point age is {age}",
        subtitle="The lower limit of K that 20-pay life and all dearer plans share",
        x_axis=AGE,
        y_axis=Axis("Lower limit of K", "ratio"),
        x=ages,
        series=series,
        reference=EVEN,
        marks=[Point(f"Age {age}", age, 1)],
    )


def _mean_c(result: Criteria) -> Lines:
    plan = _by_size(result, (result.cells["modified_years"] > 0).any("issue_age").values)[0]
    years = result.cells["modified_years"].sel(plan=plan)
    ages = spread(years["issue_age"].values[years.values > 0], MOST_AGES)
    shown = np.arange(1, min(int(years.max()), 20) + 1)
    ratio = result.ratios["c_mean"].sel(plan=plan, issue_age=ages, duration=shown)
    first = ratio.values[:, 0]
    span = dict.fromkeys(f"{end(first):.2f}" for end in (np.fmin.reduce, np.fmax.reduce))
    return Lines(
        name="mean-c",
        title=f"{label(plan)}: approximate starts at {' to '.join(span)} times the exact reserve",
        subtitle="C on mean reserves, by age at issue",
        x_axis=Axis("Policy year", "year"),
        y_axis=Axis("Approximate over exact", "ratio"),
        x=shown,
        series=[Series(f"Age {age}", c) for age, c in zip(ages, ratio.values, strict=True)],
        reference=EVEN,
    )


def _by_size(result: Criteria, wanted: Flags) -> list[str]:
    """Some of the plans, from the largest share of the mix down."""
    order = np.argsort(-result.cells["share_of_mix"].sum("issue_age").values, kind="stable")
    return [str(plan) for plan in result.cells["plan"].values[order[wanted[order]]]]
