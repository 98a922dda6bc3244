"""Finds the cells that cannot be valued, and says why."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import (
    cash_value_scale,
    death_benefits,
    lacks_renewal_rates,
    premium_scale,
    scales_chosen,
)
from model_office.errors import refuse
from model_office.methods import METHODS
from model_office.methods.lives import Lives
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.notices import fault
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.plans import Plan

_MOST_LISTED = 8
_SHORT_SCALE = "short_scale"


class Flaw(NamedTuple):
    cells: Flags
    key: str
    """The plan's key that is at fault; or `issue_year`; or empty where it is the age."""
    reason: str
    kind: str = "cannot_be_valued"

    @property
    def is_the_plans(self) -> bool:
        """Whether it would be there at any age."""
        return self.key in (
            "gross_premiums",
            "average_size",
            "bands",
            "kind",
            "lives",
            "cash_values",
            "interest",
        )

    @property
    def column(self) -> str:
        """Of a file of policies: the one to blame."""
        return (
            "plan" if self.is_the_plans else self.key if self.key == "issue_year" else "issue_age"
        )


def check_cells(rate_book: RateBook, cells: ModelPoints, *, with_experience: bool = True) -> None:
    """Raise an error that names every plan and age that cannot be valued."""
    faults = []
    for flaw in flaws(rate_book, cells, with_experience=with_experience):
        for plan in np.unique(cells.plan[flaw.cells]):
            own = cells[flaw.cells & (cells.plan == plan)]
            ages = np.unique(own.issue_age)
            listed = ", ".join(map(str, ages[:_MOST_LISTED])) + (
                ", ..." if len(ages) > _MOST_LISTED else ""
            )
            name = rate_book.scenario.plan_names[plan]
            at = f"issued at age{'s' if len(ages) > 1 else ''} {listed}"
            key = f"plans.{name}" + (f".{flaw.key}" if flaw.key in Plan.model_fields else "")
            place = rate_book.scenario.place()._replace(key=key)
            life = _life_tried(own) if flaw.kind == _SHORT_SCALE else ""
            faults.append(fault(flaw.kind, f"{at}, {flaw.reason}", place=place, detail=life))
    refuse(faults)


def _life_tried(cells: ModelPoints) -> str:
    life = (f"{each.label} {each.values[cells.column(n)[0]]}" for n, each in ATTRIBUTES.items())
    return f"The life tried has {', '.join(life)}. If the scale is for others, choose one."


def flaws(
    rate_book: RateBook, cells: ModelPoints, *, with_experience: bool = True
) -> Iterator[Flaw]:
    """Each cell's first flaw."""
    sound = np.arange(len(cells))
    tests = [_ages, _terms, _other_tables, _premiums, _benefits, _cash_values, _methods]
    if any(basis.for_tax for basis in rate_book.bases):
        tests.append(_tax_methods)
    if with_experience or (rate_book.basis_key("second_to_die") == "I").any():
        tests.append(_experience_ages)
    for test in tests:
        if not len(sound):
            return
        failed = np.zeros(len(sound), bool)
        for applies, *why in test(rate_book, cells if len(sound) == len(cells) else cells[sound]):
            if (is_wrong := applies & ~failed).any():
                yield Flaw(np.isin(np.arange(len(cells)), sound[is_wrong]), *why)
                failed |= is_wrong
        sound = sound[~failed]


def depend_on(rate_book: RateBook, points: ModelPoints, name: str, with_experience: bool) -> Flags:
    """The rows whose figures would change with this attribute of the life."""

    def decisive(value: str) -> list[Integers | Floats]:
        cells = rate_book.rated(points.living({name: value}))
        found: list[Integers | Floats] = [
            cells.basis,
            cells.second_basis,
            cells.table_rating,
            *scales_chosen(rate_book, cells),
        ]
        if with_experience:
            rates = rate_book.expected.mortality, rate_book.expected.withdrawal
            kinds, kind = cells.cells()
            sums = (np.nan_to_num(of(kinds, MOST_YEARS)).sum(axis=0) for of in rates)
            found += [np.broadcast_to(total, len(kinds))[kind] for total in sums]
            keys = ("per_policy", "per_thousand", "commission", "of_premium")
            found += [rate_book.expenses.by_year(k, kinds, MOST_YEARS).sum(0)[kind] for k in keys]
        return found

    by_value = np.array([decisive(value) for value in ATTRIBUTES[name].values])
    return np.asarray((by_value != by_value[0]).any(axis=(0, 1)))


