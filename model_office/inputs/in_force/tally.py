"""The control totals of one pass over a file."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.errors import InputError
from model_office.inputs.in_force.columns import SUMMED
from model_office.inputs.in_force.file_cells import FileCells
from model_office.inputs.in_force.layout import Layout
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.totals import disagreement


@dataclass
class ControlTotals:
    """What was read includes what was rejected. Headers, totals and empty rows are not counted."""

    rows_read: int = 0
    amount_read: float = 0.0
    rows_rejected: int = 0
    amount_rejected: float = 0.0
    rejected_without_amount: int = 0
    """Rejected rows whose amount could not be read, and so is in neither sum."""

    def add(self, amount: Floats, bad: Flags | None) -> None:
        self.rows_read += len(amount)
        self.amount_read += _readable_sum(amount)
        if bad is not None:
            self.rows_rejected += int(np.count_nonzero(bad))
            self.amount_rejected += _readable_sum(amount[bad])
            self.rejected_without_amount += int(np.count_nonzero(~np.isfinite(amount)))


@dataclass
class ColumnSums:
    """Adds up each column that a totals row may give the sum of."""

    layout: Layout
    _sums: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    _incomplete: set[str] = field(default_factory=set)

    def add(self, cells: FileCells, has_faults: bool) -> None:
        for column in filter(self.layout.keys.__contains__, SUMMED):
            figures = cells.numbers(column)
            self._sums[column] += _readable_sum(figures)
            if has_faults and not np.isfinite(figures).all():
                self._incomplete.add(column)

    def check(self, totals: FileCells) -> list[str]:
        """Raise if the totals row disagrees. Otherwise give notice of what was found."""
        notices = []
        for column, added in self._sums.items():
            text = totals.text(column, 0)
            if not any(map(str.isdigit, text)):
                continue
            where = f"{totals.place(column, 0)}: {quoted(text)}"
            reason = disagreement(float(totals.numbers(column)[0]), added)
            if reason and column not in self._incomplete:
                raise InputError(f"{where} {reason}")
            notices.append(
                f"{where} is a total that cannot be checked, as some figures could not be read."
                if reason
                else f"{where} is a total. It agrees with the rows, and is not counted."
            )
        return notices or [
            f"{self.layout.name}, row {totals.rows[0]}: a totals row is not counted."
        ]


def _readable_sum(figures: Floats | Integers) -> float:
    with np.errstate(invalid="ignore", over="ignore"):
        total = figures.sum(dtype=float)
        return float(total if np.isfinite(total) else figures[np.isfinite(figures)].sum())
