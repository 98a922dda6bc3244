"""Some rows of a table as typed columns, with a mark on each fault.

A clean column costs a pass or two for its extremes. Only when these show a fault is it looked for.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.inputs.reader.cells import DASHES, NOT_GIVEN, is_error
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.conventions import BLANK, NO_CENTURY, UNKNOWN, Conventions
from model_office.inputs.reader.dates import TIME_OF_DAY, YEAR
from model_office.inputs.reader.grids import SPILT, Part
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED, refuse_faults
from model_office.inputs.reader.numbers import not_a_number, read_numbers
from model_office.inputs.reader.splitting import ALIGNED
from model_office.inputs.reader.text import quoted
from model_office.notices import Cure, Notice, assumed, fault

Parse = Callable[[str], int | None]

IS_BLANK = "is blank. Fill it in."
UNEVEN = (
    "is in a row with more cells than the header. "
    "Give each column a heading, and put quotes round a cell that holds the separator."
)
_NO_RESULT = "is a formula with no result. Correct it in Excel, and save the file again."
_SHORT = "is in a row whose cells do not line up with the header. Fill its gaps, or save it as CSV."


@dataclass(frozen=True)
class Mark:
    """The rows of a batch that have one fault."""

    bad: Flags
    column: str
    reason: str
    """Follows the cell's value in a message."""
    detail: Callable[[int], str] | None = None
    """A fuller reason for one row, too slow to work out for them all."""