_Findings = Iterator[tuple[Flags, str, str] | tuple[Flags, str, str, str]]
"""The parts of each `Flaw` that a test looks for."""


def _outside(lives: Lives, among: Flags | bool, key: str, whose: str, role: str) -> _Findings:
    """Ages at which a table has no rate, or has a gap later on."""
    lacking = among & ~lives.has_rates()
    for place in np.unique(lives.table[lacking]):
        table = lives.tables[place]
        ages = np.flatnonzero(table.issue_ages)
        is_range = len(ages) and ages[-1] - ages[0] + 1 == len(ages)
        listed = f"{ages[0]} to {ages[-1]}" if is_range else ", ".join(map(str, ages)) or "none"
        yield (
            lacking & (lives.table == place),
            key,
            f"{whose} age, after any setback, is outside the {role} table {table.name}, which "
            f"has rates for issue ages {listed}. Change the age or the table.",
        )


def _on_table(rate_book: RateBook, cells: ModelPoints, role: str) -> _Findings:
    yield from _outside(rate_book.first_lives(cells), True, "", "the", role)
    if (has_two := rate_book.has_two_lives(cells)).any():
        second = rate_book.second_lives(cells)
        yield from _outside(second, has_two, "second_age", "the second life's", role)
    yield (
        rate_book.cover_years(cells) > rate_book.life_years(cells),
        "",
        f"the cover runs past the last age of the {role} table. Shorten it, or change the age.",
    )


