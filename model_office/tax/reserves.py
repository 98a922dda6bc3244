"""The reserve figures that enter a tax return, and how an election or a new basis moves them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from model_office.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class TaxReserves:
    """By tax year. Every figure is linear in the business, so they add and subtract."""

    closing: Floats
    mean: Floats
    required_interest: Floats
    increase: Floats
    """Closing less opening on one basis, with the `adjustment`."""
    adjustment: Floats
    """The year's part of a change of basis. It is negative where it is income."""

    @classmethod
    def of(cls, balances: Floats, interest: Floats) -> Self:
        """From year-end balances, the first the opening one, and each times its valuation rate."""
        opening, closing = balances[..., :-1], balances[..., 1:]
        return cls(
            closing=closing,
            mean=(opening + closing) / 2,
            required_interest=(interest[..., :-1] + interest[..., 1:]) / 2,
            increase=closing - opening,
            adjustment=np.zeros_like(closing),
        )

    @property
    def unspread(self) -> Floats:
        """The part of the closing reserve that a change of basis has yet to bring into account."""
        growth = self.closing - self.closing[..., :1] + (self.increase - self.adjustment)[..., :1]
        return np.asarray(growth - np.cumsum(self.increase, axis=-1))

    def each(self, work: Callable[..., Floats], *others: Self) -> Self:
        """Do the same to every figure, beside its like in `others`."""
        alike = zip(*(vars(reserves).values() for reserves in (self, *others)), strict=True)
        return type(self)(*(work(*figures) for figures in alike))

    def __add__(self, other: Self) -> Self:
        return self.each(np.add, other)

    def __sub__(self, other: Self) -> Self:
        return self.each(np.subtract, other)

    def __getitem__(self, index: Any) -> Self:
        return self.each(lambda figure: figure[index])

    def sum(self, axis: int) -> Self:
        return self.each(lambda figure: figure.sum(axis))


def revalued(statement: TaxReserves, elected: TaxReserves, in_years: Flags) -> TaxReserves:
    """An elected year revalues both its ends, so the gap at the election is never deducted."""

    def choose(new: Floats, old: Floats) -> Floats:
        return np.where(in_years, new, old)

    return elected.each(choose, statement)


def strengthened(old: TaxReserves, new: TaxReserves, year: int, spread_years: int) -> TaxReserves:
    """A change of basis at the close of the year with this index: section 810(d).

    That year's return stays on the old basis, and the difference is spread over the years after.
    """
    since = np.arange(old.closing.shape[-1]) - year
    changed = _changed(old, new, year, ((since > 0) & (since <= spread_years)) / spread_years)
    return replace(changed, closing=np.where(since >= 0, new.closing, old.closing))


def restated(
    old: TaxReserves, new: TaxReserves, year: int, rise_years: int, fall_years: int
) -> TaxReserves:
    """The same under section 807(f), where the spread starts in the year of the change.

    It is one change, so all the plans together settle whether it is a rise or a fall.
    """
    since = np.arange(old.closing.shape[-1]) - year
    years = rise_years if (new.closing - old.closing)[..., year].sum() >= 0 else fall_years
    return _changed(old, new, year, ((since >= 0) & (since < years)) / years)


def _changed(old: TaxReserves, new: TaxReserves, year: int, spread: Floats) -> TaxReserves:
    """The year closes on the old basis and the next opens on the new."""
    changed = revalued(old, new, np.arange(len(spread)) > year)
    adjustment = (new.closing - old.closing)[..., year, None] * spread
    return replace(changed, increase=changed.increase + adjustment, adjustment=adjustment)
