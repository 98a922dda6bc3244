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
from model_office.reporting.reports.strategies.words import (
    SITUATIONS,
    Effect,
    against,
    effect_of,
    named,
    saves,
)
from model_office.tax.regime import BASELINE
from model_office.wording import dollars, label, percent, sentence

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
        of_tax = [_by_year(result, ranking), _to_date(result, ranking)]
        if result.by_profit:
            return [*_by_profit(result, ranking), _undeducted(result, ranking), *of_tax]
        return [_undeducted(result, ranking), *of_tax, *_net_of_capital(result, ranking)]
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
    yield _against_strain(result, ranking)
    yield from _net_of_capital(result, ranking)
    if ranking.best and ranking.best.by_election_year is not None and result.regime.horizon > 1:
        yield _by_election_year(result, ranking.best.by_election_year)


def _zero(result: Strategies) -> Reference:
    return Reference(0, "Full deduction" if result.regime.has_yardstick else "Baseline")


def _discounted(effect: Effect) -> Axis:
    return Axis(f"{effect.heading}, present value", "dollars")


def _rivals(ranking: Ranking) -> list[str]:
    """Best first, without the baseline, which is the line at zero."""
    return [name for name in ranking.order if name != BASELINE][:MOST_DRAWN]


def _tagged(ranking: Ranking, name: str) -> str:
    is_within = ranking.summary["within_limit"].sel(strategy=name)
    return named(name) if is_within else f"{named(name)} (over limit)"


def _subject(name: str) -> str:
    return "The best strategy" if name == "best" else named(name)


def _does(result: Strategies, saved: float) -> str:
    return saves(saved, is_yardstick=result.regime.has_yardstick)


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
    discounted = float(ranking.summary["present_value_to_horizon"].sel(strategy=name))
    effect = effect_of(years["tax_saved"], result)
    return Lines(
        name="tax-saved",
        title=f"{_subject(name)} {_does(result, total)} by {result.regime.last_year} "
        f"undiscounted, and {_does(result, discounted)} at present value",
        subtitle=f"Each year's tax {against(result)}, undiscounted",
        x_axis=YEAR,
        y_axis=Axis(effect.heading, "dollars"),
        x=years["calendar_year"].to_numpy(),
        series=_series(ranking, effect.sign * years["tax_saved"]),
        reference=_zero(result),
    )


def _to_date(result: Strategies, ranking: Ranking) -> Lines:
    regime, name = result.regime, _rivals(ranking)[0]
    to_date = ranking.to_end["present_value_to_date"].to_numpy()
    still_moving = (
        np.abs(to_date - to_date[:, -1:]).max(axis=0) > NEGLIGIBLE * np.abs(to_date).max()
    )
    last = max(regime.horizon, int(np.flatnonzero(still_moving).max(initial=0)) + 2)
    years, row = _from_decision(result, ranking, last), ranking.summary.sel(strategy=name)
    effect = effect_of(years["present_value_to_date"], result)
    at_horizon = effect.sign * float(row["present_value_to_horizon"])
    return Lines(
        name="cumulative-tax-saved",
        title=f"{_subject(name)} {_does(result, row['present_value'].item())} at present value, "
        "with run-off",
        subtitle=f"Tax to date {against(result)}, discounted at {percent(regime.discount_rate)}",
        x_axis=YEAR,
        y_axis=_discounted(effect),
        x=years["calendar_year"].to_numpy(),
        series=_series(ranking, effect.sign * years["present_value_to_date"]),
        reference=_zero(result),
        marks=[Point("Issues stop", regime.last_year, at_horizon)],
    )


def _net_of_capital(result: Strategies, ranking: Ranking) -> Iterator[Bars]:
    shown = ranking.summary.sel(strategy=_rivals(ranking))
    if abs(shown["capital_charge"]).max() < 1:
        return
    both = shown[["present_value", "net_value"]]
    effect, first = effect_of(both.to_dataarray(), result), _rivals(ranking)[0]
    net = float(shown["net_value"][0])
    yield Bars(
        name="net-of-capital",
        title=f"{_subject(first)} {_does(result, net)} at present value, after "
        "the charge for surplus",
        subtitle=f"With run-off, {against(result)}. Surplus costs "
        f"{percent(result.regime.cost_of_capital)} a year",
        axis=Axis(f"{sentence(effect.words)}, present value", "dollars"),
        categories=[_tagged(ranking, name) for name in _rivals(ranking)],
        series=[
            Series("Tax alone", effect.sign * both["present_value"].to_numpy()),
            Series("With the charge", effect.sign * both["net_value"].to_numpy()),
        ],
    )


