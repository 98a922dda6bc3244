"""Results that follow from the rules, but that a user should not overlook."""

from collections.abc import Callable, Iterator

import numpy as np

from model_office.arrays import Flags
from model_office.contracts.building import RENEWAL_MULTIPLE
from model_office.contracts.schedules import lacks_renewal_rates, plan_scale
from model_office.inputs.families import is_for_annuities, member_of
from model_office.methods.period_methods import changing_premium, level_periods
from model_office.methods.premiums import NEGLIGIBLE
from model_office.methods.vm20 import LEAST_SHOCK
from model_office.notices import Cure, Notice, assumed, changes_the_answer, for_the_record
from model_office.valuation.cash_flows import premium_expenses, premiums
from model_office.valuation.on_experience import OnExperience
from model_office.valuation.quantities import formula_reserve, plan_cash_value
from model_office.valuation.reserve import deficiency_reserve
from model_office.valuation.valuation import Valuation

MOST_OF_NET = 20
MOST_ON_ANNUITY = 0.2
"""Of its premium, in commission and other expenses."""
CERTAIN_AT_HIGHEST_RATE = assumed(
    "certain_at_highest_rate",
    "Contracts with no life contingency are deducted at the reserve held. That is right only if "
    "it is held at the highest rate of interest allowed.",
)
# The bounds, per unit of face amount, within which each scale's largest figure is plausible.
_SCALES = {
    "death_benefits": ("death benefits", 0.5, 4.0),
    "cash_value_scale": ("cash values", 0.15, 4.0),
    "dividends": ("dividends", 0.0003, 1.0),
}
_CHECK_UNITS = (
    "Check that a scale is per 1,000, and that a file gives dollars a year for the whole row."
)

_Findings = Iterator[tuple[Flags, Notice]]


def cautions(valuation: Valuation) -> Iterator[Notice]:
    return (caution for _, caution in cautions_by_cell(valuation))


def cautions_by_cell(valuation: Valuation) -> _Findings:
    names, plan = valuation.rate_book.scenario.plan_names, valuation.cells.plan
    for test in (_on_bases, _renewal_premiums, _no_shock_lapse):
        yield from _kept(valuation, test)
    if (is_certain := valuation.of_plan("tax_class") == "certain").any():
        yield is_certain, CERTAIN_AT_HIGHEST_RATE
    for test in _BY_PLAN:
        for applies, caution in _kept(valuation, test):
            for place in np.unique(plan[applies]):
                yield applies & (plan == place), caution.of(names[place])


def _kept(valuation: Valuation, test: Callable[[Valuation], _Findings]) -> _Findings:
    if test in _ON_WHAT_WAS_ASKED or not isinstance(valuation, OnExperience):
        return test(valuation)
    found = valuation.found(test, lambda bare: list(test(bare)))
    return test(valuation) if found is None else iter(found)


def _on_bases(valuation: Valuation) -> _Findings:
    cells, bases = valuation.cells, valuation.rate_book.bases
    for place in np.unique(cells.basis).tolist():
        yield from ((cells.basis == place, notice) for notice in bases[place].notices)
    is_female = cells.are(sex="female")
    for place in np.unique(cells.basis[is_female]).tolist():
        table, member = bases[place].mortality, member_of(bases[place].mortality)
        if member and member.sex == "male" and not bases[place].setback:
            family = f'{{ family = "{member.family}" }}'
            notice = assumed(
                "women_on_male_table",
                f"Women are valued on {table.name}, a table for men.",
                cure=Cure("Give each life its own table", "valuation.mortality", family),
            )
            yield is_female & (cells.basis == place), notice
    if valuation.basis.traits.principle_based:
        notice = assumed(
            "net_premium_floor",
            "VM-20's net premium reserve is only a floor. The manual also asks for a "
            "deterministic reserve on term, which may be higher and is not worked out here.",
        )
        yield np.ones(len(cells), bool), notice


def _renewal_premiums(valuation: Valuation) -> _Findings:
    if (lacks := lacks_renewal_rates(valuation.rate_book, valuation.cells)).any():
        notice = assumed(
            "renewal_premiums",
            "Where term renews and its renewal premiums are not given, they are taken as "
            f"{RENEWAL_MULTIPLE:.0%} of the valuation mortality rates, year by year.",
            cure=Cure("Give the guaranteed rates for every year", "plans.NAME.gross_premiums"),
        )
        yield lacks, notice


