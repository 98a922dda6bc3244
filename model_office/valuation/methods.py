"""The table of reserve methods."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from model_office.contracts.basis import Basis
from model_office.contracts.contract import Contract
from model_office.valuation import level_methods as level
from model_office.valuation import period_methods as period
from model_office.valuation.premiums import Premiums

NetPremiums = Callable[[Contract], Premiums | Iterable[Premiums]]
"""Several sets of premiums are candidates, of whose reserves the greatest is held."""


@dataclass(frozen=True)
class ReserveMethod:
    premiums: NetPremiums
    without_allowance: NetPremiums = level.net_level
    """What exact revaluation restates it to."""
    counts_deficiency: bool = False
    """Whether candidates are compared with their deficiency reserves."""


def _sarnoff(
    cut_off: Callable[[Contract], Premiums], whole: Callable[[Contract], Premiums]
) -> NetPremiums:
    def candidates(contract: Contract) -> Iterator[Premiums]:
        yield whole(contract)
        for years in range(len(contract.death_benefit), 0, -1):
            yield cut_off(contract.cut_off(years))

    return candidates


def _either(*rivals: Callable[[Contract], Premiums]) -> NetPremiums:
    return lambda contract: [rival(contract) for rival in rivals]


def reserve_method(name: str, basis: Basis) -> ReserveMethod:
    changing = period.changing_premium
    return {
        "net_level": ReserveMethod(level.net_level),
        "fpt": ReserveMethod(level.fpt),
        "crvm": ReserveMethod(level.crvm),
        "graded": ReserveMethod(partial(level.graded, grade_years=basis.grade_years)),
        "illinois": ReserveMethod(level.illinois),
        "new_jersey": ReserveMethod(level.new_jersey),
        "canadian": ReserveMethod(level.canadian),
        "changing_premium": ReserveMethod(changing, changing),
        "changing_premium_modified": ReserveMethod(period.changing_premium_modified, changing),
        "changing_premium_each_period": ReserveMethod(
            period.changing_premium_each_period, changing
        ),
        "greatest_of": ReserveMethod(
            _sarnoff(level.fpt, period.changing_premium_modified),
            _sarnoff(level.net_level, changing),
            counts_deficiency=True,
        ),
        "segmented": ReserveMethod(
            _either(period.segmented_crvm, level.crvm),
            _either(period.segmented_net_level, level.net_level),
        ),
        "half_gross_premium": ReserveMethod(period.half_gross_premium, period.half_gross_premium),
        "one_year_term": ReserveMethod(period.one_year_term, period.one_year_term),
    }[name]
