"""The charts of a projection. Each title states what its own figures show."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from model_office.analysis.leads import side_of
from model_office.analysis.rows import ratio_of
from model_office.arrays import Integers
from model_office.reporting.chart_kinds import Axis, Bars, Chart, HeatMap, Lines, Reference, Series
from model_office.reporting.figures import heading_of
from model_office.reporting.reports.leads import METHOD, additions
from model_office.reporting.reports.plans import largest_plans
from model_office.reporting.reports.project.findings import MOST_RUNS
from model_office.reporting.reports.project.views import EQUAL_ISSUES, View, Views
from model_office.wording import dollars, listed, percent, sentence, spans

RATIO = Axis("Approximate over exact", "ratio")
MOST_LINES, MOST_BARS = 7, 30


def all_charts(views: Views, by_age: xr.Dataset) -> list[Chart]:
    office = views.office
    found = [_ratio(views), _addition(office), _difference(office), *run_off(views)]
    has_map = views.block and views.block["in_force"].any()
    return [*found, _map(by_age, views.block)] if views.block and has_map else found


def year_axis(view: View) -> Axis:
    return Axis(f"Year (year 1 is {view.first_year})", "year")


def _ratio(views: Views) -> Chart:
    office, block = views.office, views.block
    name = "Office, with equal annual issues" if office.heading == EQUAL_ISSUES else "Office"
    series = [Series(name, office["ratio"], strong=True)]
    if block:
        series.append(Series(f"Block of {block.first_year}", block["ratio"]))
    return Lines(
        name="ratio",
        title=_ratio_title(office),
        x_axis=year_axis(office),
        y_axis=Axis("Approximate reserve over exact reserve", "ratio"),
        x=office.years,
        series=series,
        reference=Reference(1, "No difference"),
    )


def _ratio_title(office: View) -> str:
    ratio, leader = office["ratio"], side_of(office["lead"])
    known = np.flatnonzero(np.isfinite(ratio))
    if not leader.any() or not known.size:
        return "The two methods give the same reserve in every year"
    if (office["exact"] < 0).any():
        return "The exact reserve is negative in some years, where the ratio is no guide"
    first, last = known[0], known[-1]
    start = f"{ratio[first]:.3f} in year {first + 1}"
    path = (
        f"is {start}"
        if first == last
        else f"goes from {start} to {ratio[last]:.3f} in year {last + 1}"
    )
    side = leader[leader != 0][0]
    if (leader == -side).any():
        year = np.argmax(leader == -side) + 1
        verdict = f"{METHOD[-side]} takes the lead in year {year}"
    else:
        verdict = f"{METHOD[side]} {'stays ahead' if leader.all() else 'is never behind'}"
    return f"{sentence(verdict)}: the office's ratio {path}"


def _addition(office: View) -> Chart:
    year = office.telling_year
    approximate, exact = series = additions(office)
    title = (
        f"In year {year + 1}, approximate revaluation adds {dollars(approximate.values[year])} "
        f"to statutory reserves, and exact adds {dollars(exact.values[year])}"
    )
    if not any(side_of(added.values).any() for added in series):
        title = "Neither method adds anything to statutory reserves"
    return Lines(
        name="addition",
        title=title,
        x_axis=year_axis(office),
        y_axis=Axis("The office's revalued reserve less its statutory reserve", "dollars"),
        x=office.years,
        series=series,
    )


def _difference(office: View) -> Chart:
    year = office.telling_year
    gap = office.by_plan("lead")[:, year]
    largest = int(np.abs(gap).argmax())
    title = f"No plan favors either method in year {year + 1}"
    if side := int(side_of(gap[largest])):
        plan, size = office.plans[largest], dollars(abs(gap[largest]))
        title = f"{plan} favors {METHOD[side]} by {size} in year {year + 1}"
        title += ", the widest gap of any plan" if len(gap) > 1 else ""
    return gap_by_plan(office, title)


def gap_by_plan(office: View, title: str) -> Chart:
    year, heading = office.telling_year, heading_of(office.gap)
    gap = office.by_plan(office.gap)[:, year]
    names, figures = largest_plans(office.plans, gap, np.abs(gap), MOST_BARS)
    order = np.argsort(-figures, kind="stable")
    return Bars(
        name="difference-by-plan",
        title=title,
        axis=Axis(f"{heading}, for {office.whole} in {office.first_year + year}", "dollars"),
        categories=[names[place] for place in order],
        series=[Series(heading, figures[order])],
    )


def run_off(views: Views) -> Iterator[Chart]:
    """Annuities have no face amount, and so no such chart."""
    view = views.block or views.office
    in_force, total = view.by_plan("in_force"), view["in_force"]
    if not total.any():
        return
    names, figures = largest_plans(view.plans, in_force, in_force.max(axis=1), MOST_LINES)
    series = [Series(name, row) for name, row in zip(names, figures, strict=True) if row.any()]
    if len(series) > 1:
        series.insert(0, Series("All plans", total, strong=True))
    whose = f"Business issued in {view.first_year}" if views.block else sentence(view.whole)
    title = f"{whose} has {dollars(total[0])} in force in year 1"
    if not total[-1]:
        title += f", and none after year {np.flatnonzero(total)[-1] + 1}"
    elif len(total) > 1:
        share = f", or {percent(total[-1] / total[0])} of it," if total[-1] < total[0] else ""
        title += f", and {dollars(total[-1])}{share} in year {len(total)}"
    yield Lines(
        name="run-off",
        title=title,
        x_axis=year_axis(view),
        y_axis=Axis("Face amount in force", "dollars"),
        x=view.years,
        series=series,
    )


def _map(by_age: xr.Dataset, block: View) -> Chart:
    in_force, exact, approximate = (
        by_age[name].values.sum(axis=0) for name in ("in_force", "exact", "approximate")
    )
    issued, years = in_force.any(axis=1), np.flatnonzero(in_force.any(axis=0))[-1] + 1
    exact, approximate = exact[issued, :years], approximate[issued, :years]
    ages = by_age["issue_age"].values[issued]
    return HeatMap(
        name="ratio-by-age",
        title=_map_title(ages, side_of(approximate - exact)),
        subtitle=f"All plans in the block of {block.first_year}",
        x_axis=Axis("Policy year", "year"),
        y_axis=Axis("Issue age", "year"),
        value_axis=RATIO,
        x=block.years[:years],
        y=ages,
        # Over a negative reserve, a ratio above 1 would point the wrong way.
        values=np.where(exact > 0, ratio_of(approximate, exact), np.nan),
        pivot=1,
    )


def _map_title(ages: Integers, leader: Integers) -> str:
    ahead, behind = leader.max(axis=1) > 0, leader.min(axis=1) < 0
    verdicts = {
        "approximate leads": ahead & ~behind,
        "exact leads": behind & ~ahead,
        "the lead changes hands": ahead & behind,
    }
    clauses: list[str] = []
    for verdict, chosen in verdicts.items():
        runs, noun = spans(ages, chosen), "age" if clauses else "issue age"
        if chosen.all() and len(ages) > 1:
            clauses.append(f"{verdict} at every issue age in the mix")
        elif len(runs) > MOST_RUNS:
            clauses.append(f"{verdict} at {chosen.sum()} of the {len(ages)} {noun}s")
        elif runs:
            clauses.append(f"{verdict} at {noun}{'s' if chosen.sum() > 1 else ''} {listed(runs)}")
    return sentence("; ".join(clauses) or "the two methods agree at every issue age")