class Batch:
    """Faults are gathered, not raised, and the figures of a marked row mean nothing."""

    def __init__(self, table: Columns, conventions: Conventions, part: Part) -> None:
        self.table, self._conventions, self.part, self.rows = table, conventions, part, part.rows
        self.marks: list[Mark] = []
        self._figures: dict[str, Floats | Integers] = {}
        self._codes: dict[tuple[str, Parse], Integers] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str) -> pl.Series:
        return self.part.column(self.table.positions[name])

    def texts(self, name: str) -> pl.Series:
        return self.part.texts(self.table.positions[name])

    def text(self, name: str, index: int) -> str:
        return str(self.part[np.array([index])].texts(self.table.positions[name])[0])

    def filled_down(self, names: Iterable[str]) -> Batch:
        """A pivot table gives a label once for the rows that share it, and all to its left."""
        frame, is_same = self.part.frame, pl.lit(True)
        for at in sorted(self.table.positions[name] for name in names if name in self.table):
            is_same &= pl.lit(self.part.texts(at) == "")
            frame = frame.with_columns(pl.when(~is_same).then(pl.col(str(at))).forward_fill())
        batch = Batch(self.table, self._conventions, replace(self.part, frame=frame))
        batch.marks = self.marks
        return batch

    def with_ages_filled(self, ages: Iterable[str], within: Iterable[str]) -> Batch:
        """An age may be given once, or merged down, over rows that a later column tells apart."""
        at = self.table.positions
        last = max((at[name] for name in within if name in at), default=-1)
        name = next((name for name in ages if at.get(name, last) < last), None)
        if name is None or not (self.texts(name) == "").any():
            return self
        fact = (
            f"A blank under {quoted(self.table.heading(name).text)} is taken as the age above it."
        )
        self.table.say(assumed("filled_down", fact))
        return self.filled_down([name])

    def only(self, rows: Flags) -> Batch:
        batch = Batch(self.table, self._conventions, self.part[rows])
        batch.marks = [replace(m, bad=m.bad[rows]) for m in self.marks if m.bad[rows].any()]
        return batch

    def read(self, name: str) -> NDArray[Any]:
        """A column as its field declares it, checked."""
        field = self.table.fields[name]
        if field.holds == "text":
            return self.texts(name).to_numpy()
        if field.holds == "date":
            return self.dates(name)
        if field.holds == "code":
            return self.coded(name, field.parse, field.fault, blank=field.blank)
        return (
            self._whole(name)
            if field.holds == "whole"
            else self.numbers(name).astype(float, copy=False)
        )

    def figures(self, name: str) -> Floats | Integers:
        """Unchecked, and in the file's own unit."""
        if name not in self._figures:
            column, conventions = self.column(name), self._conventions
            self._figures[name] = read_numbers(column, lambda: conventions.decimal(name))
        return self._figures[name]

    def numbers(self, name: str) -> Floats | Integers:
        """NaN where it cannot be read. One that is out of range is kept, for control totals."""
        field, values = self.table.fields[name], self.figures(name)
        if (multiple := self._conventions.multiple(name)) != 1:
            with np.errstate(over="ignore", invalid="ignore"):
                values = np.round(values * float(multiple), 6)
        if field.either_sign and self._conventions.is_negated(name, values):
            values = 0 - values
        if not field.percentages and (percentages := self.percentages(name)).any():
            wanted = "dollars" if field.holds == "dollars" else "a plain number"
            self.mark(percentages, name, field.fault or f"is a percentage. Enter {wanted}.")
            values = np.where(percentages, np.inf, values)
        if _all_within(values, field.least, field.most):
            return values
        empty, unreadable = np.isnan(values), np.isinf(values)
        if unreadable.any():
            texts = self.texts(name).str.to_lowercase()
            bare = texts.str.strip_chars("$ \u00a0")
            # An accounting format shows 0 as a dash, but "n/a" says that a figure is not known.
            is_zero = bare.is_in(DASHES[1:]) & (
                field.dash_is_zero | (bare != texts) & (field.least <= 0)
            )
            if is_zero.any() and field.blank != 0:
                fact = f"A dash under {quoted(self.table.heading(name).text)} is taken as 0."
                self.table.say(assumed("dash_as_zero", fact))
            nothing = [] if field.blank is None else [*DASHES, *(NOT_GIVEN if field.blank else ())]
            empty |= (bare.is_in(nothing) & ~is_zero).to_numpy()
            unreadable &= ~empty & ~is_zero.to_numpy()
            values = np.where(is_zero.to_numpy(), 0, values)
        self.mark(unreadable, name, not_a_number(""), lambda at: not_a_number(self.text(name, at)))
        values = np.where(unreadable | empty, np.nan, values)
        is_negated = field.either_sign and self._conventions.is_negated(name, values)
        too_low = (
            "has the other sign from the rest" if is_negated else f"is below {field.least:.0f}"
        )
        self.mark(values < field.least, name, f"{too_low}. Correct it.")
        self.mark(values > field.most, name, f"is above {field.most:.0f}. Correct it.")
        if field.blank is None:
            self.mark(empty, name, IS_BLANK)
        return values if field.blank is None else np.where(empty, field.blank, values)

    def percentages(self, name: str) -> Flags:
        is_spelt = not self.part.is_plain and self.figures(name).dtype.kind == "f"
        if not is_spelt or (column := self.column(name)).dtype != pl.String:
            return np.zeros(1, bool)
        return column.str.contains("%", literal=True).fill_null(False).to_numpy()

    def _whole(self, name: str) -> Integers:
        values = self.numbers(name)
        if values.dtype.kind == "i" and self.sound(name).all():
            return np.asarray(values)
        with np.errstate(invalid="ignore"):
            whole = values.astype(np.int64)
        self.mark(whole != values, name, "is not a whole number. Correct it.")
        return np.where(self.sound(name), whole, int(self.table.fields[name].least))

    def codes(self, name: str, parse: Parse) -> Integers:
        """Unchecked: `parse` of each distinct cell, or `UNKNOWN` or `BLANK` where it gives None."""
        if (name, parse) not in self._codes:
            key, cache = str(self.table.positions[name]), self._conventions.cache(name, parse)
            if key in self.part.labels:
                codes = _translated(
                    self.part.frame[key].to_numpy(), cache.each(self.part.labels[key])
                )
            else:
                column = self.column(name)
                # Times of day would make every date distinct.
                is_date = self.table.fields[name].holds == "date" and column.dtype == pl.String
                if is_date and ":" in "".join(column[:50].drop_nulls()):
                    column = column.str.replace(TIME_OF_DAY, "")
                codes = cache(column)
            self._codes[name, parse] = codes
        return self._codes[name, parse]

    def coded(
        self,
        name: str,
        parse: Parse,
        reason: str,
        detail: Callable[[str], str] | None = None,
        blank: float | None = None,
    ) -> Integers:
        codes = self.codes(name, parse)
        if codes.min() < 0:
            self.mark(
                codes == UNKNOWN, name, reason, detail and (lambda at: detail(self.text(name, at)))
            )
            if blank is not None:
                return np.where(codes == BLANK, int(blank), codes)
            self.mark(codes == BLANK, name, IS_BLANK)
        return codes

    def dates(
        self, name: str, by: Integers | None = None, since: Integers | None = None
    ) -> Integers:
        """Stamps. A two-digit year takes the century that keeps it `by` or `since` others."""
        parse, blank = self._conventions.dates(name), self.table.fields[name].blank
        stamps = self.coded(name, parse, "is not a date. Write it as in 1961-04-23.", blank=blank)
        if stamps.max() >= NO_CENTURY:
            is_short = stamps >= NO_CENTURY
            stamps = stamps - NO_CENTURY * is_short
            if by is not None:
                stamps -= 100 * YEAR * (is_short & (stamps > by) & (by > 0))
            if since is not None:
                stamps += 100 * YEAR * (is_short & (stamps < since - YEAR))
        self._conventions.saw_dates(name, stamps)
        return stamps

    def unread_keys(self) -> Flags:
        """By required column of ages, years or dates, and row: where it holds no such thing."""
        table, unread = self.table, []
        for name in (name for need in table.layout.required for name in need if name in table):
            field = table.fields[name]
            if field.holds == "whole" and self.figures(name).dtype.kind == "f":
                unread.append(~np.isfinite(self.figures(name)))
            elif field.holds == "whole":
                unread.append(np.zeros(len(self), bool))
            elif field.holds in ("date", "code"):
                parse = self._conventions.dates(name) if field.holds == "date" else field.parse
                unread.append(self.codes(name, parse) < 0)
            elif table.layout.has_wordy_rows:
                unread.append((self.texts(name) == "").to_numpy())
        if not unread and table.layout.is_streamed:  # a file of reserves may have only its plans
            unread.append(self.texts("plan").str.contains("(?i)^$|total|^sum|^all").to_numpy())
        return np.array(unread)

    def check_separators(self) -> None:
        """An unquoted 1,000 spills into the next cell, and would otherwise be read as 1."""
        table, part = self.table, self.part
        first, is_long = min(table.positions, key=table.positions.__getitem__), np.zeros(1, bool)
        if SPILT in part.frame:
            is_long = part.frame[SPILT].is_not_null().to_numpy()
            if table.header.grid.separator in ALIGNED:
                self.mark(is_long, first, _SHORT)
            self.mark((part.texts(SPILT) != "").to_numpy(), first, UNEVEN)
        for at, heading in enumerate(() if table.layout.is_streamed else table.header.headings):
            if not heading.text and at > table.positions[first]:
                stray = part.texts(at).str.contains(r"^\W*\d[\d\W]*$").to_numpy()
                self.mark(stray, first, "is in a row with a figure under no heading. Give it one.")
        for name, at in table.positions.items() if table.header.grid.separator == "," else ():
            field = table.fields[name]
            if not field.adds_up or (field.blank is not None and not is_long.any()):
                continue
            is_small = np.abs(self.figures(name)) < 1000
            if is_small.any() and part.column(at + 1).dtype == pl.String:
                following = part.texts(at + 1)
                is_rest = following.str.contains(r"^\d{3}(\.\d*)?\)?$").to_numpy()
                # Among codes such as 001, or after a small premium, "000" is a code too.
                is_sure = field.blank is None and not following.str.contains("^0[0-9][1-9]$").any()
                is_zeros = following.str.starts_with("000").to_numpy() & is_sure
                is_split = is_small & is_rest & (is_long | is_zeros) & self.sound(first)
                self.mark(
                    is_split,
                    name,
                    "seems to go on in the next cell. Put quotes round a number that "
                    "holds a comma.",
                )

    def mark(
        self, bad: Flags, name: str, reason: str, detail: Callable[[int], str] | None = None
    ) -> None:
        """A cell is marked for its first fault only."""
        if bad.any() and (bad := bad & self.sound(name)).any():
            self.marks.append(Mark(bad, name, reason, detail))

    def sound(self, *names: str) -> Flags:
        """The rows with no fault so far in these columns."""
        sound = np.ones(1, bool)
        for mark in self.marks:
            sound = sound & ~mark.bad if mark.column in names else sound
        return sound

    def excuse(self, rows: Flags, names: Collection[str]) -> None:
        """These rows have no need of these columns. A row of the wrong length is still wrong."""
        excused = (
            replace(mark, bad=mark.bad & ~rows)
            if mark.column in names and mark.reason != UNEVEN
            else mark
            for mark in self.marks
        )
        self.marks = [mark for mark in excused if mark.bad.any()]

    @property
    def bad(self) -> Flags | None:
        return np.logical_or.reduce([mark.bad for mark in self.marks]) if self.marks else None

    def faults(self, most: int = MOST_FAULTS_LISTED) -> list[Notice]:
        """Messages for the first faults, in the order of the rows."""
        found = [(int(at), mark) for mark in self.marks for at in np.flatnonzero(mark.bad)[:most]]
        return [self.fault(mark, at) for at, mark in sorted(found, key=lambda one: one[0])[:most]]

    def fault(self, mark: Mark, index: int) -> Notice:
        text = self.text(mark.column, index)
        reason = mark.detail(index) if mark.detail else mark.reason
        words = f"{quoted(text) if text else 'the cell'} {_NO_RESULT if is_error(text) else reason}"
        return fault("bad_cell", words, place=self.table.place(mark.column, self.rows[index]))

    def doubt_sizes(self, name: str, sizes: Floats) -> None:
        """Few policies are under $1,000, so a column of such is likely to be in thousands."""
        given = sizes[:1000][sizes[:1000] > 0]
        if len(given) and np.median(given) < 1000 and np.fmax.reduce(sizes) < 20_000:
            heading = quoted(self.table.heading(name).text)
            fact = f"Most policies are for less than $1,000, by {heading}, and are valued so."
            cure = Cure("If the figures are in thousands, say so in the heading")
            self.table.say(assumed("implausible", fact, cure=cure))

    def raise_faults(self) -> None:
        count = sum(np.count_nonzero(mark.bad) for mark in self.marks)
        refuse_faults(self.table.name, self.faults(), int(count))

    def refuse_repeats(self, keys: Iterable[Hashable], name: str, what: str) -> None:
        """Raise the faults so far, or else one for each row whose key an earlier row has."""
        self.raise_faults()
        first: dict[Hashable, int] = {}
        earlier = np.array([first.setdefault(key, at) for at, key in enumerate(keys)])

        def detail(at: int) -> str:
            return f"repeats the {what} of {self.table.row(self.rows[earlier[at]])}. Keep one."

        self.mark(earlier != np.arange(len(self)), name, "is repeated.", detail)
        self.raise_faults()


def _all_within(values: Floats | Integers, least: float, most: float) -> bool:
    if least == 0 and values.dtype in (np.int64, np.float64):
        # Read as unsigned bits, a negative or a NaN exceeds any limit, so one pass is enough.
        limit = np.array(most, values.dtype).view(np.uint64)
        if values.view(np.uint64).max() <= limit:
            return True
    return bool(least <= values.min() and values.max() <= most)


def _translated(codes: Integers, results: Integers) -> Integers:
    """The last result is for code -1."""
    if codes.dtype != np.int8 or np.abs(results).max() > np.iinfo(np.int8).max:
        return results.take(codes)
    # A few categories are bytes, which add or translate several times as fast as they index.
    shifts = np.diff(results[:-1] - np.arange(len(results) - 1), prepend=0).astype(np.int8)
    if np.count_nonzero(shifts) <= 2 and codes.min() >= 0:
        return sum(((codes >= at) * shifts[at] for at in np.flatnonzero(shifts).tolist()), codes)
    table = np.zeros(256, np.int8)
    table[: len(results) - 1], table[-1] = results[:-1], results[-1]
    return np.frombuffer(codes.tobytes().translate(table.tobytes()), np.int8)
