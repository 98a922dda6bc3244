"""The office's reserves on each statement basis, split into old business and new issues."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from model_office.arrays import Floats
from model_office.methods import METHODS
from model_office.office.business import Business, View
from model_office.scenario.basis import Rule
from model_office.scenario.references import STATUTORY
from model_office.tax.regime import Regime
from model_office.valuation.quantities import deficiency, statement

CENT = 0.01
HELD = "held"


@dataclass(frozen=True, eq=False)
class Balances:
    """Datasets by `year`, from the opening balance until all business and spreading has ended."""

    old: xr.Dataset
    old_at_net_level: xr.Dataset
    new: xr.Dataset
    """Also by `plan`, and by `basis`: that `held` today, then each method that differs from it."""
    own: dict[str, xr.Dataset]
    """By `plan`, for each of the user's strategies that has rules."""
    modified_method: str
    notices: list[str]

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


def balances_of(regime: Regime) -> Balances:
    settings, decision_year = regime.scenario.settings, regime.decision_year
    usual = settings.valuation.method
    modified = usual if _modifies(usual) else "crvm"
    in_use = {usual, *(rule.changes().get("method", usual) for rule in settings.valuation.rules)}
    held: tuple[Rule, ...] = ()
    notices = []
    if regime.position == "net_level" and any(map(_modifies, in_use)):
        held, in_use = (on_method("net_level"),), {"net_level"}
        notices.append(
            "company.position is net_level, so the baseline holds net level reserves, and "
            f"{modified} is the method that new issues may move to."
        )

    def business(*rules: Rule) -> Business:
        return Business.of(regime.scenario, (*held, *rules))

    def of_new_issues(rule: Rule) -> Rule:
        return rule.model_copy(update={"issued_from": rule.issued_from or decision_year})

    on_basis = {HELD: business()}
    for method in () if regime.has_yardstick else ("net_level", modified, *regime.company.methods):
        if in_use != {method} and method not in on_basis:
            rule = on_method(method)
            on_basis[method] = business(rule if method == "net_level" else of_new_issues(rule))
    own = {
        name: business(*map(of_new_issues, strategy.rules))
        for name, strategy in settings.strategies.items()
        if strategy.rules
    }
    spread = regime.law.whole("spread_years", regime.last_year)
    longest = max(one.longest_cover + 1 for one in (*on_basis.values(), *own.values()))
    # One year more than the longest run, so that the last reserve is seen to be released.
    years = range(regime.horizon + max(spread, longest) + 1)
    views: dict[str, View] = {
        "old": lambda issue_year, _: issue_year < decision_year,
        "new": lambda issue_year, _: issue_year >= decision_year,
    }

    def run(one: Business) -> xr.Dataset:
        return one.by_plan((statement, deficiency, *regime.quantities), years, views)

    runs, own_runs = ({name: run(one) for name, one in some.items()} for some in (on_basis, own))
    for cube in (runs[HELD], *own_runs.values()):
        notices += [*cube.attrs["notices"], *regime.notices_on(on_basis[HELD])]
    new = {basis: cube.sel(view="new", drop=True) for basis, cube in runs.items()}
    new = {key: one for key, one in new.items() if key == HELD or differs(one, new[HELD]).any()}
    old, old_at_net_level = (
        runs.get(basis, runs[HELD]).sel(view="old", drop=True).sum("plan")
        for basis in (HELD, "net_level")
    )
    return Balances(
        old,
        old_at_net_level,
        new=xr.concat(list(new.values()), pd.Index(list(new), name="basis", dtype=object)),
        own={name: cube.sel(view="new", drop=True) for name, cube in own_runs.items()},
        modified_method=modified,
        notices=notices,
    )
