"""The common job in each contender's own style.

Each gives totals by year of the amount in force and the net level and full preliminary term mean
reserves.
"""

from collections.abc import Sequence

import heavylight
import numpy as np
import pandas as pd
import pyliferisk
import xarray as xr

import model_office as mo
from benchmarks.work import AGES, INTEREST, PLANS, YEARS, YOUNGEST, Rates
from model_office.arrays import Floats
from model_office.office.business import Business, View
from model_office.valuation.quantities import Quantity, exact, in_force, statement

LIFE = 100
"""The age at which the valuation table ends."""


def model_office(scenario: mo.Scenario, policies: pd.DataFrame) -> Floats:
    block = mo.project(scenario.with_mix(policies)).block
    return np.array([block[name].values.sum(axis=0) for name in ("in_force", "exact", "statement")])


def block_of(
    scenario: mo.Scenario, policies: pd.DataFrame, wanted: Sequence[Quantity], years: range
) -> xr.Dataset:
    """Through the private interface, since a projection always gives ten quantities."""
    business, first_year = Business.of(scenario.with_mix(policies)), scenario.settings.first_year
    block: dict[str, View] = {"block": lambda issue_year, _: issue_year == first_year}
    return business.by_plan(wanted, years, block)


def model_office_on_three(scenario: mo.Scenario, policies: pd.DataFrame) -> Floats:
    cube = block_of(scenario, policies, (in_force, exact, statement), range(1, YEARS + 1))
    return np.array([figures.values[0].sum(axis=0) for figures in cube.values()])


def numpy_floor(factors: Floats, policies: pd.DataFrame) -> Floats:
    """Sums into cells and multiplies once. It checks nothing, and its factors are ready made."""
    cell = policies["plan"].array.codes.astype(np.int64)
    cell *= AGES
    cell += policies["issue_age"].to_numpy()
    amounts = np.bincount(cell, policies["amount"].to_numpy(), YOUNGEST + len(PLANS) * AGES)
    return factors @ amounts[YOUNGEST:]


def floor_factors(rates: Rates) -> Floats:
    """By quantity, year and cell. They come from a peer, so that totals are a true check."""
    plan, age = np.divmod(np.arange(len(PLANS) * AGES), AGES)
    cells = {"plan": pd.Categorical.from_codes(plan, list(PLANS)), "issue_age": age + YOUNGEST}
    model = OnCommutationColumns(**model_points(rates, pd.DataFrame(cells).assign(amount=1.0)))
    return np.array([model.by_policy(t) for t in range(YEARS)]).swapaxes(0, 1)


class _Reserves(heavylight.Model):
    """Vectorized over policies. A subclass gives `benefits` and `annuity` by duration."""

    def in_force(self, t):
        if t == 0:
            return self.amount
        staying = (1 - self.rates.experience[self.age + t - 1]) * (1 - self.rates.withdrawal[t - 1])
        return self.in_force(t - 1) * staying * (t < self.cover)

    def premium(self, duration):
        return self.benefits(duration) / self.annuity(duration)

    def _mean(self, t, premium):
        """Half of the reserve just after the year's premium, and of that at the year's end."""
        annuities = self.annuity(t) - (t < self.paying) + self.annuity(t + 1)
        return (self.benefits(t) + self.benefits(t + 1) - premium * annuities) / 2

    def by_policy(self, year):
        net_level, modified = (self._mean(year, self.premium(start)) for start in (0, 1))
        return [self.in_force(year) * factor for factor in (1, net_level, modified)]

    def totals(self, t):
        net_level, modified = (self._mean(t, self.premium(start)) for start in (0, 1))
        return self.in_force(t).sum(), self.in_force(t) @ net_level, self.in_force(t) @ modified


class OnCommutationColumns(_Reserves):
    """The quickest way where all policies share a rate."""

    def columns(self):
        living = np.cumprod(np.append(1, (1 - self.rates.valuation) / (1 + INTEREST)))
        dying = living * np.append(self.rates.valuation, 0) / (1 + INTEREST)
        return living, np.cumsum(living[::-1])[::-1], np.cumsum(dying[::-1])[::-1]

    def at_end(self):
        living, annuities, deaths = self.columns()
        end = self.age + self.cover
        return self.maturity * living[end] - deaths[end], annuities[self.age + self.paying]

    def benefits(self, duration):
        living, _, deaths = self.columns()
        return (deaths[self.age + duration] + self.at_end()[0]) / living[self.age + duration]

    def annuity(self, duration):
        living, annuities, _ = self.columns()
        to_come = np.maximum(annuities[self.age + duration] - self.at_end()[1], 0)
        return to_come / living[self.age + duration]


