"""What is counted in one pass over a file: its control totals, and the codes that are not known."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats
from model_office.inputs.in_force.doubts import Doubt
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.in_force.settings import mapping_key
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch, Mark
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED
from model_office.inputs.reader.numbers import readable_sum
from model_office.inputs.reader.table import InputTable
from model_office.inputs.reader.vocabulary import NOT_A_PLAN
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.notices import Cure, Notice, Place, Weight
from model_office.wording import counted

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
    fund_rejected: float = 0.0
    income_rejected: float = 0.0
    """Of annuities, which have no amount."""
    reserve_rejected: float = 0.0
    reserve_ended: float = 0.0
    """As the file reports them."""

    def count(self, rows: int, bad: Flags | None) -> None:
        self.rows_read += rows
        self.rows_rejected += 0 if bad is None else int(np.count_nonzero(bad))

    def add(self, rows: ModelPoints, bad: Flags | None, ended: Flags | None) -> None:
        amount = rows.amount
        self.amount_read += readable_sum(amount)
        if ended is not None:
            gone = ended if bad is None else ended & ~bad
            self.rows_ended += int(np.count_nonzero(gone))
            self.amount_ended += readable_sum(amount[gone])
            self.reserve_ended += readable_sum(rows.reported_reserve[gone])
        if bad is not None:
            self.amount_rejected += readable_sum(amount[bad])
            self.fund_rejected += readable_sum(rows.account_value[bad])
            self.income_rejected += readable_sum(rows.annual_income[bad])
            self.reserve_rejected += readable_sum(rows.reported_reserve[bad])
            self.rejected_without_amount += int(np.count_nonzero(~np.isfinite(amount[bad])))


class Doubts:
    def __init__(self) -> None:
        self.sums: dict[Doubt, Floats] = defaultdict(lambda: np.zeros(5))
        """Of policies, face amounts, reported reserves, account values and incomes."""
        self.first_row: dict[Doubt, int] = {}

    def add(self, batch: Batch, policies: PolicyBatch) -> None:
        for doubt, rows in policies.doubts.items():
            if rows.any() and len(
                some := policies.points[rows if batch.bad is None else rows & ~batch.bad]
            ):
                figures = (some.policies, some.amount, some.reported_reserve)
                annuities = (some.account_value, some.annual_income)
                self.sums[doubt] += list(map(readable_sum, (*figures, *annuities)))
                self.first_row.setdefault(doubt, int(some.row[0]))


@dataclass
class _Kind:
    examples: list[Notice] = field(default_factory=list)
    rows: int = 0
    amount: float = 0.0


class RowFaults:
    """The faults of a file's rows by kind, so that a common one never hides the others."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, str, str], _Kind] = defaultdict(_Kind)

    def __bool__(self) -> bool:
        return bool(self._kinds)

    def add(self, batch: Batch, amount: Floats) -> None:
        for mark in batch.marks:
            for code, rows in _by_cure(batch, mark):
                key = (mark.column, mark.reason, code)
                if key in self._kinds or len(self._kinds) < MOST_CODES_COUNTED:
                    kind, most = self._kinds[key], 1 if code else MOST_FAULTS_LISTED
                    shown = rows[: most - len(kind.examples)].tolist()
                    kind.examples += (batch.fault(mark, at) for at in shown)
                    kind.rows += len(rows)
                    kind.amount += readable_sum(amount[rows])

    def faults(self, for_codes: Cure | None) -> list[Notice]:
        """The first few in the order of the rows, and the first of each kind however late."""

        def in_order(faults: Iterable[Notice]) -> list[Notice]:
            return sorted(dict.fromkeys(faults), key=lambda each: each.place.rows)

        kinds = self._kinds.values()
        earliest = in_order(each for kind in kinds for each in kind.examples)[:MOST_FAULTS_LISTED]
        firsts = in_order(kind.examples[0].but(number=kind.rows) for kind in kinds)
        found = in_order([*firsts[:MOST_CODES_LISTED], *earliest])
        of_codes = {kind.examples[0] for (*_, code), kind in self._kinds.items() if code}
        last = next((each for each in reversed(found) if each in of_codes), None)
        return [each.but(cure=for_codes) if each is last else each for each in found]

    def notices(self) -> Iterator[Notice]:
        """One for each kind, the commonest first."""
        for kind in sorted(self._kinds.values(), key=lambda kind: -kind.rows)[:MOST_FAULTS_LISTED]:
            yield _counted(kind).but(kind="set_aside_for", weight=Weight.RECORD)


def _by_cure(batch: Batch, mark: Mark) -> list[tuple[str, NDArray[Any]]]:
    """The places of its rows. Each unknown plan code needs a cure of its own."""
    rows = np.flatnonzero(mark.bad)
    if mark.reason != NOT_A_PLAN:
        return [("", rows)]
    codes = pl.DataFrame({"code": batch.texts(mark.column).gather(rows), "at": rows})
    groups = codes.group_by("code", maintain_order=True).all().head(MOST_CODES_LISTED)
    return [(code, np.array(places)) for code, places in groups.rows()]


def _counted(kind: _Kind) -> Notice:
    others = f"In all, {kind.rows:,} rows have this fault." if kind.rows > 1 else ""
    return kind.examples[0].but(detail=others, number=kind.rows, dollars=kind.amount)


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
            is_moot = None if name == "status" else policies.points.is_reported
            for left_out in (batch.bad, policies.ended, is_moot):
                rows = rows if left_out is None else rows & ~left_out
            sums = by_code(batch, name, rows, np.ones(len(batch), np.int64), policies.points.amount)
            for code, count, amount in sorted(sums):
                if code in self._rows[name] or len(self._rows[name]) < MOST_CODES_COUNTED:
                    self._rows[name][code] += count
                    self._amounts[name, code] += amount

    def notices(self, table: InputTable) -> Iterator[Notice]:
        for name, counts in filter(lambda each: each[1], self._rows.items()):
            codes = counts.most_common(MOST_CODES_LISTED)
            listed = "; ".join(
                f"{quoted(code) if code else 'blank'} on {counted(count, 'row')} "
                f"for ${self._amounts[name, code]:,.0f}"
                for code, count in codes
            )
            if may_hide := name == "risk_class" and not {"smoker", "table_rating"} <= {
                *table.positions
            }:
                outcome, example = "Any smoking or rating in them is missed", "standard smoker"
            elif name in ATTRIBUTES:
                outcome, example = "No figure depends on them", ATTRIBUTES[name].values[-1]
            elif name == "premium_mode":
                outcome, example = "No reserve depends on them", "monthly"
            else:
                outcome, example = "They are valued as in force", "active"
            heading, more = table.heading(name).text, "; ..." if len(counts) > len(codes) else ""
            yield Notice(
                "unknown_codes",
                Weight.ASSUMED if name == "status" or may_hide else Weight.RECORD,
                f"Some codes under {quoted(heading)} are not known: {listed}{more}. {outcome}.",
                place=Place(table.name),
                cure=Cure(
                    "Say what each means",
                    f"in_force.{mapping_key(name)}",
                    f'{{ {quoted(codes[0][0])} = "{example}" }}',
                ),
                number=counts.total(),
            )
