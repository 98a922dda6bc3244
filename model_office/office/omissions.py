"""What a headline leaves out, weighed in dollars against all that there is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.contracts.rate_book import RateBook
from model_office.inputs.families import family_names, is_for_annuities
from model_office.inputs.in_force.doubts import Doubt
from model_office.model_points import NO_TREATY, NOT_GIVEN, ModelPoints
from model_office.notices import MATERIAL, Cure, Notice, Place, Weight, assumed, for_the_record
from model_office.office.at_date import EXPIRED, VALUED, SeriatimValuation
from model_office.office.reconciliation import far_from_reported
from model_office.scenario.document import OVERRIDE
from model_office.scenario.plans import AMOUNT_IS, FACE
from model_office.scenario.scenario import Scenario
from model_office.valuation.quantities import statement
from model_office.wording import counted, dollars, label, listed, percent

if TYPE_CHECKING:
    from model_office.inputs.in_force.file import InForceFile

_AS_REPORTED = ("in_force.reserves", '"either"', "--reserves either")

_NO_FACE = Doubt(
    "no_face_to_cede",
    "Nothing is ceded on policies with {}, since they have no face amount to pass a retention.",
    Cure("Name the column of face amounts, or list the treaty's plans", "in_force.columns.amount"),
)
_NOT_VARIABLE = Doubt(
    "separate_account_unused",
    "Policies with {} have a separate account, but are not taxed as variable contracts.",
    Cure("Map their codes to a plan of that class", "plans.NAME.tax_class", '"variable"'),
)


class Stake(NamedTuple):
    policies: float = 0
    face: float = 0
    reserve: float = 0
    fund: float = 0
    income: float = 0
    premium: float = 0
    """Those three are of annuities."""

    def plus(self, *others: Stake) -> Stake:
        return Stake(*map(sum, zip(self, *others, strict=True)))


_MEASURES = {
    "reserve": "reserves",
    "face": FACE,
    "fund": "account value",
    "income": AMOUNT_IS["payout_annuity"],
    "premium": AMOUNT_IS["deferred_annuity"],
}


def stake_in_mix(rate_book: RateBook, mix: ModelPoints, amount: Floats) -> Stake:
    amount_is = rate_book.plan_key("amount_is")[mix.plan]
    return Stake(**{name: float(amount @ (amount_is == of)) for name, of in _MEASURES.items()})


def sums_in(stake: Stake) -> str:
    sums = ((getattr(stake, name), of) for name, of in _MEASURES.items())
    return listed(f"{dollars(part)} of {of}" for part, of in sums if part)


def _of_annuities(rows: ModelPoints, share: Floats | Flags) -> list[float]:
    names = ("account_value", "annual_income")
    return [float(rows.column(name) @ share) if name in rows else 0 for name in names]


def stake_in(rows: ModelPoints, reserve: Floats, share: Floats | Flags) -> Stake:
    """A share of each row. A reserve that is not known counts for nothing."""
    if not len(some := np.flatnonzero(share)):
        return Stake()
    face, reserve = rows.amount[some] @ share[some], np.nan_to_num(reserve[some]) @ share[some]
    return Stake(
        float(rows.policies[some].sum()), float(face), float(reserve), *_of_annuities(rows, share)
    )


def weighed(kind: str, what: str, stake: Stake, whole: Stake, **parts: Any) -> Notice:
    """`what` has a place for the dollars. From 1% of any figure, it changes the answer."""
    figures = [
        (part, abs(part / total) if total else 1.0, words)
        for name, words in _MEASURES.items()
        for part, total in [(getattr(stake, name), getattr(whole, name))]
        if abs(part) >= 0.5
    ]
    sums = listed(
        f"{dollars(part)} of {words} ({percent(share)})" for part, share, words in figures
    )
    is_material = any(share >= MATERIAL for _, share, _ in figures)
    part, share, _ = figures[0] if figures else (0.0, 0.0, "")
    return Notice(
        kind,
        Weight.CHANGES if is_material else Weight.ASSUMED,
        what.replace("{}", sums or "no known amount", 1),
        number=round(stake.policies),
        dollars=part,
        share=share,
        **parts,
    )


class Omissions:
    """Tallied as the rows of one file are valued."""

    def __init__(self, rate_book: RateBook, file: InForceFile) -> None:
        self._rate_book, self._file = rate_book, file
        self.valued = self._expired = self._ceded = self._on_own_basis = Stake()
        self._expired_plans: set[int] = set()
        self._compared = np.zeros((2, len(rate_book.plans)))
        """By plan: our reserve, and the company's on the same policies."""
        self._said: dict[Notice, None] = {}
        self._doubts: dict[Doubt, Stake] = {}

    def add(self, valuation: SeriatimValuation) -> None:
        rows, reserve, treaties = valuation.cells, valuation[statement], self._rate_book.treaties
        is_valued, has_expired = (rows.column("status") == each for each in (VALUED, EXPIRED))
        own = Stake(
            rows.policies @ is_valued,
            rows.amount @ is_valued,
            reserve.sum(),
            *_of_annuities(rows, is_valued),
        )
        self.valued = self.valued.plus(own)
        self._expired = self._expired.plus(stake_in(rows, rows.reported_reserve, has_expired))
        self._expired_plans.update(np.unique(rows.plan[has_expired]).tolist())
        outside = treaties.share_outside(rows) * is_valued
        ceded = stake_in(rows, reserve, outside)
        if "ceded_reserve" in rows:
            is_bare = (outside == 0) & is_valued & (valuation.cession.treaty == NO_TREATY)
            credit = np.nan_to_num(rows.ceded_reserve) * is_bare
            ceded = ceded.plus(Stake(rows.policies @ (credit > 0), 0, credit.sum()))
        self._ceded = self._ceded.plus(ceded)
        if "reported_reserve" in rows and not rows.is_reported.all():
            is_compared = is_valued & ~rows.is_reported & ~np.isnan(rows.reported_reserve)
            for sums, figures in zip(self._compared, (reserve, rows.reported_reserve), strict=True):
                sums += np.bincount(rows.plan[is_compared], figures[is_compared], len(sums))
        if "own_interest" in rows or "own_table" in rows:
            is_life_table = ~np.array([*map(is_for_annuities, family_names())])[rows.own_table]
            is_ignored = is_life_table & (rows.units > rows.amount)
            has_table = (rows.own_table != NOT_GIVEN) & ~is_ignored
            has_own = (rows.own_interest != NOT_GIVEN) | has_table
            own = stake_in(rows, reserve, has_own & is_valued & ~rows.is_reported)
            self._on_own_basis = self._on_own_basis.plus(own)
        if treaties:
            self._said |= dict.fromkeys(on_treaties(self._rate_book, rows))
        for doubt, doubted in self._doubted(valuation):
            if (doubted := doubted & is_valued).any():
                stake = stake_in(rows, reserve, doubted)
                self._doubts[doubt] = stake.plus(self._doubts.get(doubt, Stake()))

    def _doubted(self, valuation: SeriatimValuation) -> Iterator[tuple[Doubt, Flags]]:
        rows, treaties = valuation.cells, self._rate_book.treaties
        if np.isfinite(treaties.least_retention) and "held" in rows:
            has_no_face = rows.is_reported & (rows.amount == 0)
            yield _NO_FACE, has_no_face & treaties.goes_by_size(rows, valuation.cession.treaty)
        if "separate_account" in rows:
            is_variable = self._rate_book.plan_key_is("tax_class", "variable", rows.plan)
            yield _NOT_VARIABLE, (rows.separate_account > 0) & ~is_variable

    @property
    def set_aside(self) -> Stake:
        totals = self._file.totals
        sums = (totals.amount_rejected, totals.reserve_rejected)
        return Stake(totals.rows_rejected, *sums, totals.fund_rejected, totals.income_rejected)

    @property
    def whole(self) -> Stake:
        """All that the file has in force, whether or not it is valued."""
        return self.valued.plus(self._expired, self.set_aside)

    def notices(self) -> Iterator[Notice]:
        file, whole = self._file, self.whole
        place, has_reserves = Place(file.table.name), "reported_reserve" in file.table
        can_fall_back = has_reserves and self._rate_book.settings.in_force.reserves == "modeled"
        fall_back = Cure("Or hold them at the file's own reserves", *_AS_REPORTED)
        if rows := self.set_aside.policies:
            what = (
                f"{counted(rows, 'row')} that cannot be valued {_are(rows)} set aside, with {{}}."
            )
            if unreadable := file.totals.rejected_without_amount:
                what += (
                    f" On {unreadable:,} of them the face amount is unreadable, and in no total."
                )
            detail, cure = "Correct them to bring them in.", fall_back if can_fall_back else None
            yield weighed(
                "set_aside", what, self.set_aside, whole, place=place, detail=detail, cure=cure
            )
        if count := self._expired.policies:
            names = file.plan_codes.plan_names
            plans = listed((label(names[plan]) for plan in sorted(self._expired_plans)), most=3)
            what = (
                f"{counted(count, 'policy', 'policies')} that the file has in force {_are(count)} "
                f"past the end of the plan's cover, and valued as expired. That leaves out {{}}, "
                f"on {plans}."
            )
            detail = "If the plan renews, give its renews_to_age."
            if not self._expired.face:
                detail = "If the annuity runs longer, give its cover_to_age."
            cure = fall_back if can_fall_back else None
            yield weighed(
                "expired", what, self._expired, whole, place=place, detail=detail, cure=cure
            )
        for doubt, sums in file.doubts.sums.items():
            first = f"The first is in row {file.doubts.first_row[doubt]}"
            detail = f"{first}, whose cell {doubt.reason}" if doubt.reason else f"{first}."
            parts = {"place": place, "detail": detail, "cure": doubt.cure}
            notice = weighed(doubt.kind, doubt.what, Stake(*sums), whole, **parts)
            yield notice.but(weight=Weight.ASSUMED) if doubt.reason else notice
        for doubt, stake in self._doubts.items():
            yield weighed(doubt.kind, doubt.what, stake, whole, cure=doubt.cure)
        sizes = {"account value": self.valued.fund, "annual income": self.valued.income}
        if totals := listed(f"${total:,.2f} of {what}" for what, total in sizes.items() if total):
            fact = f"The annuities valued have {totals}. None of that counts as face amount."
            yield for_the_record("annuity_totals", fact)
        if self._ceded.policies:
            yield before_reinsurance(self._ceded, self.valued)
        if self._on_own_basis.policies:
            yield _on_own_basis(self._rate_book.scenario, self._on_own_basis, self.valued)
        ours, theirs = self._compared
        yield from far_from_reported(file.plan_codes.plan_names, ours, theirs, self.valued.reserve)
        if ended := file.totals.reserve_ended:
            fact = (
                f"Rows that have ended have reported reserves of ${ended:,.0f}, which are left out."
            )
            is_material = abs(ended) >= MATERIAL * abs(whole.reserve)
            weight = Weight.CHANGES if is_material else Weight.RECORD
            yield Notice("reserve_on_ended", weight, fact, place=place, dollars=ended)
        yield from self._said


