"""The one contract model, and the table of reserve methods that value it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from model_office.methods import level_methods as level
from model_office.methods import period_methods as period
from model_office.methods.annuity_methods import carvm, payout
from model_office.methods.contract import Contract
from model_office.methods.premiums import Premiums
from model_office.methods.vm20 import vm20_term

NetPremiums = Callable[[Contract], Premiums | Iterable[Premiums]]
"""Several sets of premiums are candidates, of whose reserves the greatest is held."""


@dataclass(frozen=True)
class ReserveMethod:
    """A trait has no default, so that a new method must say what it is, or what it is like."""

    name: str
    """As it reads within a sentence."""
    premiums: NetPremiums
    without_allowance: NetPremiums
    """What exact revaluation restates it to."""
    level: bool
    """Net premiums are a uniform share of the scale, but for one allowance."""
    capped: bool
    """A plan dearer than 20-pay life gets that plan's allowance."""
    linear: bool
    """Neither its net premiums nor the choice among them moves with a policy's own premium."""
    by_attained_age: bool
    """A level shortfall of premium is the whole deficiency, as Karup's listing needs."""
    needs_premiums: bool
    term_only: bool
    counts_deficiency: bool
    """Candidates are compared with their deficiency reserves."""
    commissioners: bool
    """Present tax law can take it as the Commissioners method."""
    by_segment: bool
    """Its candidates are Regulation XXX's, with select rates in the first segment only."""
    principle_based: bool
    """It brings its own lapses, floors and interest, and refuses single-premium term."""
    for_annuities: bool
    """A plan's kind chooses it, and no key does."""

    @property
    def modified(self) -> bool:
        return self.premiums is not self.without_allowance

    @property
    def needs_renewal_rates(self) -> bool:
        """It finds level periods from the premiums, so `level_years` alone tells it nothing."""
        return self.by_segment or self.principle_based


def _sarnoff(
    cut_off: Callable[[Contract], Premiums], whole: Callable[[Contract], Premiums]
) -> NetPremiums:
    def candidates(contract: Contract) -> Iterator[Premiums]:
        yield whole(contract)
        for years in range(len(contract.death_benefit), 0, -1):
            yield cut_off(contract.cut_off(years))

    return candidates


def _segmented_or_unitary(
    segmented: Callable[[Contract], Premiums], unitary: Callable[[Contract], Premiums]
) -> NetPremiums:
    def candidates(contract: Contract) -> list[Premiums]:
        has_segments = period.segments(contract)[1:].any()  # with just one, the two are the same
        return [segmented(contract), unitary(contract)] if has_segments else [unitary(contract)]

    return candidates


_NET_LEVEL = ReserveMethod(
    "net level",
    level.net_level,
    without_allowance=level.net_level,
    level=True,
    capped=False,
    linear=True,
    by_attained_age=True,
    needs_premiums=False,
    term_only=False,
    counts_deficiency=False,
    commissioners=False,
    by_segment=False,
    principle_based=False,
    for_annuities=False,
)
_CAPPED = replace(_NET_LEVEL, capped=True)
_BY_PERIOD = replace(_NET_LEVEL, without_allowance=period.changing_premium, level=False)
_GREATER_OF = replace(_NET_LEVEL, level=False, linear=False, by_attained_age=False)
_PRACTICE = replace(_NET_LEVEL, level=False, term_only=True)
_ANNUITY = replace(_NET_LEVEL, level=False, by_attained_age=False, for_annuities=True)


def _like(other: ReserveMethod, name: str, premiums: NetPremiums, **traits: Any) -> ReserveMethod:
    return replace(other, name=name, premiums=premiums, **traits)


METHODS = {
    "net_level": _NET_LEVEL,
    "fpt": _like(_NET_LEVEL, "full preliminary term", level.fpt),
    "crvm": _like(_CAPPED, "CRVM", level.crvm, commissioners=True),
    "graded": _like(_CAPPED, "graded CRVM", level.graded),
    "illinois": _like(_CAPPED, "Illinois", level.illinois),
    "new_jersey": _like(_CAPPED, "New Jersey", level.new_jersey),
    "canadian": _like(_NET_LEVEL, "Canadian", level.canadian),
    "changing_premium": _like(_BY_PERIOD, "changing premium", period.changing_premium),
    "changing_premium_modified": _like(
        _BY_PERIOD, "changing premium modified", period.changing_premium_modified
    ),
    "changing_premium_each_period": _like(
        _BY_PERIOD, "changing premium each period", period.changing_premium_each_period
    ),
    "greatest_of": _like(
        _GREATER_OF,
        "greatest of several",
        _sarnoff(level.fpt, period.changing_premium_modified),
        without_allowance=_sarnoff(level.net_level, period.changing_premium),
        needs_premiums=True,
        counts_deficiency=True,
    ),
    "segmented": _like(
        _GREATER_OF,
        "segmented",
        _segmented_or_unitary(period.segmented_crvm, level.crvm),
        without_allowance=_segmented_or_unitary(period.segmented_net_level, level.net_level),
        capped=True,
        linear=True,
        commissioners=True,
        by_segment=True,
    ),
    "vm20_term": _like(
        _PRACTICE,
        "VM-20 net premium floor",
        vm20_term,
        without_allowance=vm20_term,
        linear=False,
        commissioners=True,
        principle_based=True,
    ),
    "half_gross_premium": _like(
        _PRACTICE,
        "half gross premium",
        period.half_gross_premium,
        without_allowance=period.half_gross_premium,
        linear=False,
        needs_premiums=True,
    ),
    "one_year_term": _like(
        _PRACTICE, "one-year term", period.one_year_term, without_allowance=period.one_year_term
    ),
    "payout": _like(_ANNUITY, "present value of payments", payout, without_allowance=payout),
    "carvm": _like(_ANNUITY, "CARVM", carvm, without_allowance=carvm),
}
