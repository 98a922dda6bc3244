"""The best election, year to elect and statement basis of each plan, within the strain limit."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
import xarray as xr

from model_office.analysis.strategies.balances import HELD, differs, liability, on_method
from model_office.analysis.strategies.candidates import worth_strengthening
from model_office.analysis.strategies.knapsack import pack
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.arrays import Floats, Integers
from model_office.progress import OnProgress
from model_office.scenario.company import Strategy
from model_office.tax.regime import Timing
from model_office.tax.reserves import TaxReserves
from model_office.tax.savings import Saving, SavingInFull
from model_office.tax.shortcut import WEIGHTS

MOST_COMPUTED_IN_FULL = 30_000
# Each change from today's practice is charged this, in dollars, so that a tie goes to the simpler.
TROUBLE = 0.001


@dataclass(frozen=True, eq=False)
class Found:
    projection: StrategyProjection
    is_exact: bool
    """False where there were too many choices to be sure that none is better."""


@dataclass(frozen=True, eq=False)
class Search:
    projector: Projector

    def best(self, saving: Saving, most_strain: float, progress: OnProgress) -> Found:
        """With nothing better than today's practice, that is what is found."""
        projector, balances = self.projector, self.projector.balances
        best = (0.0, self._timings[0], np.zeros(len(self._plans), np.int64))
        is_linear = not isinstance(saving, SavingInFull)
        is_exact = is_linear or self._every_choice is not None
        for done, timing in enumerate(self._timings):
            progress(done, len(self._timings))
            old = projector.old_deducted(timing, balances.old_at_net_level).sum(axis=0)
            old_strain = projector.old_strain(timing, balances.old_at_net_level)
            new, room = projector.deducted(balances.new, timing), most_strain - old_strain
            to_beat = best[0] - float(saving.net_value(old, old_strain)) if is_linear else -np.inf
            choices, is_sure = self._choices(saving, new, room, to_beat)
            is_exact &= is_sure
            if len(choices):
                strain = old_strain + self._strain[choices, self._plans].sum(axis=1)
                worth = saving.net_value(old + new[choices, self._plans].sum(axis=1), strain)
                worth -= TROUBLE * (choices > 0).sum(axis=1) + self._trouble(timing)
                if worth.max() > best[0]:
                    best = (worth.max(), timing, choices[worth.argmax()])
        return Found(self._projection(*best[1:]), is_exact)

    def _choices(
        self, saving: Saving, new: TaxReserves, room: Floats, to_beat: float
    ) -> tuple[Integers, bool]:
        """The bases worth valuing with one timing, and whether the best is surely among them."""
        if not isinstance(saving, SavingInFull):
            shortcuts = [saving.shortcut]
        elif self._every_choice is None:
            shortcuts = [replace(saving.shortcut, situation=situation) for situation in WEIGHTS]
        else:
            choices, strain = self._every_choice
            return choices[(strain <= room).all(axis=1)], True
        cost = saving.tax_years.cost_of_capital * saving.capital(self._strain)
        cost += TROUBLE * (np.arange(len(self._strain)) > 0)[:, None]
        packed = [
            pack(shortcut.tax_saved(new) @ saving.discount - cost, self._strain, room, to_beat)
            for shortcut in shortcuts
        ]
        found = [one.choice for one in packed if one.choice is not None]
        return np.array(found), all(one.is_exact for one in packed)

    @cached_property
    def _timings(self) -> list[Timing]:
        """Today's practice comes first."""
        regime, balances = self.projector.regime, self.projector.balances
        timings = [self.projector.today.timing]
        years = regime.decided_years.tolist()
        timings += [Timing(basis, year) for year, basis in product(years, regime.open_elections)]
        if worth_strengthening(regime, balances):
            timings += [replace(timing, change_in=regime.decision_year) for timing in timings]
        return timings

    def _trouble(self, timing: Timing) -> float:
        elects = timing.tax_basis != self._timings[0].tax_basis
        delay = elects * (timing.elect_from - self.projector.regime.decision_year)
        return TROUBLE * (elects / 2 + delay / 100 + (timing.change_in is not None))

    @cached_property
    def _plans(self) -> Integers:
        return np.arange(len(self.projector.balances.plans))

    @cached_property
    def _strain(self) -> Floats:
        """By basis, plan and year."""
        held = liability(self.projector.balances.new)
        return np.asarray(held - held[0])

    @cached_property
    def _every_choice(self) -> tuple[Integers, Floats] | None:
        """With its strain; or None, if there are too many to put through the full computation."""
        balances = self.projector.balances
        is_other = differs(balances.new, balances.new_on(HELD)).transpose("plan", "basis")
        options = [[0, *np.flatnonzero(bases)] for bases in is_other.values]
        if prod(map(len, options)) * len(self._timings) > MOST_COMPUTED_IN_FULL:
            return None
        choices = np.array(list(product(*options)))
        return choices, self._strain[choices, self._plans].sum(axis=1)

    def _projection(self, timing: Timing, choice: Integers) -> StrategyProjection:
        balances = self.projector.balances
        keys: dict[str, object] = {"strengthen_in": timing.change_in}
        if timing.tax_basis != self._timings[0].tax_basis:
            keys |= {"election": timing.tax_basis, "elect_from": timing.elect_from}
        rules = []
        for index, method in enumerate(balances.bases):
            plans = [
                plan for plan, basis in zip(balances.plans, choice, strict=True) if basis == index
            ]
            if method != HELD and plans:
                some = {"plans": plans} if len(plans) < len(balances.plans) else {}
                rules.append(on_method(method, **some))
        strategy = Strategy.model_validate({**keys, "rules": rules})
        chosen = balances.new.isel(basis=xr.Variable("plan", choice))
        return self.projector.projection(strategy, chosen)