def is_what_if_on_basis(scenario: Scenario) -> bool:
    """By an override, or as a scenario that changes the basis of one that it extends."""
    document = scenario.document
    what_ifs = {OVERRIDE, *(path.name for path in document.paths[1:][-1:])}
    keys = [("valuation", key) for key in ("interest", "mortality", "rules")]
    return any(key[:2] in keys and by in what_ifs for key, by in document.origins.items())


def _on_own_basis(scenario: Scenario, stake: Stake, whole: Stake) -> Notice:
    what = "The file's own valuation basis is used for {}."
    if not is_what_if_on_basis(scenario):
        return weighed("own_basis", what, stake, whole).but(weight=Weight.RECORD)
    cure = Cure(
        "To try it on those too, ignore the file's basis",
        "in_force.ignore",
        '["valuation_interest", "valuation_table"]',
    )
    return weighed(
        "what_if_overridden",
        f"{what} A change of basis does not reach them.",
        stake,
        whole,
        cure=cure,
    )


def before_reinsurance(ceded: Stake, whole: Stake) -> Notice:
    what = "The figures are before reinsurance of {}, which is ceded under no treaty."
    cure = Cure("Describe the treaty", "treaties.NAME.kind", '"coinsurance"')
    return weighed("before_reinsurance", what, ceded, whole, cure=cure)


def on_treaties(rate_book: RateBook, rows: ModelPoints) -> Iterator[Notice]:
    treaties = rate_book.treaties
    is_blank = np.isnan(treaties.own_share(rows)) & np.isnan(rows.ceded_reserve)
    for place in np.unique(treaties.cession(rows).treaty[is_blank]).tolist():
        name = treaties.names[place]
        if place != NO_TREATY and rate_book.settings.treaties[name].share is None:
            fact = f"The treaty {name} has no share, so business that gives none is not ceded."
            yield assumed("no_share", fact, cure=Cure("Give one", f"treaties.{name}.share", "0.5"))


def _are(count: float) -> str:
    return "is" if count == 1 else "are"
