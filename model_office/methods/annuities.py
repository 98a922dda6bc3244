"""What an annuity adds to the contract model: an income, or a fund.

Arrays run by policy year and cell, but for those marked as by cell.
"""

from dataclasses import dataclass

import numpy as np

from model_office.arrays import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Income:
    """Per 1 of the first year's income. Deaths are spread evenly over each year."""

    yearly: Floats
    """a; 0 after the cover."""
    is_certain: Flags
    """The years that are paid whether or not the annuitant lives."""
    payments: Integers
    """m, by cell."""
    in_advance: Flags
    """By cell."""

    @property
    def mean_time(self) -> Floats:
        """By cell: how far into the year its payments fall, on average."""
        return (1 + np.where(self.in_advance, -1.0, 1.0) / self.payments) / 2

    def value(self, discount: Floats | float, mortality: Floats | float) -> Floats:
        """P: at the start of each year, the value of that year's payments."""
        stopping, total = mortality * ~self.is_certain, np.zeros_like(self.yearly)
        for j in range(1, self.payments.max() + 1):
            time = (j - self.in_advance) / self.payments
            total += (j <= self.payments) * discount**time * (1 - time * stopping)
        return self.yearly / self.payments * total


@dataclass(frozen=True, eq=False)
class Fund:
    """Per 1 of single premium."""

    balance: Floats
    """By duration, at the rates credited."""
    guaranteed_rate: Floats
    """g."""
    charge: Floats
    """s: the share of the fund that a surrender within the year forfeits."""
    closing_charge: Floats
    """e: the same at the year's end."""
    free_withdrawal: Floats
    """f, by cell."""

    @property
    def mean(self) -> Floats:
        return (self.balance[:-1] + self.balance[1:]) / 2

    @property
    def mean_cash_value(self) -> Floats:
        return self.mean * (1 - self.charge)

    @property
    def terminal_cash_value(self) -> Floats:
        """By duration."""
        return self.balance * (1 - np.concatenate([self.charge[:1], self.closing_charge]))