def _ages(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    yield (
        rate_book.plan_key_is("kind", "reported", cells.plan),
        "kind",
        "a reported plan has only the reserves that a file gives. Choose one that is modeled.",
    )
    yield (
        rate_book.basis_key("is_before_the_law")[cells.basis],
        "issue_year",
        f"there is no statutory basis for issues before {rate_book.bases.statute.first_year}. "
        "Give their mortality and interest in a rule, with issued_to.",
    )
    yield (
        rate_book.basis_key("lacks_interest")[cells.basis],
        "interest",
        "an annuity needs its valuation interest, since the statutory rates for annuities are not "
        "built in. Give `interest` for the plan in valuation.rules, or give each row of an extract "
        "its valuation_interest.",
    )
    yield from _on_table(rate_book, cells, "valuation")


def _other_tables(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    if any(basis.nonforfeiture.mortality for basis in rate_book.bases):
        yield from _on_table(rate_book, rate_book.for_cash_values(cells), "nonforfeiture")
    if any(basis.minimum_standard.mortality for basis in rate_book.bases):
        yield from _on_table(rate_book, rate_book.on("minimum_standard", cells), "minimum standard")


def _experience_ages(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    expected, has_two = rate_book.expected, rate_book.has_two_lives(cells)
    lives = [(cells, False, "", "the")]
    if has_two.any():
        lives.append((rate_book.second_insured(cells), True, "second_age", "the second life's"))
    for insured, is_second, key, whose in lives:
        for rows, _, keys in expected.periods(insured):
            among = np.zeros(len(cells), bool)
            among[rows] = has_two[rows] if is_second else True
            yield from _outside(
                expected.lives(keys, insured, is_second), among, key, whose, "experience"
            )


def _terms(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    cover = rate_book.cover_years(cells)
    premiums = rate_book.premium_years(cells, cover)
    cure = "Issue it at a younger age, or change the plan."
    yield cover < 1, "cover_to_age", f"the cover would already have ended. {cure}"
    outlasts = rate_book.plan_key("certain_years")[cells.plan] > cover
    yield outlasts, "certain_years", f"the certain period runs past the end of the table. {cure}"
    yield premiums < 1, "premium_to_age", f"the plan would already be paid up. {cure}"
    by_age = rate_book.plan_key("premium_years")[cells.plan] == 0
    for key, given in (("premium_years", ~by_age), ("premium_to_age", by_age)):
        yield given & (premiums > cover), key, f"premiums would run longer than the cover. {cure}"


def _premiums(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    priced = rate_book.has("gross_premiums", cells)
    if not priced.any():
        return
    yield (
        priced & np.isnan(cells.premium_extra),
        "average_size",
        "a policy fee or a band needs the size of a policy. Give average_size, here or in the mix.",
    )
    premium_years = rate_book.premium_years(cells, rate_book.cover_years(cells))
    lacks_renewals = lacks_renewal_rates(rate_book, cells)
    paying = (
        _within(np.where(lacks_renewals, rate_book.renews_after(cells), premium_years)) & priced
    )
    scale = premium_scale(rate_book, cells, len(paying))
    yield (
        _ever(paying & np.isnan(scale)),
        "gross_premiums",
        "the scale is shorter than the premium years, or lacks this age or life. Give a premium "
        "for every paying year, or shorten premium_years.",
        _SHORT_SCALE,
    )
    yield _ever(paying & (scale < 0)), "bands", "a premium is negative. Lower the discount."
    stopped = np.logical_or.accumulate(paying & (scale == 0), axis=0)
    yield (
        stopped[0] | _ever(stopped & paying & (scale > 0)),
        "gross_premiums",
        "a premium of 0 can only end the scale. Give a premium for each year up to the last.",
    )


def _benefits(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    returns = rate_book.plan_key("return_of_premium")[cells.plan] & (cells.paid_up == 0)
    yield (
        returns & np.isnan(cells.premium_extra) & (cells.refunds_own_premium == 0),
        "gross_premiums",
        "a return of premium needs the premiums. Give the plan's gross_premiums, or each row's.",
    )
    if rate_book.plans_with("death_benefits", cells):
        yield (
            _ever(np.isnan(death_benefits(rate_book, cells, rate_book.cover_years(cells)))),
            "death_benefits",
            "the scale is shorter than the cover, or lacks this age. Give a benefit for each year.",
            _SHORT_SCALE,
        )


def _cash_values(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    if (given := rate_book.has("cash_value_scale", cells)).any():
        scale = cash_value_scale(rate_book, cells, int(rate_book.cover_years(cells).max()))
        yield (
            given & _ever(np.isnan(scale)),
            "cash_values",
            "the scale is shorter than the cover, or lacks this age or life. "
            "Give a value for each year.",
            _SHORT_SCALE,
        )


def _methods(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    def has(key: str) -> Flags:
        found: Flags = rate_book.basis_key(key)[cells.basis]
        return found

    unpriced, is_term = np.isnan(cells.premium_extra), rate_book.plan_key("kind") == "term"
    cure = "Give the plan's gross_premiums, or choose another by a rule."
    for name in dict.fromkeys(rate_book.basis_key("method").tolist()):
        if METHODS[name].needs_premiums:
            needs = f"the method {name} needs gross premiums. {cure}"
            yield unpriced & (has("method") == name), "gross_premiums", needs
        if METHODS[name].term_only:
            only = f"the method {name} values term plans only. Choose another by a rule."
            yield ~is_term[cells.plan] & (has("method") == name), "kind", only
        if METHODS[name].term_only and not METHODS[name].principle_based:
            pays = rate_book.plan_key("pays_on_survival")[cells.plan]
            none = f"the method {name} holds nothing for an endowment. Choose another by a rule."
            yield pays & (has("method") == name), "kind", none
    if (is_vm20 := has("traits.principle_based")).any():
        premium_years = rate_book.premium_years(cells, rate_book.cover_years(cells))
        renewal = premium_scale(rate_book, cells, 2)[1]
        is_single = (premium_years < 2) | (rate_book.has("gross_premiums", cells) & (renewal == 0))
        is_single &= rate_book.renews_after(cells) == 0
        refused = "vm20_term does not value single-premium term. Choose another method by a rule."
        yield is_vm20 & is_single, "kind", refused
    offset = (has("floor") == "additional") & has("margin_offset")
    yield unpriced & offset, "gross_premiums", f"margin_offset needs gross premiums. {cure}"
    with_lapses = np.array([basis.withdrawal is not None for basis in rate_book.bases])
    yield (
        rate_book.has_two_lives(cells)
        & (has("second_to_die") == "I")
        & (~has("traits.level") | with_lapses[cells.basis]),
        "lives",
        "Method I takes the methods for level premiums only, without lapses. "
        'Use second_to_die = "II".',
    )


def _tax_methods(rate_book: RateBook, cells: ModelPoints) -> _Findings:
    for applies, key, reason, *_ in _methods(rate_book, rate_book.on("for_tax", cells)):
        yield applies, key, f"for the tax reserve (valuation.tax_method), {reason}"


def _within(years: Integers) -> Flags:
    return np.arange(1, years.max() + 1)[:, None] <= years


def _ever(by_year: Flags) -> Flags:
    return np.asarray(by_year.any(axis=0))
