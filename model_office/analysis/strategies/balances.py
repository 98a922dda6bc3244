"""The office's reserves on each statement basis, split into old business and new issues."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
import pandas as pd
import xarray as xr

from model_office.arrays import Floats
from model_office.methods import METHODS
from model_office.notices import Notice, assumed
from model_office.office.business import Business, View
from model_office.office.gain import cash_flows
from model_office.progress import OnProgress, part, unwatched
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy
from model_office.scenario.references import STATUTORY
from model_office.tax.net import net_of
from model_office.tax.regime import Regime
from model_office.valuation.quantities import Quantity, deficiency, statement

CENT = 0.01
HELD = "held"


@dataclass(frozen=True, eq=False)
class Balances:
    """By `plan` and `year`, from the opening balance until all business and spreading has ended."""

    old: xr.Dataset
    old_at_net_level: xr.Dataset
    new: xr.Dataset
    """Also by `basis`: that `held` today, then each method that differs from it."""
    own: dict[str, xr.Dataset]
    """The new issues, for each strategy that has rules, with its `notices`."""
    restated: dict[str, xr.Dataset]
    """The old business, for each of those whose rules reach it."""
    notices: list[Notice]

    @property
    def plans(self) -> list[str]:
        return list(self.new.indexes["plan"])

    @property
    def bases(self) -> list[str]:
        return list(self.new.indexes["basis"])

    @property
    def length(self) -> int:
        """In tax years."""
        return self.old.sizes["year"] - 1

    def new_on(self, basis: str) -> xr.Dataset:
        return self.new.sel(basis=basis if basis in self.bases else HELD, drop=True)


def quantities_needed(regime: Regime, *, with_flows: bool) -> tuple[Quantity, ...]:
    flows = cash_flows(regime.scenario) if with_flows else ()
    return (net_of(statement), net_of(deficiency), *regime.quantities, *flows)


def years_to_end(regime: Regime, longest: int) -> range:
    """From 0 to a year past the longest run, so that the last reserve is seen to be released."""
    spread = regime.law.whole("spread_years", regime.last_year)
    return range(regime.horizon + max(spread, longest + 1) + 1)


def closing(balances: xr.Dataset, quantity: str) -> Floats:
    return np.asarray(balances.variables[quantity].values[..., 1:])


def liability(balances: xr.Dataset) -> Floats:
    """All that the statement holds against surplus, at the close of each tax year."""
    return closing(balances, "statement") + closing(balances, "deficiency")


def differs(one: xr.Dataset, other: xr.Dataset) -> xr.DataArray:
    """Over every dimension but `year`."""
    return (abs(one - other).to_dataarray() >= CENT).any(["variable", "year"])


def is_modified(balances: xr.Dataset) -> bool:
    """Whether an election would restate any of it."""
    restated = filter(balances.__contains__, ("exact", "approximate"))
    return any(abs(balances[name] - balances["statement"]).max() > CENT for name in restated)


def on_method(method: str, **matching: object) -> Rule:
    return Rule.model_validate({"method": method, **matching})


def _modifies(method: str) -> bool:
    return method == STATUTORY or METHODS[method].modified


def modified_method(regime: Regime) -> str:
    usual = regime.scenario.settings.valuation.method
    return usual if _modifies(usual) else "crvm"


def _methods_named(regime: Regime) -> set[str]:
    keys = regime.scenario.settings.valuation
    return {keys.method, *(rule.changes().get("method", keys.method) for rule in keys.rules)}


def rules_today(regime: Regime) -> tuple[Rule, ...]:
    """A company that has only held net level reserves holds them, whatever method is named."""
    overruled = regime.position == "net_level" and any(map(_modifies, _methods_named(regime)))
    return (on_method("net_level"),) if overruled else ()


def of_new_issues(rules: Sequence[Rule], regime: Regime) -> list[Rule]:
    year = regime.decision_year
    return [
        rule.model_copy(update={"issued_from": max(rule.issued_from or year, year)})
        for rule in rules
    ]


def business_today(regime: Regime, progress: OnProgress) -> tuple[Business, OnProgress]:
    """With what is left of the bar once any file of policies has been read."""
    parts = 1 + bool(regime.scenario.settings.in_force.file)
    business = Business.of(regime.scenario, rules_today(regime), part(progress, 0, parts))
    return business, part(progress, parts - 1, parts)


def balances_of(
    regime: Regime,
    today: Business,
    strategies: Mapping[str, Strategy],
    methods: Sequence[str] = (),
    *,
    with_flows: bool = False,
    view: View = lambda *_: True,
    like: Balances | None = None,
    progress: OnProgress = unwatched,
) -> Balances:
    """For today's basis, these strategies and these methods, of the business in `view`.

    They take the plans and the years of any balances that they are to be `like`.
    """
    decision_year, held = regime.decision_year, rules_today(regime)
    in_use, notices = _methods_named(regime), []
    if held:
        in_use = {"net_level"}
        notices.append(
            assumed(
                "net_level_held",
                "The company holds only net level reserves, so the baseline does too, and "
                f"{modified_method(regime)} is the method that new issues may move to.",
            )
        )
    opening = today.opening
    has_late_issues = opening is not None and opening.issue_year.max() >= decision_year

    def business(rules: Sequence[Rule], *, reach_old: bool) -> Business:
        reaching = (*held, *(rules if reach_old else of_new_issues(rules, regime)))
        if today.new and (opening is None or not (reach_old or has_late_issues)):
            return today.new_issues_on(reaching)
        return Business.of(regime.scenario, reaching)

    on_basis = {HELD: today} | {
        method: business([on_method(method)], reach_old=method == "net_level")
        for method in dict.fromkeys(methods)
        if in_use != {method}
    }
    own = {
        name: business(strategy.rules, reach_old=strategy.restate_in is not None)
        for name, strategy in strategies.items()
        if strategy.rules
    }
    longest = max(one.longest_cover for one in (*on_basis.values(), *own.values()))
    years = years_to_end(regime, longest + regime.years_of_amortization * with_flows)
    plans, years = (like.plans, range(like.length + 1)) if like else (today.plan_names, years)
    quantities = quantities_needed(regime, with_flows=with_flows)
    views: dict[str, View] = {
        "old": lambda issued, in_mix: (issued < decision_year) & view(issued, in_mix),
        "new": lambda issued, in_mix: (issued >= decision_year) & view(issued, in_mix),
    }

    done = count()

    def run(one: Business) -> xr.Dataset:
        progress(next(done), len(on_basis) + len(own))
        return one.by_plan(quantities, years, views).reindex(plan=plans, fill_value=0)

    runs, own_runs = ({name: run(one) for name, one in some.items()} for some in (on_basis, own))
    notices += [*runs[HELD].attrs["notices"], *regime.notices_on(today)]
    new = {basis: cube.sel(view="new", drop=True) for basis, cube in runs.items()}
    new = {key: one for key, one in new.items() if key == HELD or differs(one, new[HELD]).any()}
    old, old_at_net_level = (
        runs.get(basis, runs[HELD]).sel(view="old", drop=True) for basis in (HELD, "net_level")
    )
    return Balances(
        old,
        old_at_net_level,
        new=xr.concat(list(new.values()), pd.Index(list(new), name="basis", dtype=object)),
        own={name: cube.sel(view="new", drop=True) for name, cube in own_runs.items()},
        restated={
            name: cube.sel(view="old", drop=True)
            for name, cube in own_runs.items()
            if strategies[name].restate_in
        },
        notices=notices,
    )
