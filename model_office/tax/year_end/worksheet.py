"""Figures that remember their arithmetic. A line is written once, and gives both its amount and
the formula that a workbook shows for it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True)
class Figure:
    """
    >>> (greater(0, Figure(5, "A1") - (Figure(1, "A2") + 2)) * 3).formula
    'MAX(0,A1-(A2+2))*3'
    """

    value: float
    formula: str = ""
    """Blank for a figure that is simply given."""
    is_sum: bool = False

    def __add__(self, other: Figure | float) -> Figure:
        other = _figure(other)
        return Figure(self.value + other.value, f"{self.text}+{other.text}", is_sum=True)

    def __sub__(self, other: Figure | float) -> Figure:
        other = _figure(other)
        return Figure(self.value - other.value, f"{self.text}-{other.term}", is_sum=True)

    def __mul__(self, other: Figure | float) -> Figure:
        other = _figure(other)
        return Figure(self.value * other.value, f"{self.term}*{other.term}")

    def __neg__(self) -> Figure:
        return Figure(-self.value, f"-{self.term}", is_sum=True)

    def over(self, other: Figure) -> Figure:
        """0 where the other is."""
        share = self.value / other.value if other.value else 0.0
        return Figure(share, f"IF({other.text}=0,0,{self.term}/({other.text}))")

    @property
    def text(self) -> str:
        return self.formula or f"{self.value:.15g}"

    @property
    def term(self) -> str:
        return f"({self.text})" if self.is_sum else self.text


ZERO, ONE = Figure(0), Figure(1)


def _figure(given: Figure | float) -> Figure:
    return given if isinstance(given, Figure) else Figure(given)


def lesser(first: Figure, second: Figure) -> Figure:
    return Figure(min(first.value, second.value), f"MIN({first.text},{second.text})")


def greater(least: float, figure: Figure) -> Figure:
    return Figure(max(least, figure.value), f"MAX({least},{figure.text})")


def if_above(figure: Figure, limit: Figure, then: Figure, otherwise: Figure = ZERO) -> Figure:
    chosen = then if figure.value > limit.value else otherwise
    return Figure(chosen.value, f"IF({figure.text}>{limit.text},{then.text},{otherwise.text})")


def total(figures: Iterable[Figure]) -> Figure:
    first, *rest = list(figures) or [ZERO]
    return sum(rest, first)


class WorksheetRow(NamedTuple):
    line: str
    label: str
    cells: Mapping[str, Figure]
    unit: str


@dataclass(frozen=True, eq=False)
class Worksheet:
    """Each figure that is entered comes back as a reference to its cell."""

    name: str
    rows: list[WorksheetRow] = field(default_factory=list)

    def across(
        self, line: str, label: str, cells: Mapping[str, Figure], unit: str = "dollars"
    ) -> dict[str, Figure]:
        self.rows.append(WorksheetRow(line, label, dict(cells), unit))
        return {column: self._cell(column, -1) for column in cells}

    def enter(
        self, line: str, label: str, figure: Figure, unit: str = "dollars", column: str = "amount"
    ) -> Figure:
        return self.across(line, label, {column: figure}, unit)[column]

    def put(self, row: int, column: str, figure: Figure) -> Figure:
        """One more cell, in a row that is already there."""
        self.rows[row] = self.rows[row]._replace(cells={**self.rows[row].cells, column: figure})
        return self._cell(column, row)

    def sum_of(self, column: str, line: str | None = None) -> Figure:
        """Over the rows so far, or those of them that are marked with this line."""
        rows = [row for row in self.rows if column in row.cells and line in (None, row.line)]
        amount = sum(row.cells[column].value for row in rows)
        lines, cells = (f"{{{self.name}.{n}[0:{len(self.rows)}]}}" for n in ("line", column))
        formula = f"SUM({cells})" if line is None else f'SUMIF({lines},"{line}",{cells})'
        return Figure(amount, formula) if self.rows else ZERO

    def at(self, line: str, column: str = "amount") -> Figure:
        return self._cell(column, [row.line for row in self.rows].index(line))

    def has(self, line: str) -> bool:
        return any(row.line == line for row in self.rows)

    def _cell(self, column: str, row: int) -> Figure:
        row %= len(self.rows)
        return Figure(self.rows[row].cells[column].value, f"{{{self.name}.{column}[{row}]}}")