class ByRecursion(_Reserves):
    """Where each policy has a rate of its own."""

    def discount(self):
        return 1 / (1 + self.interest)

    def mortality(self, duration):
        return self.rates.valuation.take(self.age + duration, mode="clip")

    def discounted_survival(self, duration):
        return self.discount() * (1 - self.mortality(duration))

    def benefits(self, duration):
        if duration >= LIFE - YOUNGEST:
            return self.maturity
        later = self.discounted_survival(duration) * self.benefits(duration + 1)
        cost = self.discount() * self.mortality(duration)
        return np.where(duration < self.cover, cost + later, self.maturity)

    def annuity(self, duration):
        if duration >= LIFE - YOUNGEST:
            return 0
        later = self.discounted_survival(duration) * self.annuity(duration + 1)
        return (duration < self.paying) * (1 + later)


def model_points(rates: Rates, policies: pd.DataFrame) -> dict[str, object]:
    plan, age = policies["plan"].array.codes, policies["issue_age"].to_numpy()

    def term(key: str, otherwise: Floats) -> Floats:
        return np.minimum(np.array([p.get(key, LIFE) for p in PLANS.values()])[plan], otherwise)

    cover = term("cover_years", LIFE - age)
    return {
        "rates": rates,
        "age": age,
        "amount": policies["amount"].to_numpy(),
        "interest": policies["interest"].to_numpy() if "interest" in policies else INTEREST,
        "cover": cover,
        "paying": term("premium_years", cover),
        "maturity": np.array([float(p["kind"] != "term") for p in PLANS.values()])[plan],
    }


def with_heavylight(rates: Rates, policies: pd.DataFrame) -> Floats:
    kind = ByRecursion if "interest" in policies else OnCommutationColumns
    return np.array(kind(proj_len=YEARS, **model_points(rates, policies)).totals.values).T


def grouped_by_hand(policies: pd.DataFrame) -> pd.DataFrame:
    return policies.groupby(["plan", "issue_age"], observed=True, as_index=False)["amount"].sum()


def with_heavylight_grouped(rates: Rates, policies: pd.DataFrame) -> Floats:
    """What a peer's user gets by summing into cells first, by hand."""
    return with_heavylight(rates, grouped_by_hand(policies))


def with_pyliferisk(rates: Rates, policies: pd.DataFrame) -> Floats:
    table = pyliferisk.Actuarial(nt=[0, *(1000 * rates.valuation).tolist()], i=INTEREST)
    deaths, withdrawals = rates.experience.tolist(), rates.withdrawal.tolist()
    in_force, net_level, modified = totals = [[0.0] * YEARS for _ in range(3)]
    for name, age, amount in policies.itertuples(index=False):
        plan = PLANS[name]
        cover = plan.get("cover_years", LIFE - age)
        paying = plan.get("premium_years", cover)
        insurance = pyliferisk.Axn if plan["kind"] == "term" else pyliferisk.AExn
        durations = range(min(cover, YEARS) + 1)
        benefits = [insurance(table, age + t, cover - t) for t in durations]
        annuity = [pyliferisk.aaxn(table, age + t, max(paying - t, 0)) for t in durations]
        level, renewal = benefits[0] / annuity[0], benefits[1] / annuity[1]
        for t in durations[:-1]:
            mean_benefits = (benefits[t] + benefits[t + 1]) / 2
            mean_annuity = (annuity[t] - (t < paying) + annuity[t + 1]) / 2
            in_force[t] += amount
            net_level[t] += amount * (mean_benefits - level * mean_annuity)
            modified[t] += amount * (mean_benefits - renewal * mean_annuity)
            amount *= (1 - deaths[age + t]) * (1 - withdrawals[t])
    return np.array(totals)
