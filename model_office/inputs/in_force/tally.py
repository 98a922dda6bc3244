"""What is counted in one pass over a file: its control totals, and the codes that are not known."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from model_office.arrays import Flags, Floats
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.in_force.settings import mapping_key
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch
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

    def count(self, batch: Batch) -> None:
        self.rows_read += len(batch)
        self.rows_rejected += 0 if batch.bad is None else int(np.count_nonzero(batch.bad))

    def add(self, batch: Batch, amount: Floats, ended: Flags | None) -> None:
        bad = batch.bad
        self.amount_read += batch.readable_sum(amount)
        if ended is not None:
            gone = amount[ended if bad is None else ended & ~bad]
            self.rows_ended += len(gone)
            self.amount_ended += batch.readable_sum(gone)
        if bad is not None:
            self.amount_rejected += batch.readable_sum(amount[bad])
            self.rejected_without_amount += int(np.count_nonzero(~np.isfinite(amount[bad])))


class UnknownCodes:
    """Among the rows that are valued."""

    def __init__(self) -> None:
        self._rows: dict[str, Counter[str]] = defaultdict(Counter)
        self._amounts: dict[tuple[str, str], float] = defaultdict(float)

    def add(self, batch: Batch, policies: PolicyBatch) -> None:
        for name, rows in policies.unknown.items():
            for left_out in (batch.bad, policies.ended):
                rows = rows if left_out is None else rows & ~left_out
            found = pl.DataFrame({"code": batch.texts(name), "amount": policies.points.amount})
            sums = found.filter(rows).group_by("code").agg(pl.len(), pl.col("amount").sum())
            for code, count, amount in sums.sort("code").iter_rows():
                if code in self._rows[name] or len(self._rows[name]) < MOST_CODES_COUNTED:
                    self._rows[name][code] += count
                    self._amounts[name, code] += amount

    def notices(self, table: InputTable) -> Iterator[str]:
        for name, counts in self._rows.items():
            codes = counts.most_common(MOST_CODES_LISTED)
            listed = "; ".join(
                f"{quoted(code) if code else 'blank'} on {count:,} row{'s' * (count > 1)} for "
                f"${self._amounts[name, code]:,.0f}"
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
                f"{listed}{'; ...' * (len(counts) > len(codes))}. {outcome}. Map a code as in "
                f'in_force.{mapping_key(name)} = {{ {quoted(codes[0][0])} = "{example}" }}.'
            )
