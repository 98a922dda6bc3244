"""Tells a table's own rows from its empty rows, repeated headers, notes and totals."""

from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
import polars as pl

from model_office.arrays import Flags, Floats
from model_office.errors import InputError, refuse
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.cells import Row, filled, is_figure, is_ruled
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.conventions import Conventions
from model_office.inputs.reader.grids import SPILT, Part
from model_office.inputs.reader.limits import (
    EXCEL_ROWS,
    MOST_FAULTS_LISTED,
    MOST_TOTALS,
    refuse_beyond,
)
from model_office.inputs.reader.numbers import not_a_number, readable_sum
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.totals import agree, disagreement, is_note, is_total, wrong_totals
from model_office.inputs.reader.units import multiple_in, per_in
from model_office.notices import Cure, Place, changes_the_answer, for_the_record

PARTS_AHEAD = 2


@dataclass(frozen=True)
class Total:
    row: int
    label: str
    stated: dict[str, tuple[float, str]]
    """By column: the figure, and its text."""
    before: dict[str, float]
    """By column: the sum of all the rows above."""


class Body:
    """One pass over a table. A row whose ages and dates can be read is data, and most rows are."""

    def __init__(self, table: Columns, conventions: Conventions) -> None:
        self._table, self._conventions = table, conventions
        self._summed = [name for name in table.positions if table.fields[name].adds_up]
        self._sums: dict[str, float] = defaultdict(float)
        self._incomplete: set[str] = set()
        self._headers = [filled(row) for row in table.header.rows]
        opening = next(filter(None, map(filled, table.header.body)), [])
        self._is_outline = sum(map(is_figure, opening)) <= len(self._summed)
        """Whether each group of rows has its name on a line above it, as the first does."""
        self.totals: list[Total] = []
        self.checked: list[Total] = []
        self.notes: list[str] = []
        """Those that were passed over."""

    def batches(self, parts: Iterator[Part]) -> Iterator[Batch]:
        ahead = parts if self._table.header.grid.is_in_memory else _read_ahead(parts)
        for part, following in pairwise(chain(ahead, [None])):
            assert part is not None
            batch = Batch(self._table, self._conventions, part)
            if (unread := batch.unread_keys()).any():
                batch = self._sorted(batch, unread, is_last=following is None)
            for name in self._summed if following or self.totals else ():  # only totals need them
                self._sums[name] += readable_sum(figures := batch.figures(name))
                if figures.dtype.kind == "f" and _has_lost_figures(batch, name):
                    self._incomplete.add(name)
            if len(batch):
                batch.check_separators()
                yield batch
            if following is None:
                self._doubt_the_end(int(part.rows[-1]))

    def _doubt_the_end(self, last_row: int) -> None:
        if last_row in EXCEL_ROWS and not self._table.header.grid.is_in_memory:
            fact = (
                f"The file fills all the {last_row:,} rows of an Excel sheet, so it was probably "
                "cut off, and any later rows are missing."
            )
            cure = Cure("Export it again as CSV, and do not save it from Excel")
            self._table.say(changes_the_answer("cut_off", fact, cure=cure))

    def _sorted(self, batch: Batch, unread: Flags, is_last: bool) -> Batch:
        table, odd = self._table, np.flatnonzero(unread.any(axis=0))
        part, width = batch.part[odd], len(table.header.headings)
        texts = pl.DataFrame({str(at): part.texts(at) for at in (*range(width), SPILT)})
        # Only rows that are mostly empty, or have no figure among their keys, need a closer look.
        cells = texts.select(pl.sum_horizontal(pl.all() != "")).to_series().to_numpy()
        labeled = texts.select(pl.any_horizontal(pl.all().str.contains("(?i)total|^sum|^all")))
        is_keyless = np.all(unread[:, odd], axis=0)
        is_thin = cells <= max(len(self._summed), 3)
        doubtful = np.flatnonzero(
            (cells > 0) & (is_thin | is_keyless | labeled.to_series().to_numpy())
        )
        is_data = np.ones(len(batch), bool)
        is_data[odd[cells == 0]] = False
        last_sure = np.flatnonzero(~unread.any(axis=0)).max(initial=-1)
        running: dict[str, Floats] = {}
        found: list[tuple[int, str]] = []
        for at, row in zip(doubtful, texts[doubtful].iter_rows(), strict=True):
            index, is_closing = int(odd[at]), bool(is_last and odd[at] > last_sure)
            label = self._label(list(row), is_keyless[at])
            if self._is_filler(list(row), part.rows[at], is_closing and label is None):
                is_data[index] = False
            elif label is not None:
                found.append((index, label))
                is_data[index] = False
        refuse_beyond(MOST_TOTALS, len(self.totals) + len(found), "totals", table.name)
        for name in self._summed if found else ():
            figures = np.where(is_data & np.isfinite(batch.figures(name)), batch.figures(name), 0)
            running[name] = self._sums[name] + np.cumsum(figures, dtype=np.longdouble).astype(float)
        for index, label in found:
            stated = {n: (float(batch.figures(n)[index]), batch.text(n, index)) for n in running}
            before = {name: float(sums[index]) for name, sums in running.items()}
            total = Total(int(batch.rows[index]), label, stated, before)
            # Sums with no label are a total if they close the table or add up, and else a bad row.
            if label or (is_last and not is_data[index:].any()) or self._adds_up(total):
                self.totals.append(total)
            else:
                is_data[index] = True
        return batch if is_data.all() else batch.only(is_data)

    def _is_filler(self, row: Row, number: int, is_closing: bool) -> bool:
        # Files that were joined end to end have a byte-order mark before each header.
        if is_ruled(row) or filled([cell.lstrip("\ufeff") for cell in row]) in self._headers:
            return True
        table = self._table
        line = table.header.grid.line(row)
        if line not in table.titles and not is_note(row, line, is_closing):
            return False
        is_rates = not table.layout.is_streamed and per_in(line)
        if (is_rates or multiple_in(line) not in (None, 1)) and line not in table.titles:
            raise InputError(
                f"{table.name}, row {number}: {quoted(line)} gives a unit among the rows. Put it "
                "above the header if it holds for them all, and else give every row in one unit."
            )
        self.notes.append(line)
        return True

    def _label(self, row: Row, is_keyless: bool) -> str | None:
        """What marks a row as a total; "" if it holds dollars and nothing but sums."""
        table = self._table
        words = [cell for cell in row if any(map(str.isalpha, cell))]
        for cell in words[:3]:
            if is_total(cell, loosely=is_keyless and len(filled(row)) > 1):
                return cell
        given = {at for at, cell in enumerate(row) if cell}
        if len(words) == 1 and self._is_outline and table.layout.heads_group(words[0]):
            labels = given - {table.positions[name] for name in self._summed}
            return words[0] if len(labels) == 1 else None
        dollars = {table.positions[n] for n in self._summed if table.fields[n].holds == "dollars"}
        is_bare = given & dollars and given <= {table.positions[name] for name in self._summed}
        return "" if is_bare and not words else None

    def _adds_up(self, total: Total) -> bool:
        last = self.totals[-1].before if self.totals else dict.fromkeys(total.before, 0.0)
        return all(
            agree(figure, total.before[name] - np.array([0, last[name]])).any()
            for name, (figure, text) in total.stated.items()
            if text
        )

    def check_totals(self) -> None:
        """Raise if one disagrees with the rows. Otherwise give notice of what was found."""
        table, faults, unchecked = self._table, [], False
        for name in self._summed if self.totals else ():
            stated = np.array([total.stated[name][0] for total in self.totals])
            before = [total.before[name] for total in self.totals]
            wrong = wrong_totals(stated, before, self._sums[name])
            unchecked |= bool(wrong) and name in self._incomplete
            for index, total in enumerate(self.totals):
                figure, text = total.stated[name]
                where = f"{table.place(name, total.row)}: {quoted(text)}"
                if index in wrong and name not in self._incomplete:
                    faults.append(f"{where} {disagreement(wrong[index])}")
                elif np.isinf(figure) and (text[:1] == "#" or any(map(str.isdigit, text))):
                    faults.append(f"{where} {not_a_number(text)}")
        refuse(faults[:MOST_FAULTS_LISTED])
        if self.totals and table.layout.is_streamed:
            rows = tuple(total.row for total in self.totals[:MOST_FAULTS_LISTED])
            outcome = "Each agrees with the rows."
            if unchecked:
                outcome = "They cannot be checked, as some figures could not be read."
            fact = f"Totals are not counted. {outcome}"
            table.say(
                for_the_record("totals", fact, place=Place(rows=rows), number=len(self.totals))
            )
        self.checked = self.totals


def _has_lost_figures(batch: Batch, name: str) -> bool:
    figures = batch.figures(name)
    if batch.table.fields[name].blank is None:
        return not np.isfinite(figures).all()
    unread = np.isinf(figures)
    return bool(unread.any() and batch.texts(name).filter(unread).str.contains(r"[\d#]").any())


def _read_ahead(parts: Iterator[Part]) -> Iterator[Part]:
    """Split the next parts on another thread, while this one is checked and valued."""
    with ThreadPoolExecutor(max_workers=1) as pool:
        coming = deque(pool.submit(next, parts, None) for _ in range(PARTS_AHEAD))
        while (part := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, parts, None))
            yield part
