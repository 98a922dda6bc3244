"""Results that follow from the rules, but that a user should not overlook."""

from collections.abc import Iterator

import numpy as np

from model_office.arrays import Flags
from model_office.methods.period_methods import changing_premium, level_periods
from model_office.methods.premiums import NEGLIGIBLE
from model_office.valuation.reserve import deficiency_reserve
from model_office.valuation.valuation import Valuation

_Findings = Iterator[tuple[Flags, str]]


def cautions(valuation: Valuation) -> Iterator[str]:
    names = valuation.rate_book.scenario.plan_names
    for test in (_negative_allowance, _wrong_units, _premium_scale, _nonforfeiture_interest):
        for applies, caution in test(valuation):
            for plan in np.unique(valuation.cells.plan[applies]):
                yield f"{names[plan]}: {caution}"


def _negative_allowance(valuation: Valuation) -> _Findings:
    yield (
        valuation.reserve.allowance < 0,
        "the preliminary term allowance is negative at some ages, so there the modified reserve "
        "exceeds the net level one.",
    )


def _wrong_units(valuation: Valuation) -> _Findings:
    contract = valuation.contract
    if valuation.rate_book.gives("death_benefits").any():
        yield (
            contract.death_benefit.max(axis=0) < 0.02,
            "no death benefit reaches 20. Check that they are per 1,000, and not per unit.",
        )
    if contract.gross_premium is not None:
        yield (
            contract.gross_premium.sum(axis=0) < valuation.reserve.net_premium.sum(axis=0) / 2,
            "some gross premiums are under half the net. Check that a scale is per 1,000, and "
            "that a file gives dollars a year for the whole row.",
        )


def _premium_scale(valuation: Valuation) -> _Findings:
    """Sondergeld's point: high late premiums can be made to carry the early years."""
    contract, reserve = valuation.contract, valuation.reserve
    if contract.gross_premium is None:
        return
    varies = level_periods(contract).sum(axis=0) > 1
    is_practice = valuation.basis.traits.term_only and valuation.basis.traits.needs_premiums
    yield (
        (varies | is_practice)
        & (reserve.formula_mean < contract.cost_of_insurance / 2 - NEGLIGIBLE).any(axis=0),
        "the premium scale makes the formula reserve fall below half the cost of insurance.",
    )
    if varies.any() and contract.two_lives is None:
        _, by_period = deficiency_reserve(changing_premium(contract))
        yield (
            varies & ((by_period[0] > NEGLIGIBLE) & (reserve.deficiency[0] <= NEGLIGIBLE)),
            "high late premiums hide a deficiency: some periods' premiums do not pay for their "
            "own benefits. The method changing_premium shows it.",
        )


def _nonforfeiture_interest(valuation: Valuation) -> _Findings:
    """Bittel's limit."""
    if valuation.rate_book.settings.nonforfeiture.interest is None:
        return
    held = valuation.contract.interest[: len(valuation.contract.covered)]
    on_values = valuation.nonforfeiture_contract.interest[: len(held)]
    years = len(on_values)
    too_high = (held[:years] > on_values) & valuation.contract.covered[:years]
    yield (
        too_high.any(axis=0) & valuation.of_plan("has_cash_values"),
        "valuation interest exceeds nonforfeiture interest in some years, which the law forbade.",
    )
