"""The range of answers when the mix of new business is uncertain.

Each draw multiplies every plan's amount by its own lognormal factor, tilts all plans towards
older or younger buyers, and then restores each year's total. The draw holds for all years.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.draws import Ages, UncertainOffice
from model_office.analysis.leads import side_of, year_asked
from model_office.analysis.measures import LEAD
from model_office.analysis.measures.asking import Asked, asked
from model_office.analysis.measures.calculator import MeasureCalculator
from model_office.arrays import Floats
from model_office.errors import Faults, InputError
from model_office.notices import Cure, Notice, assumed
from model_office.office.business import Business, on_tax_or_profit
from model_office.progress import OnProgress, unwatched
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.tax import regime_of

MOST_DRAWS = 100_000
PERCENTILES = (5, 25, 50, 75, 95)
_FIGURES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Uncertainty:
    draws: int
    seed: int
    plan_spread: float
    """The standard deviation of the logarithm of each plan's amount."""
    age_spread: float
    """About the standard deviation of the average issue age, in years."""
    from_year: int
    """The first year, from 1, whose issues are uncertain."""


@dataclass(frozen=True, eq=False, repr=False)
class Outcomes:
    """The whole office, in dollars."""

    scenario: Scenario
    uncertainty: Uncertainty
    asked: Asked
    calculator: MeasureCalculator
    """The planned mix's, which every draw is held to."""
    figures: xr.DataArray
    """The measure, over `draw` and `year`. A present value goes on through run-off."""
    planned_figures: xr.DataArray
    """On the scenario's own mix, over `year`."""
    lead: xr.DataArray
    """Approximate less exact, over `draw` and `year`."""
    planned: xr.DataArray
    """The lead on the scenario's own mix."""
    beaten_by: Mapping[str, float]
    """Where a strategy is held: the share of draws in which each other one saves more tax."""
    notices: tuple[Notice, ...]

    def __repr__(self) -> str:
        return f"<Outcomes of {self.scenario.name}: {self.uncertainty.draws:,} draws>"

    @property
    def share_staying_ahead(self) -> float:
        """The share of draws in which approximate leads at some time, and exact never does."""
        side = side_of(self.lead.values)
        return float(((side >= 0).all(axis=1) & (side > 0).any(axis=1)).mean())

    def percentiles(self) -> pd.DataFrame:
        """Of the measure, for all its years."""
        return _percentiles(self.figures, self.planned_figures)

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`. They open with the lead's, unless a measure is given."""
        side, name = side_of(self.lead.values), self.asked.measure.name
        ahead = {
            "approximate_ahead": (side > 0).mean(axis=0),
            "exact_ahead": (side < 0).mean(axis=0),
        }
        if self.asked.is_given or self.asked.measure is LEAD:
            return self.percentiles().join(pd.DataFrame(ahead))
        measured = self.percentiles().set_index("year").add_prefix(f"{name}_")
        return _percentiles(self.lead, self.planned).assign(**ahead).join(measured, on="year")


def _percentiles(drawn: xr.DataArray, planned: xr.DataArray) -> pd.DataFrame:
    bounds = zip(PERCENTILES, np.percentile(drawn.values, PERCENTILES, axis=0), strict=True)
    return pd.DataFrame(
        {"year": drawn["year"].values, "planned": planned.values}
        | {f"percentile_{rank}": figures for rank, figures in bounds}
    )


def outcomes(
    scenario: ScenarioOrName,
    *,
    draws: int = 2000,
    seed: int = 1,
    plan_spread: float = 0.3,
    age_spread: float = 4.0,
    from_year: int = 1,
    measure: str | None = None,
    progress: OnProgress = unwatched,
) -> Outcomes:
    """Project many mixes drawn about the scenario's own. One seed always gives the same draws."""
    scenario = as_scenario(scenario)
    expect(Integral, "a whole number", draws=draws, seed=seed, from_year=from_year)
    expect(Real, "a number", plan_spread=plan_spread, age_spread=age_spread)
    expect(Callable, "a function", progress=progress)
    years = scenario.settings.years
    from_year = year_asked(from_year, scenario, years, "--from-year")
    uncertainty = _checked(Uncertainty(draws, seed, plan_spread, age_spread, from_year))
    question, business = asked(measure, [scenario]), Business.of(scenario)
    if business.new is None or not business.new.amounts[from_year - 1 :].any():
        raise InputError(
            scenario.fault(
                "issues.mix",
                f"nothing is issued from year {from_year} on, so there is no mix to be "
                "uncertain about.",
                Cure("Give a mix, or begin in an earlier year", flag="--from-year"),
            )
        )
    calculator, ages = question.measure.calculator(business), Ages.of(business, from_year)
    lead = calculator if question.measure is LEAD else LEAD.calculator(business)
    rivals = calculator.best.rivals(business) if calculator.best else {}
    offices = {
        each: [UncertainOffice.of(business, part, each.years, from_year) for part in each.requests]
        for each in dict.fromkeys([calculator, lead, *rivals.values()])
    }
    settled = offices[lead][0].settled
    notices = [
        *settled.attrs["notices"],
        *regime_of(scenario).notices_on(business),
        *calculator.notices,
    ]
    if age_spread and not ages.variance:
        fact = "Each plan is issued at one age only, so the ages are not uncertain."
        notices.append(assumed("ages_certain", fact))
    notices = on_tax_or_profit(notices, business) if question.measure.discounted else notices

    def measured(each: MeasureCalculator, normal: Floats) -> Floats:
        """A draw has one deviate for the ages, and then one for each plan."""
        spread = (age_spread * normal[:, :1], plan_spread * normal[:, 1:])
        return each.formula(*(office.drawn(ages, *spread) for office in offices[each]))

    random, deviates = np.random.default_rng(seed), 1 + len(ages.plans)
    found = {each: np.empty((draws, each.years[-1])) for each in (calculator, lead)}
    wins = dict.fromkeys(rivals, 0)
    widest = max(office.width for some in offices.values() for office in some)
    at_once = max(_FIGURES_AT_ONCE // widest, 1)
    for start in range(0, draws, at_once):
        normal = random.standard_normal((min(at_once, draws - start), deviates))
        these = slice(start, start + at_once)
        for each, figures in found.items():
            figures[these] = measured(each, normal)
        for name, rival in rivals.items():
            wins[name] += (
                side_of(measured(rival, normal)[:, -1] - found[calculator][these, -1]) > 0
            ).sum()
        progress(start + len(normal), draws)

    def labeled(each: MeasureCalculator) -> tuple[xr.DataArray, xr.DataArray]:
        span, units = {"year": np.arange(1, each.years.stop)}, {"units": "dollars"}
        return (
            xr.DataArray(found[each], {"draw": np.arange(1, draws + 1), **span}, attrs=units),
            xr.DataArray(measured(each, np.zeros((1, deviates)))[0], span, attrs=units),
        )

    return Outcomes(
        scenario,
        uncertainty,
        question,
        calculator,
        *labeled(calculator),
        *labeled(lead),
        beaten_by={name: float(count / draws) for name, count in wins.items()},
        notices=tuple(dict.fromkeys([*question.notices, *notices])),
    )


def _checked(uncertainty: Uncertainty) -> Uncertainty:
    faults = Faults()
    if not 1 <= uncertainty.draws <= MOST_DRAWS:
        faults.add(f"--draws {uncertainty.draws}: give from 1 up to the limit of {MOST_DRAWS:,}.")
    if uncertainty.seed < 0:
        faults.add(f"--seed {uncertainty.seed}: give a whole number from 0 up.")
    if not 0 <= uncertainty.plan_spread <= 2:
        faults.add(
            f"--plan-spread {uncertainty.plan_spread:g}: give from 0 to 2. For 30%, write 0.3."
        )
    if not 0 <= uncertainty.age_spread <= 20:
        faults.add(f"--age-spread {uncertainty.age_spread:g}: give from 0 to 20 years.")
    faults.raise_any()
    return uncertainty
