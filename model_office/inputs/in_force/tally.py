"""What is counted in one pass over a file: its control totals, and the codes that are not known."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.in_force.settings import mapping_key
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.numbers import readable_sum
from model_office.inputs.reader.table import InputTable
from model_office.model_points import ATTRIBUTES

MOST_CODES_LISTED, MOST_CODES_COUNTED = 30, 1000


@dataclass
class ControlTotals:
    """What was read includes what has ended or was rejected, but no header, total or note."""

    rows_read: int = 0
    amount_read: float = 0.0
    rows_ended: int = 0
    amount_ended: float = 0.0
    rows_rejected: int = 0
    amount_rejected: float = 0.0
    rejected_without_amount: int = 0
    """Rejected rows whose amount could not be read, and so is in neither sum."""

    def count(self, rows: int, bad: Flags | None) -> None:
        self.rows_read += rows
        self.rows_rejected += 0 if bad is None else int(np.count_nonzero(bad))

    def add(self, amount: Floats, bad: Flags | None, ended: Flags | None) -> None:
        self.amount_read += readable_sum(amount)
        if ended is not None:
            gone = amount[ended if bad is None else ended & ~bad]
            self.rows_ended += len(gone)
            self.amount_ended += readable_sum(gone)
        if bad is not None:
            self.amount_rejected += readable_sum(amount[bad])
            self.rejected_without_amount += int(np.count_nonzero(~np.isfinite(amount[bad])))


def by_code(
    batch: Batch, name: str, rows: Flags, counts: NDArray[Any], amounts: Floats
) -> list[tuple[Any, ...]]:
    """Each code among these rows of a column, in order of appearance, with its two sums."""
    found = pl.DataFrame({"code": batch.texts(name), "count": counts, "amount": amounts})
    return found.filter(rows).group_by("code", maintain_order=True).sum().rows()


class UnknownCodes:
    """Among the rows that are valued."""

    def __init__(self) -> None:
        self._rows: dict[str, Counter[str]] = defaultdict(Counter)
        self._amounts: dict[tuple[str, str], float] = defaultdict(float)

    def add(self, batch: Batch, policies: PolicyBatch) -> None:
        for name, rows in policies.unknown.items():
            for left_out in (batch.bad, policies.ended):
                rows = rows if left_out is None else rows & ~left_out
            sums = by_code(batch, name, rows, np.ones(len(batch), np.int64), policies.points.amount)
            for code, count, amount in sorted(sums):
                if code in self._rows[name] or len(self._rows[name]) < MOST_CODES_COUNTED:
                    self._rows[name][code] += count
                    self._amounts[name, code] += amount

    def notices(self, table: InputTable) -> Iterator[str]:
        for name, counts in self._rows.items():
            codes = counts.most_common(MOST_CODES_LISTED)
            listed = "; ".join(
                f"{quoted(code) if code else 'blank'} on {count:,} "
                f"{'rows' if count > 1 else 'row'} for ${self._amounts[name, code]:,.0f}"
                for code, count in codes
            )
            if name in ATTRIBUTES:
                outcome, example = "No figure depends on them", ATTRIBUTES[name].values[-1]
            elif name == "premium_mode":
                outcome, example = "No reserve depends on them", "monthly"
            else:
                outcome, example = "They are valued as in force", "lapsed"
            yield (
                f"{table.name}: codes under {quoted(table.heading(name).text)} that are not known: "
                f"{listed}{'; ...' if len(counts) > len(codes) else ''}. {outcome}. "
                "Map a code as in "
                f'in_force.{mapping_key(name)} = {{ {quoted(codes[0][0])} = "{example}" }}.'
            )
