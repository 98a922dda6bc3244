"""A report as plain data. The terminal, page, workbook, slides and folder all start here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from model_office.arrays import Floats
from model_office.notices import Notice, Weight, of_weight
from model_office.reporting.chart_kinds import Chart
from model_office.reporting.series_styles import in_step
from model_office.reporting.units import Unit, shown
from model_office.wording import listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    unit: Unit
    values: Sequence[Any] | NDArray[Any]
    """Unrounded. None or NaN is blank; a string stays text, whatever the unit."""
    key: bool = False
    """Names the row: frozen in a sheet, and repeated where a wide table is split."""
    total: bool = False
    """Shown in bold."""
    decimals: int | None = None
    """Overrides the unit's usual decimal places."""
    name: str = ""
    formulas: str | Sequence[str] = ""
    """For a workbook: one for every row, or one a row. `{gain}` is this row's cell in the column of
    that name, `{rates.tax[0]}` is a cell of another table, and `{lines.tax[0:25]}` is a range."""
    row_units: Mapping[int, tuple[Unit, int | None]] = field(default_factory=dict)
    """The unit and decimals of any rows that differ, such as a rate among the lines of a form."""

    def unit_of(self, row: int) -> tuple[Unit, int | None]:
        return self.row_units.get(row, (self.unit, self.decimals))

    def texts(self) -> list[str]:
        return [shown(value, *self.unit_of(row)) for row, value in enumerate(self.values)]


@dataclass(frozen=True, eq=False)
class Table:
    """A table for people. Its key columns come first."""

    title: str
    columns: Sequence[Column]
    note: str = ""
    in_terminal: bool = True
    total_row: bool = False
    """Whether the last row is a total, to be shown in bold."""
    sheet: str = ""
    """A short name for its tab in the workbook; by default, the start of the title."""
    name: str = ""
    """As formulas refer to it."""
    leads: bool = False
    """Whether it is part of the answer, and so comes before the charts on a slide or the page."""

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f'The columns of "{self.title}" must be of one length.')


class Rank(IntEnum):
    """How much an assumption matters, where there is no room for all."""

    CHIEF = 0
    USUAL = 1
    DETAIL = 2
    RECORD = 3


@dataclass(frozen=True)
class Assumption:
    label: str
    value: str
    source: str = ""
    rank: Rank = Rank.USUAL
    part: str = ""
    """Of the scenario, such as "Expenses". On a slide, the keys of one part share a row."""

    @property
    def heading(self) -> str:
        return f"{self.part}: {self.label}" if self.part else self.label


@dataclass(frozen=True, eq=False)
class WhatIf:
    """A mix, one element a cell, with the results that each dollar of it gives."""

    plans: Sequence[str]
    issue_ages: Sequence[int]
    amounts: Sequence[float]
    factors: Mapping[str, Mapping[str, Floats]]
    """By view's heading, then by figure: each an array by cell and year. The sheet dwells on the
    gap by which the last figure exceeds the one before."""
    note: str = ""
    tax_rate: float | None = None
    """Where the gap is reserve that cannot be deducted: the rate of its deferred tax."""
    adds_up: bool = True
    """False where the amounts are of different sorts, such as face amount and annuity premium."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    command: str
    """Starts the names of the report's files, so that several commands can share a folder."""
    title: str
    finding: str
    """The answer, in one plain sentence."""
    headline: str = ""
    """As much of the finding as a slide's title can hold. By default, all of it."""
    advice: str = ""
    """What to do about this result. Advice that would suit any result is left out."""
    details: Sequence[str] = ()
    """Further plain sentences."""
    notes: Sequence[str] = ()
    """Sentences that name keys or files, and so come at the end."""
    invented: Sequence[str] = ()
    """The keys whose values are only illustrative."""
    charts: Sequence[Chart] = ()
    """The most telling first: it stands beside the finding."""
    tables: Sequence[Table] = ()
    workings: Sequence[Table] = ()
    """For the workbook alone: the tables on which the formulas of the others rest."""
    data: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Unrounded rows, each written as <name>.csv. The first, by custom "results", is what
    `--format` prints."""
    assumptions: Sequence[Assumption] = ()
    notices: Sequence[Notice] = ()
    texts: Mapping[str, str | Callable[[Path | None], str]] = field(default_factory=dict)
    """Further files by name, such as "scenario.toml". A function is given any folder."""
    what_if: WhatIf | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "charts", in_step(self.charts))

    @property
    def caveats(self) -> list[Notice]:
        """They change the answer, so every medium gives them all, whole, beside the finding."""
        return of_weight(Weight.CHANGES, self.notices)

    @property
    def assumed(self) -> list[Notice]:
        return of_weight(Weight.ASSUMED, self.notices)

    @property
    def for_the_record(self) -> list[str]:
        return [*self.on_inputs, *self.notes, *of_weight(Weight.RECORD, self.notices)]

    @property
    def on_inputs(self) -> list[str]:
        keys = listed(self.invented)
        return [f"These figures rest on illustrative inputs: {keys}."] if keys else []

    def assumptions_table(self, title: str = "Assumptions") -> Table:
        columns = [
            Column("Assumption", "text", [each.heading for each in self.assumptions], key=True),
            Column("Value", "text", [each.value for each in self.assumptions]),
            Column("Source", "text", [each.source for each in self.assumptions]),
        ]
        return Table(title, columns)
