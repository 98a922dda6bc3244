"""A user's table, opened: where its columns are, its rows in batches, and what was read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import takewhile
from pathlib import Path

import numpy as np
import polars as pl

from model_office.arrays import Integers
from model_office.errors import InputError
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.body import Body, Total
from model_office.inputs.reader.cells import Row, filled, is_figure
from model_office.inputs.reader.conventions import Conventions
from model_office.inputs.reader.dates import date_of
from model_office.inputs.reader.grids import Grid, Part, Shape
from model_office.inputs.reader.header import Header, find_header
from model_office.inputs.reader.layout import Field, Heading, Layout
from model_office.inputs.reader.limits import MOST_TABLE_CELLS, refuse_beyond
from model_office.inputs.reader.multiples import stated_multiple
from model_office.inputs.reader.opening import grids
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.totals import is_note
from model_office.inputs.reader.units import multiple_in, per_in, short_period_in
from model_office.inputs.reader.vocabulary import life_in
from model_office.inputs.source import Reading
from model_office.names import plain

# Unused columns that look as if they mattered, the likeliest first.
_TELLING = (
    r"death(?!.?ben)|died|deceas|laps|surr|termin|term.?d|cancel|stat|active|force|"
    r"paid.?up|exit|end",
    r"rate|rating|prem|amount|amt|face|year|date|unit|curr|sex|smok|class|select|reins|ced|\bq"
    r"|mode|freq|reserve|cash|table|mortal|tobacco",
)


def open_table(source: Path | Grid, reading: Reading, layout: Layout) -> InputTable:
    """Find the table in a file. Then `read` the columns of each batch, and look to its marks."""
    found = [source] if isinstance(source, Grid) else grids(source, reading, layout.is_streamed)
    return InputTable(find_header(found, layout, source.name), reading, layout)


class InputTable:
    def __init__(self, header: Header, reading: Reading, layout: Layout) -> None:
        self.header, self.layout, self.name = header, layout, header.grid.name
        self.fields = dict(layout.fields)
        self.positions: dict[str, int] = {}
        """Where each column that is used stands."""
        self.multiples: dict[str, float] = {}
        """Units that the user has set, which outrank the file's."""
        self.units: dict[str, str] = {}
        """In words, for the record."""
        self.totals: list[Total] = []
        self.is_verbatim = False
        """Whether every cell is wanted as it was typed."""
        self.conventions = Conventions(self, reading)
        self._said = dict.fromkeys(header.grid.notices)
        self._dates: dict[str, tuple[int, int]] = {}
        self._stated: dict[str, float] = {}
        self._passed_over: dict[int, str] = {}
        for name, rivals in layout.matches(header.headings).items():
            if self.fields[name].is_numeric:
                rivals = [at for at in rivals if self.has_figures(at)] or rivals
            if len(rivals) > 1:
                named = " and ".join(quoted(header.headings[at].full) for at in rivals)
                raise self.heading_fault(
                    f"the columns {named} could each be {name}. Name the right one "
                    f'"{name}", and no other. {layout.hint * layout.is_streamed}'.strip()
                )
            self.positions[name] = rivals[0]
        for at, heading in () if getattr(reading, "per", None) else self.others.items():
            is_unit = re.fullmatch(r"(?i)(amount )?(units?|scale|per|basis)", heading.text)
            if is_unit and (
                unit := next(
                    (
                        c
                        for c in self.first_cells(at)
                        if multiple_in(c) not in (None, 1) or per_in(c)
                    ),
                    None,
                )
            ):
                raise self.heading_fault(
                    f"the column {quoted(heading.text)} gives units such as {quoted(unit)}. "
                    "Give every row in one unit, put that in the heading, and remove the column."
                )
        self.titles = [] if header.grid.is_columnar else _titles(header)
        """The lines above the header, and the notes before and after the rows."""

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def heading(self, column: str | int) -> Heading:
        return self.header.headings[self.positions[column] if isinstance(column, str) else column]

    @property
    def others(self) -> dict[int, Heading]:
        """The columns that are not used so far, by position."""
        used = set(self.positions.values())
        return {
            at: one for at, one in enumerate(self.header.headings) if one.text and at not in used
        }

    def take(self, position: int, field: Field, name: str = "") -> str:
        """Use a column that is known by its heading's meaning, as those of a wide table are."""
        name = name or f"column {position + 1}"
        self.positions[name], self.fields[name] = position, field
        return name

    def find_smokers_by_class(self) -> None:
        """With no column of its own, smoking may be part of the class."""
        if "risk_class" in self and "smoker" not in self:
            cells = self.first_cells(self.positions["risk_class"])
            if any("smoker" in life_in(cell)[0] and len(cell) > 1 for cell in cells):
                self.positions["smoker"] = self.positions["risk_class"]

    def first_cells(self, position: int) -> list[str]:
        return [text for row in self.header.body for text in filled(row[position : position + 1])]

    def has_figures(self, position: int) -> bool:
        return any(is_figure(text) or text[0] == "#" for text in self.first_cells(position))

    def short_period(self, column: str | int) -> str | None:
        """The heading or title that says that a column's figures are for less than a year."""
        return short_period_in(self.heading(column).full, self.titles)

    def refuse_short_period(self, column: str | int, how: str = "") -> None:
        if words := self.short_period(column):
            raise InputError(
                f"{self.name}: {quoted(words)} is for less than a year. Give yearly figures{how}. "
                "If they are that already, remove those words."
            )

    def multiple(self, name: str) -> float:
        """What each 1 in a column stands for."""
        if name not in self._stated:
            multiple, words = self.multiples.get(name, 1), ""
            holds = self.fields[name].holds
            is_count = holds == "number" and self.layout.is_streamed
            if name not in self.multiples and (holds == "dollars" or is_count):
                multiple, words = stated_multiple(self, name)
            if holds == "dollars" and ("premium" in name or not self.layout.is_streamed):
                self.refuse_short_period(name)
            if words:
                self.say(f"figures are multiplied by {multiple:,.15g}, as {quoted(words)} says.")
            if multiple != 1:
                self.units[name] = f"times {multiple:,.15g}"
            elif self.fields[name].holds == "dollars":
                self.units[name] = "dollars"
            self._stated[name] = multiple
        return self._stated[name]

    def parts(self) -> Iterator[Part]:
        """The raw rows under the header. Each call starts again."""
        header, width = self.header, len(self.header.headings)
        numeric = [at for name, at in self.positions.items() if self.fields[name].is_numeric]
        wanted = range(width) if self.is_verbatim else set(self.positions.values())
        shape = Shape(
            header.above, width, header.usual_length, wanted, () if self.is_verbatim else numeric
        )
        return header.grid.parts(shape)

    def body(self) -> tuple[Iterator[Batch], Body]:
        """One pass. After the last batch, have the `Body` check the totals."""
        body = Body(self)
        return body.batches(self.parts()), body

    def whole(self) -> Batch:
        """A small table as one batch. Its totals are checked if its figures can be read."""
        parts, cells = [], 0
        for part in self.parts():
            cells += part.frame.height * (part.frame.width - 1)
            refuse_beyond(MOST_TABLE_CELLS, cells, "cells in a table", self.name)
            parts.append(part)
        if len(parts) > 1:
            frame, rows = pl.concat(p.frame for p in parts), np.concatenate([p.rows for p in parts])
            parts = [Part(frame, rows)]
        body = Body(self)
        if not (batches := list(body.batches(iter(parts)))):
            raise InputError(f"{self.name}: there are no rows under the header. Add them.")
        (batch,) = batches
        if not batch.marks:
            body.check_totals()
        return batch

    def row(self, number: int) -> str:
        return f"{'column' if self.header.turned_rows else 'row'} {number}"

    def place(self, column: str | int, row: int) -> str:
        heading = quoted(self.heading(column).text)
        if turned := self.header.turned_rows:
            at = self.positions[column] if isinstance(column, str) else column
            return f"{self.name}, row {turned[at]} ({heading}), column {row}"
        return f"{self.name}, row {row}, column {heading}"

    def heading_fault(self, *faults: str) -> InputError:
        row = f", row {self.header.row_number}" if self.header.row_number > 0 else ""
        return InputError(*(f"{self.name}{row}: {fault}" for fault in faults))

    def say(self, notice: str) -> None:
        self._said[f"{self.name}: {notice}"] = None

    def pass_over(self, note: str, row: int) -> None:
        is_rates = not self.layout.is_streamed and per_in(note)
        if (is_rates or multiple_in(note) not in (None, 1)) and note not in self.titles:
            raise InputError(
                f"{self.name}, row {row}: {quoted(note)} gives a unit among the rows. Put it above "
                "the header if it holds for them all, and else give every row in one unit."
            )
        self._passed_over[row] = note

    def saw_dates(self, name: str, stamps: Integers) -> None:
        if (last := int(stamps.max())) > 0:
            first = int(stamps.min())
            first = first if first > 0 else int(stamps[stamps > 0].min())
            earliest, latest = self._dates.get(name, (first, last))
            self._dates[name] = min(first, earliest), max(last, latest)

    @property
    def notices(self) -> list[str]:
        def rank(heading: str) -> int:
            found = (at for at, words in enumerate(_TELLING) if re.search(words, heading.lower()))
            return next(found, len(_TELLING))

        unused = sorted((heading.full for heading in self.others.values()), key=rank)
        absent = [name for name in self.layout.fields if name not in self]
        slips = "".join(
            f' Did you mean "{name}"?'
            for heading in unused
            if not self.layout.fields_called(heading)
            for name in get_close_matches(plain(heading[:100]), absent, 1, 0.88)
        )
        notice = f"{self.name}: columns not used: {_listed(unused)}.{slips}"
        return [*self._said, *([notice] if unused else [])]

    @property
    def record(self) -> str:
        """What was read, for a report to keep."""
        header, columns = self.header, []
        for name, at in sorted(self.positions.items(), key=lambda pair: pair[1]):
            dates = " to ".join(map(date_of, self._dates.get(name, ())))
            detail = self.units.get(name, dates)
            meaning = "" if name.startswith("column ") else f" as {name.replace('_', ' ')}"
            columns.append(
                f"{quoted(self.heading(at).full)}{meaning}{f' ({detail})' if detail else ''}"
            )
        where = [
            f"sheet {quoted(header.grid.sheet)}" if header.grid.sheet else "",
            f"header in row {header.row_number}" if header.row_number > 0 else "",
            "names down the side" if header.turned_rows else "",
        ]
        sentences = {
            "From": ", ".join(filter(None, where)),
            "Read": ", ".join(columns),
            "Not used": _listed(heading.full for heading in self.others.values()),
            "Totals checked": f"{len(self.totals):,}" if self.totals else "",
            "Notes passed over": _listed(list(self._passed_over.values())[:5]),
        }
        return " ".join(f"{label}: {text}." for label, text in sentences.items() if text)


def _titles(header: Header) -> list[str]:
    grid = header.grid

    def is_prose(row: Row) -> bool:
        return len(filled(row)) < 2 or is_note(row, grid.line(row), is_last=True)

    footnotes = map(grid.line, takewhile(is_prose, reversed(list(grid.last_rows()))))
    others = [*map(grid.line, takewhile(is_prose, header.body)), grid.sheet or ""]
    return [
        *filter(None, map(grid.line, header.titles)),
        *(line for line in footnotes if line and (_states_unit(line) or not is_figure(line))),
        *filter(_states_unit, others),
    ]


def _states_unit(line: str) -> bool:
    return bool(multiple_in(line) or per_in(line))


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(map(quoted, texts))
