"""Tax saved by year and to date, against surplus strain, and by the year of the election."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import xarray as xr

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.ranking import Ranking
from model_office.reporting.chart_kinds import (
    YEAR,
    Axis,
    Bars,
    Chart,
    Lines,
    Point,
    Reference,
    Scatter,
    Series,
)
from model_office.reporting.reports.strategies.words import SITUATIONS, named
from model_office.reporting.wording import dollars, label, percent, sentence
from model_office.tax.regime import BASELINE

NO_SAVING = Reference(0, "Baseline")
PRESENT_VALUE = Axis("Present value of tax saved", "dollars")
MOST_DRAWN = 8
# The other two situations lie between these.
EXTREMES = ("phase_2_negative", "phase_1")
# The run-off is drawn until what is left of it is this share of the largest figure.
NEGLIGIBLE = 0.002


def charts(result: Strategies) -> list[Chart]:
    if len(result.strategies) == 1:
        return []
    if result.regime.has_yardstick:
        (ranking,) = result.outlooks.values()
        return [_undeducted(result, ranking), _by_year(result, ranking), _to_date(result, ranking)]
    if len(result.outlooks) == 1:
        return list(_of_one_situation(result, *result.outlooks.values()))
    drawn: list[Chart] = [_by_situation(result)]
    for situation in EXTREMES:
        drawn += [
            replace(
                chart,
                name=f"{chart.name}-{situation}".replace("_", "-"),
                subtitle=f"{sentence(SITUATIONS[situation])}. {chart.subtitle}",
            )
            for chart in islice(_of_one_situation(result, result.outlooks[situation]), 3)
        ]
    return drawn


def _of_one_situation(result: Strategies, ranking: Ranking) -> Iterator[Chart]:
    yield _to_date(result, ranking)
    yield _by_year(result, ranking)
    yield _against_strain(ranking)
    if ranking.best and ranking.best.by_election_year is not None and result.regime.horizon > 1:
        yield _by_election_year(ranking.best.by_election_year)


def _rivals(ranking: Ranking) -> list[str]:
    """Best first, without the baseline, which is the line at zero."""
    return [name for name in ranking.order if name != BASELINE][:MOST_DRAWN]


def _tagged(ranking: Ranking, name: str) -> str:
    is_within = ranking.summary["within_limit"].sel(strategy=name)
    return named(name) if is_within else f"{named(name)} (over limit)"


def _subject(name: str) -> str:
    return "The best strategy" if name == "best" else named(name)


def _series(ranking: Ranking, cube: xr.DataArray) -> list[Series]:
    """Strategies whose figures are the same share a line."""
    alike: dict[bytes, list[str]] = {}
    for name in _rivals(ranking):
        in_dollars = cube.sel(strategy=name).to_numpy().round() + 0
        alike.setdefault(in_dollars.tobytes(), []).append(name)
    return [
        Series(
            " = ".join(_tagged(ranking, name) for name in names),
            cube.sel(strategy=names[0]).to_numpy(),
            strong=ranking.recommended in names,
        )
        for names in alike.values()
    ]


def _from_decision(result: Strategies, ranking: Ranking, last: int) -> xr.Dataset:
    return ranking.to_end.isel(year=slice(result.regime.decided.start, last))


def _by_year(result: Strategies, ranking: Ranking) -> Lines:
    years = _from_decision(result, ranking, result.regime.horizon)
    name = _rivals(ranking)[0]
    total = float(years["tax_saved"].sel(strategy=name).sum())
    is_early = result.regime.has_yardstick and total < 0
    effect = f"brings forward {dollars(-total)}" if is_early else _saves(total)
    return Lines(
        name="tax-saved",
        title=f"{_subject(name)} {effect} of tax by {result.regime.last_year}",
        subtitle="Tax saved in each year against the baseline, undiscounted",
        x_axis=YEAR,
        y_axis=Axis("Tax saved", "dollars"),
        x=years["calendar_year"].to_numpy(),
        series=_series(ranking, years["tax_saved"]),
        reference=NO_SAVING,
    )


def _saves(amount: float) -> str:
    return f"{'saves' if amount > -0.5 else 'costs'} {dollars(abs(amount))}"


def _to_date(result: Strategies, ranking: Ranking) -> Lines:
    regime, name = result.regime, _rivals(ranking)[0]
    to_date = ranking.to_end["present_value_to_date"].to_numpy()
    still_moving = (
        np.abs(to_date - to_date[:, -1:]).max(axis=0) > NEGLIGIBLE * np.abs(to_date).max()
    )
    last = max(regime.horizon, int(np.flatnonzero(still_moving).max(initial=0)) + 2)
    years, row = _from_decision(result, ranking, last), ranking.summary.sel(strategy=name)
    rate = percent(regime.discount_rate)
    return Lines(
        name="cumulative-tax-saved",
        title=f"{_subject(name)} {_saves(float(row['present_value']))} at present value",
        subtitle=f"Cumulative tax saved with run-off, discounted at {rate}",
        x_axis=YEAR,
        y_axis=PRESENT_VALUE,
        x=years["calendar_year"].to_numpy(),
        series=_series(ranking, years["present_value_to_date"]),
        reference=NO_SAVING,
        marks=[Point("Issues stop", regime.last_year, float(row["present_value_to_horizon"]))],
    )


def _against_strain(ranking: Ranking) -> Scatter:
    summary = ranking.summary
    peak, release = summary["peak_strain"].to_numpy(), summary["peak_release"].to_numpy()
    strain = np.where(peak >= 1, peak, -release)
    figures = zip(ranking.order, strain, summary["present_value"].to_numpy(), strict=True)
    cost = f"needs {dollars(peak[0])} of" if peak[0] >= 1 else "needs no"
    if peak[0] < 1 <= release[0]:
        cost = f"frees {dollars(release[0])} of"
    return Scatter(
        name="tax-and-strain",
        title=f"The recommended strategy {cost} surplus",
        subtitle="Tax saved against peak surplus strain. Surplus freed is negative",
        x_axis=Axis("Peak surplus strain", "dollars"),
        y_axis=PRESENT_VALUE,
        points=[
            Point(_tagged(ranking, name), x, y, name == ranking.recommended)
            for name, x, y in figures
        ],
    )


def _by_election_year(worth: xr.DataArray) -> Lines:
    elections, years, figures = worth["election"].to_numpy(), worth["elect_from"], worth.to_numpy()
    best, year = np.unravel_index(figures.round(2).argmax(), figures.shape)
    title = f"Electing {elections[best]} is worth most from {int(years[year])}"
    return Lines(
        name="year-to-elect",
        title=title if np.ptp(figures) >= 1 else "The year of the election makes no difference",
        subtitle="By the first year of the election, on the best statement basis",
        x_axis=Axis("First year of the election", "year"),
        y_axis=PRESENT_VALUE,
        x=years.to_numpy(),
        series=[
            Series(label(str(name)), row, strong=name == elections[best])
            for name, row in zip(elections, figures, strict=True)
        ],
        reference=NO_SAVING,
    )


def _by_situation(result: Strategies) -> Bars:
    outlooks = result.outlooks.values()
    worth = [ranking.summary["present_value"] for ranking in outlooks]
    rivals = _rivals(next(iter(outlooks)))
    is_firm = len({ranking.recommended for ranking in outlooks}) == 1
    return Bars(
        name="by-situation",
        title=f"The situation changes the {'saving, but not the ' if is_firm else ''}best strategy",
        subtitle="Present value of tax saved, with run-off",
        axis=PRESENT_VALUE,
        categories=[sentence(SITUATIONS[situation]) for situation in result.outlooks],
        series=[
            Series(named(name), [float(each.sel(strategy=name)) for each in worth])
            for name in rivals
        ],
    )


def _undeducted(result: Strategies, ranking: Ranking) -> Lines:
    years = _from_decision(result, ranking, result.regime.horizon).sel(strategy=result.regime.today)
    gap = (years["statement"] - years["tax_reserve"]).to_numpy()
    return Lines(
        name="not-deductible",
        title=f"{dollars(gap[-1])} of reserve is not deductible by {result.regime.last_year}",
        subtitle="Statement reserve less tax reserve, at each year's end",
        x_axis=YEAR,
        y_axis=Axis("Reserve not deductible", "dollars"),
        x=years["calendar_year"].to_numpy(),
        series=[Series("Not deductible", gap, strong=True)],
    )
