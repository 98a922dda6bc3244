"""A small table, held whole: a mix, a scale, rates or accounts."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from model_office.errors import InputError
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.cells import Row, is_blank
from model_office.inputs.reader.grids import grids, whole
from model_office.inputs.reader.header import Columns, Header, Required, Synonyms
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED
from model_office.inputs.reader.numbers import decimal_mark, not_a_number, number, weigh_numbers
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.totals import disagreement, is_note, is_totals_row

if TYPE_CHECKING:
    from model_office.arrays import Floats, Integers
    from model_office.inputs.source import Source


def read_table(source: Source, columns: Synonyms, required: Required, hint: str = "") -> InputTable:
    """Read the table under the first row that names the required columns.

    `columns` gives our name for each column, and its synonyms; case, spaces and punctuation do
    not matter. `required` lists those that must be there, and any one of a tuple will do.
    Titles, notes, empty rows and empty columns are passed over, and a totals row is set aside.

        table = read_table(source, {"age": ["attained_age"], "rate": ["qx"]}, required=["age"])
        ages = table.whole_numbers("age", most=120)
        rates = [table.numbers(c) for c in (["rate"] if "rate" in table else table.others)]
        table.raise_faults()

    Faults in cells are gathered, not raised: use no figure before `raise_faults` has passed.
    """
    path = Path(source.file)
    header = Columns(columns, required, hint=hint).find_header(grids(path, source), path.name)
    return InputTable(path.name, header, whole(header.grid, path.name), source.decimal)


@dataclass(frozen=True)
class _Line:
    number: int
    cells: Row

    def __getitem__(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


class InputTable:
    """Columns go by our name where they have one, and else by their heading, trimmed."""

    def __init__(self, name: str, header: Header, rows: list[Row], decimal: str | None) -> None:
        self.name = name
        self.title = [" ".join(row).strip() for row in rows[: header.row_number - 1]]
        """The lines above the header."""
        self._header = header
        self._decimal = decimal
        self._faults: dict[str, None] = {}
        self._lines = [
            _Line(number, row)
            for number, row in enumerate(rows[header.row_number :], header.row_number + 1)
            if not is_blank(row) and row != header.headings
        ]
        while self._lines and is_note(self._lines[-1].cells):
            self._lines.pop()
        has_totals = self._lines and is_totals_row(self._lines[-1].cells)
        self._totals = self._lines.pop() if has_totals else None
        if not self._lines:
            raise InputError(f"{name}: there are no rows under the header. Add them.")
        self._positions = dict(header.positions)
        self._repeated: set[str] = set()
        self.others = self._name_other_columns()
        """The headings that are none of ours, left to right: the columns of a wide table."""
        self._refuse_overflow()

    def __len__(self) -> int:
        return len(self._lines)

    def __contains__(self, column: str) -> bool:
        return column in self._positions

    def heading(self, column: str) -> str:
        return self._header.headings[self._positions[column]].strip()

    def texts(self, column: str) -> list[str]:
        return [line[self._position(column)].strip() for line in self._lines]

    def numbers(
        self,
        column: str,
        *,
        blank: float | None = None,
        least: float = -math.inf,
        most: float = math.inf,
        amounts: bool = False,
        adds_up: bool = True,
    ) -> Floats:
        """A column's figures, with NaN for each fault. 5% is 0.05.

        An empty cell or a dash is a fault, unless `blank` gives its value. `amounts` marks money,
        where 25,000 is likelier than 25.000. A column that `adds_up` must match any totals row.
        """
        import numpy as np

        position, decimal = self._position(column), self._decimal_mark(column, amounts)
        values = np.full(len(self), np.nan)
        for index, line in enumerate(self._lines):
            value = number(line[position], decimal)
            if blank is not None and line[position].strip(" $\u00a0\t") in ("", "-", "–", "—"):
                values[index] = blank
            elif value is None:
                self.fault(index, column, not_a_number(line[position], decimal))
            elif value < least:
                self.fault(index, column, f"is below {least:,g}. Mend it.")
            elif value > most:
                self.fault(index, column, f"is above {most:,g}. Mend it.")
            else:
                values[index] = value
        if adds_up and not self._faults:
            self._check_total(column, sum(values[~np.isnan(values)].tolist()), decimal)
        return values

    def whole_numbers(self, column: str, *, least: int = 0, most: int = 9999) -> Integers:
        """A column of ages, years or the like, with `least` for each fault."""
        import numpy as np

        values = self.numbers(column, least=least, most=most, adds_up=False)
        for index in np.flatnonzero(values % 1 > 0):
            self.fault(int(index), column, "is not a whole number. Mend it.")
        return np.nan_to_num(values, nan=least).astype(np.int64)

    def fault(self, index: int, column: str, reason: str) -> None:
        """Note a fault in a cell. The reason follows its value: `"-3" is below 0. Mend it.`"""
        self._note(self._lines[index], column, reason)

    def row_fault(self, index: int, message: str) -> None:
        self._faults[f"{self.name}, row {self._lines[index].number}: {message}"] = None

    def heading_fault(self, message: str) -> None:
        self._faults[f"{self.name}, row {self._header.row_number}: {message}"] = None

    def refuse_repeats(self, keys: Iterable[Hashable], what: str) -> None:
        """Raise the faults so far, or else one for each row whose key an earlier row has."""
        self.raise_faults()
        first: dict[Hashable, int] = {}
        for index, (key, line) in enumerate(zip(keys, self._lines, strict=True)):
            if first.setdefault(key, line.number) != line.number:
                self.row_fault(index, f"this repeats the {what} of row {first[key]}. Keep one row.")
        self.raise_faults()

    def raise_faults(self) -> None:
        faults = list(self._faults)
        if len(faults) > MOST_FAULTS_LISTED:
            count = f"{self.name}: {len(faults):,} faults in all. The first are listed above."
            raise InputError(*faults[:MOST_FAULTS_LISTED], count)
        if faults:
            raise InputError(*faults)

    def _position(self, column: str) -> int:
        if column in self._repeated:
            self.heading_fault(f"two columns are headed {quoted(column)}. Remove or rename one.")
        return self._positions[column]

    def _place(self, line: _Line, column: str) -> str:
        return f"{self.name}, row {line.number}, column {quoted(self.heading(column))}"

    def _note(self, line: _Line, column: str, reason: str) -> None:
        cell = line[self._positions[column]]
        value = quoted(cell) if cell.strip() else "the cell"
        self._faults[f"{self._place(line, column)}: {value} {reason}"] = None

    def _name_other_columns(self) -> list[str]:
        others, ours = [], set(self._positions.values())
        for position, heading in enumerate(map(str.strip, self._header.headings)):
            if position in ours or not heading:
                continue
            if heading in self._positions:
                self._repeated.add(heading)
            else:
                self._positions[heading] = position
                others.append(heading)
        return others

    def _refuse_overflow(self) -> None:
        """An unquoted 1,000 spills into the next cell, and would otherwise be read as 1."""
        headings = self._header.headings
        first = min(self._positions.values())
        unheaded = [at for at in range(first, len(headings)) if not headings[at].strip()]
        for index, line in enumerate(self._lines):
            figures = (line[at] for at in unheaded if number(line[at]) is not None)
            if spilt := next(figures, " ".join(line.cells[len(headings) :]).strip()):
                self.row_fault(
                    index,
                    f"{quoted(spilt)} is under no heading. Give its column a heading, "
                    "or put quotes round a cell that holds the separator.",
                )

    def _weighed(self, columns: Iterable[str]) -> Evidence:
        evidence = Evidence()
        lines: Sequence[_Line] = [*self._lines, *filter(None, [self._totals])]
        for column in columns:
            position = self._positions[column]
            weigh_numbers(evidence, ((line[position], self._place(line, column)) for line in lines))
        return evidence

    @cached_property
    def _all_evidence(self) -> Evidence:
        return self._weighed(self._positions)

    def _decimal_mark(self, column: str, amounts: bool) -> str:
        if self._decimal:
            return self._decimal
        own = self._weighed([column])
        pooled = Evidence(self._all_evidence.votes, own.ambiguous, own.example)
        return decimal_mark(pooled, self._header.grid.separator, amounts)

    def _check_total(self, column: str, added: float, decimal: str) -> None:
        if self._totals is None:
            return
        cell = self._totals[self._positions[column]]
        stated = number(cell, decimal)
        if stated is not None:
            if reason := disagreement(stated, added):
                self._note(self._totals, column, reason)
        elif any(map(str.isdigit, cell)) or cell.startswith("#"):
            self._note(self._totals, column, not_a_number(cell, decimal))
