"""The findings and charts of a projection under present law."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from model_office.analysis.leads import side_of
from model_office.analysis.rows import ratio_of
from model_office.reporting.chart_kinds import Axis, Chart, HeatMap, Lines, Series
from model_office.reporting.figures import LIMB_WORDS, heading_of
from model_office.reporting.reports.project.charts import gap_by_plan, run_off, year_axis
from model_office.reporting.reports.project.findings import on_deficiency
from model_office.reporting.reports.project.views import View, Views
from model_office.wording import dollars, listed, percent, sentence


def findings(office: View, tax_rate: float) -> Iterator[str]:
    year = office.telling_year
    held, gap = office["cap"][year], office["undeducted"][year]
    start = f"In {office.when(year)} the company's tax reserve is {dollars(held - gap)}"
    if not side_of(gap):
        yield f"{start}: all of the statutory reserve can be deducted, in every year."
    else:
        yield (
            f"{start}, so {dollars(gap)} of the {dollars(held)} that is held, "
            f"or {percent(gap / held)}, cannot be deducted."
        )
        yield (
            f"At {percent(tax_rate)}, that is {dollars(office['deferred_tax_asset'][year])} of tax "
            "paid early, which comes back as the business runs off. This deferred tax asset is "
            "gross, is on the reserves alone, and is not discounted."
        )
    if side_of(held - gap):
        yield f"{_on_limbs(office)}."
    if len(office.plans) > 1 and side_of(gap):
        yield f"{_on_plans(office)}."
    yield from on_deficiency(office)


def _on_limbs(office: View) -> str:
    year = office.telling_year
    parts = [(office[limb][year], words) for limb, words in LIMB_WORDS.items()]
    (most, first), *others = sorted((each for each in parts if side_of(each[0])), reverse=True)
    start = f"{first} sets {dollars(most) if others else 'all'} of the tax reserve"
    rest = [f"{words} sets {dollars(part)}" for part, words in others]
    return f"In year {year + 1}, {listed([start, *rest])}"


def _on_plans(office: View) -> str:
    gap = office.by_plan("undeducted")[:, office.telling_year]
    return (
        f"{office.plans[int(gap.argmax())]} has the most that cannot be deducted in year "
        f"{office.telling_year + 1}: {dollars(gap.max())}"
    )


def charts(views: Views, by_age: xr.Dataset) -> Iterator[Chart]:
    office, year = views.office, views.office.telling_year
    gap, asset = (dollars(office[name][year]) for name in ("undeducted", "deferred_tax_asset"))
    title = f"In year {year + 1}, {gap} cannot be deducted, and {asset} of tax is paid early"
    yield _lines(office, "not-deductible", title, ["undeducted", "deferred_tax_asset"])
    if side_of(office["tax_reserve"][year]):
        limbs = [limb for limb in LIMB_WORDS if side_of(office[limb]).any()]
        yield _lines(office, "limbs", _on_limbs(office), ["tax_reserve", *limbs])
    if side_of(office["undeducted"][year]):
        yield gap_by_plan(office, _on_plans(office))
    yield from run_off(views)
    if views.block and side_of(views.block["cap"]).any():
        yield _map(by_age.sum("plan"), views.block)


def _lines(office: View, name: str, title: str, figures: list[str]) -> Lines:
    return Lines(
        name=name,
        title=title,
        subtitle="All business at each year's end",
        x_axis=year_axis(office),
        y_axis=Axis("Dollars, not discounted", "dollars"),
        x=office.years,
        series=[Series(heading_of(each), office[each], each == figures[0]) for each in figures],
    )


def _map(by_age: xr.Dataset, block: View) -> HeatMap:
    held = by_age["cap"].values
    ages, years = held.any(axis=1), np.flatnonzero(held.any(axis=0))[-1] + 1
    gap = held - by_age["tax_reserve"].values
    share, whole = ratio_of(gap, held)[ages, :years], gap.sum() / held.sum()
    least, most = percent(np.nanmin(share)), percent(np.nanmax(share))
    span = f"is {least} throughout" if least == most else f"runs from {least} to {most}"
    return HeatMap(
        name="not-deductible-by-age",
        title=sentence(f"the share of the reserve that cannot be deducted {span}"),
        subtitle=f"All plans issued in {block.first_year}",
        x_axis=Axis("Policy year", "year"),
        y_axis=Axis("Issue age", "year"),
        value_axis=Axis("Not deductible", "percent"),
        x=block.years[:years],
        y=by_age["issue_age"].values[ages],
        values=share,
        pivot=round(whole, 3),
        above="Above the average",
        below="Below it",
    )