def _no_shock_lapse(valuation: Valuation) -> _Findings:
    """It bears only on a run that has asked for the premiums received."""
    if premiums not in valuation.quantities:
        return
    level_years = valuation.rate_book.renews_after(valuation.cells)
    is_last = (valuation.policy_year == level_years) & (level_years > 1)
    is_to_come = level_years >= valuation.cells.policy_year
    notice = changes_the_answer(
        "no_shock_lapse",
        f"Under {LEAST_SHOCK:.0%} of term policies lapse when their level premium ends, though "
        "most do in practice. The high renewal premiums of those who stay overstate profit.",
        cure=Cure("Give those plans their lapse rates by policy year", "experience.rules"),
    )
    stays = (is_last & (valuation.withdrawal_rate < LEAST_SHOCK)).any(axis=0) & is_to_come
    if stays.any():
        yield stays, notice


def _deterministic_reserve(valuation: Valuation) -> _Findings:
    if (is_modern := valuation.of_basis("is_under_vm20")).any():
        fact = (
            "some gross premiums are below the net, so VM-20 would ask for a deterministic "
            "reserve too. It may be higher, and is not worked out here."
        )
        is_short = valuation.reserve.deficiency.any(axis=0)
        yield is_modern & is_short, assumed("deterministic_reserve", fact)


def _refund_not_held(valuation: Valuation) -> _Findings:
    """VM-20 lets the profits of renewal offset a refund, and counts on a cash value as a floor."""
    if valuation.basis.traits.principle_based and (refund := valuation.contract.endowment).any():
        fact = "the reserve is well below the refund in the year that it falls due."
        cure = Cure("Give the plan's cash values, which are a floor", "plans.NAME.cash_values")
        held = np.maximum(formula_reserve(valuation), plan_cash_value(valuation))[: len(refund)]
        is_short = np.asarray((held < 0.9 * refund[: len(held)]).any(axis=0))
        yield is_short, changes_the_answer("refund_not_held", fact, cure=cure)


def _annuities(valuation: Valuation) -> _Findings:
    """The keys for a company's life insurance reach its annuities too, unless a rule says not."""
    if not valuation.basis.traits.for_annuities:
        return
    rate_book, cells = valuation.rate_book, valuation.cells
    for place in np.unique(cells.basis).tolist():
        member, rows = member_of(rate_book.bases[place].mortality), cells.basis == place
        if member and not is_for_annuities(member.family):
            fact = "this annuity is valued on a table for life insurance, which is not lawful."
            cure = Cure('Give it mortality = "statutory" in a rule', "valuation.rules")
            yield rows, changes_the_answer("annuity_on_life_table", fact, cure=cure)
        elif member and rate_book.settings.in_force.age_basis == "last":
            fact = "ages are last birthday, but annuity tables go by the nearest. None is adjusted."
            yield rows, assumed("annuity_age_basis", fact)
    if premium_expenses in valuation.quantities:
        is_dear = premium_expenses(valuation)[0] > MOST_ON_ANNUITY * premiums(valuation)[0]
        fact = f"commission and expenses take over {MOST_ON_ANNUITY:.0%} of this annuity's premium."
        cure = Cure("If those are for life insurance, give the annuity its own", "expenses.rules")
        yield is_dear, changes_the_answer("annuity_commission", fact, cure=cure)


def _negative_allowance(valuation: Valuation) -> _Findings:
    fact = (
        "the preliminary term allowance is negative at some ages, so there the modified reserve "
        "exceeds the net level one."
    )
    yield valuation.reserve.allowance < 0, for_the_record("negative_allowance", fact)