def _by_profit(result: Strategies, ranking: Ranking) -> Iterator[Bars]:
    summary, today = ranking.summary[["profit", "net_value"]], result.regime.today
    if not (names := [name for name in ranking.order if name not in (BASELINE, today)]):
        return
    more = summary.sel(strategy=names) - summary.sel(strategy=today)
    series = [Series("Profit after tax", more["profit"].values)]
    if result.regime.cost_of_capital:
        series.append(Series("With the charge for surplus", more["net_value"].values))
    best = f"{named(names[0])} adds {dollars(series[-1].values[0])} at present value"
    yield Bars(
        name="by-profit",
        title="No choice does better than the current basis"
        if ranking.recommended == today
        else best,
        subtitle="Profit with run-off, against the current basis",
        axis=Axis("Profit added, or lost (-), present value", "dollars"),
        categories=[_tagged(ranking, name) for name in names],
        series=series,
    )


def _against_strain(result: Strategies, ranking: Ranking) -> Scatter:
    summary = ranking.summary
    peak, release = summary["peak_strain"].to_numpy(), summary["peak_release"].to_numpy()
    strain = np.where(peak >= 1, peak, -release)
    effect = effect_of(summary["present_value"], result)
    figures = zip(
        ranking.order, strain, effect.sign * summary["present_value"].to_numpy(), strict=True
    )
    cost = f"needs {dollars(peak[0])} of" if peak[0] >= 1 else "needs no"
    if peak[0] < 1 <= release[0]:
        cost = f"frees {dollars(release[0])} of"
    return Scatter(
        name="tax-and-strain",
        title=f"The recommended strategy {cost} surplus",
        subtitle="Tax with run-off, against peak surplus strain. Surplus freed is negative",
        x_axis=Axis("Peak surplus strain, undiscounted", "dollars"),
        y_axis=_discounted(effect),
        points=[
            Point(_tagged(ranking, name), x, y, name == ranking.recommended)
            for name, x, y in figures
        ],
    )


def _by_election_year(result: Strategies, worth: xr.DataArray) -> Lines:
    elections, years, figures = worth["election"].to_numpy(), worth["elect_from"], worth.to_numpy()
    best, year = np.unravel_index(figures.round(2).argmax(), figures.shape)
    effect, most = effect_of(figures, result), "saves most" if figures.max() > 0 else "costs least"
    title = f"Electing {elections[best]} {most} from {int(years[year])}"
    return Lines(
        name="year-to-elect",
        title=title if np.ptp(figures) >= 1 else "The year of the election makes no difference",
        subtitle="By the first year of the election, on the best statutory basis",
        x_axis=Axis("First year of the election", "year"),
        y_axis=_discounted(effect),
        x=years.to_numpy(),
        series=[
            Series(label(str(name)), effect.sign * row, strong=name == elections[best])
            for name, row in zip(elections, figures, strict=True)
        ],
        reference=_zero(result),
    )


def _by_situation(result: Strategies) -> Bars:
    outlooks = result.outlooks.values()
    worth = [ranking.summary["present_value"] for ranking in outlooks]
    rivals = _rivals(next(iter(outlooks)))
    effect = effect_of(np.array(worth), result)
    is_firm = len({ranking.recommended for ranking in outlooks}) == 1
    return Bars(
        name="by-situation",
        title=f"The situation changes the {'saving, but not the ' if is_firm else ''}best strategy",
        subtitle="At present value, with run-off",
        axis=_discounted(effect),
        categories=[sentence(SITUATIONS[situation]) for situation in result.outlooks],
        series=[
            Series(named(name), [effect.sign * float(each.sel(strategy=name)) for each in worth])
            for name in rivals
        ],
    )


def _undeducted(result: Strategies, ranking: Ranking) -> Lines:
    years = _from_decision(result, ranking, result.regime.horizon).sel(strategy=result.regime.today)
    gap = years["not_deductible"].to_numpy()
    return Lines(
        name="not-deductible",
        title=f"{dollars(gap[-1])} of reserve is not deductible by {result.regime.last_year}",
        subtitle="Statutory and deficiency reserves less the tax reserve, undiscounted",
        x_axis=YEAR,
        y_axis=Axis("Reserve not deductible", "dollars"),
        x=years["calendar_year"].to_numpy(),
        series=[Series("Not deductible", gap, strong=True)],
    )