def _wrong_units(valuation: Valuation) -> _Findings:
    contract, rate_book, cells = valuation.contract, valuation.rate_book, valuation.cells
    for key, (words, least, most) in _SCALES.items():
        if not (is_given := rate_book.has(key, cells)).any():
            continue
        # A benefit may grow to many times the face amount, and its values with it.
        peak, highest = contract.death_benefit.max(axis=0), contract.death_benefit[0]
        if key != "death_benefits":
            scale = plan_scale(rate_book, key, cells, len(contract.covered)) * contract.covered
            highest, peak = np.fmax.reduce(scale) / np.maximum(peak, 1), np.fmax.reduce(scale)
        is_low = (peak > 0) & (peak < least)
        if key == "cash_value_scale":  # those of term may well be tiny
            is_low &= valuation.reserve.formula_mean.max(axis=0) > 0.75
        for applies, how in (
            (is_low, f"never reach {1000 * least:,g}"),
            (highest > most, f"go above {1000 * most:,g}"),
        ):
            fact = f"the {words} {how} per 1,000 of face amount."
            detail = "Check that they are per 1,000, and not in dollars, per unit or in percent."
            yield is_given & applies, changes_the_answer("scale_units", fact, detail=detail)
    if contract.gross_premium is not None:
        gross, net = contract.gross_premium.sum(axis=0), valuation.reserve.net_premium.sum(axis=0)
        # Preferred term often sells for less than half. A row that pays nothing is paid up.
        is_low, is_cheap = (gross > 0) & (gross < net / 8), (gross >= net / 8) & (gross < net / 2)
        fact = "some gross premiums are under half the net."
        yield is_cheap, assumed("low_premiums", fact, detail=_CHECK_UNITS)
        # Valued, so that a renewable plan's last years, which few reach, do not count for all.
        paid = contract.value(contract.gross_premium)[0]
        is_high = paid > MOST_OF_NET * contract.benefits[0]
        # Fees can be many times a small net premium, but no one pays more than the face amount.
        is_dear = (paid > 5 * contract.benefits[0]) & (paid > contract.death_benefit.max(axis=0))
        high = ((is_high, f"over {MOST_OF_NET} times"), (is_dear & ~is_high, "over 5 times"))
        for applies, how in ((is_low, "far under half"), *high):
            fact = f"some gross premiums are {how} the net."
            yield applies, changes_the_answer("premium_units", fact, detail=_CHECK_UNITS)


def _premium_scale(valuation: Valuation) -> _Findings:
    """Sondergeld's point: high late premiums can be made to carry the early years."""
    contract, reserve = valuation.contract, valuation.reserve
    if contract.gross_premium is None or valuation.basis.traits.principle_based:
        return
    varies = level_periods(contract).sum(axis=0) > 1
    is_practice = valuation.basis.traits.term_only and valuation.basis.traits.needs_premiums
    is_low = (reserve.formula_mean < contract.cost_of_insurance / 2 - NEGLIGIBLE).any(axis=0)
    fact = "the premium scale makes the formula reserve fall below half the cost of insurance."
    yield (varies | is_practice) & is_low, for_the_record("below_half_cost", fact)
    if varies.any() and contract.two_lives is None:
        _, by_period = deficiency_reserve(changing_premium(contract))
        notice = for_the_record(
            "hidden_deficiency",
            "high late premiums hide a deficiency: some periods' premiums do not pay for their "
            "own benefits.",
            detail="The method changing_premium shows it.",
        )
        yield varies & (by_period[0] > NEGLIGIBLE) & (reserve.deficiency[0] <= NEGLIGIBLE), notice


def _nonforfeiture_interest(valuation: Valuation) -> _Findings:
    """Bittel's limit."""
    has_values, bases = valuation.of_plan("has_cash_values"), valuation.rate_book.bases
    if not has_values.any() or not any(basis.nonforfeiture.interest for basis in bases):
        return
    held = valuation.contract.interest[: len(valuation.contract.covered)]
    on_values = valuation.nonforfeiture_contract.interest[: len(held)]
    years = len(on_values)
    too_high = (held[:years] > on_values) & valuation.contract.covered[:years]
    fact = "valuation interest exceeds nonforfeiture interest in some years, which the law forbade."
    yield too_high.any(axis=0) & has_values, for_the_record("interest_too_high", fact)


_ON_WHAT_WAS_ASKED = (_no_shock_lapse, _annuities)
"""They look among `valuation.quantities`, and so what they find cannot be kept."""
_BY_PLAN = (
    _annuities,
    _negative_allowance,
    _wrong_units,
    _premium_scale,
    _nonforfeiture_interest,
    _deterministic_reserve,
    _refund_not_held,
)
