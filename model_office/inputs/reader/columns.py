"""Which column of a user's table is which, and how a message points to a place in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row, filled, is_figure
from model_office.inputs.reader.grids import Part, Shape
from model_office.inputs.reader.header import Header
from model_office.inputs.reader.layout import Field, Heading, Layout
from model_office.inputs.reader.limits import MOST_TABLE_CELLS
from model_office.inputs.reader.text import quoted, shown
from model_office.inputs.reader.totals import is_note
from model_office.inputs.reader.units import multiple_in, per_in, short_period_in
from model_office.inputs.reader.vocabulary import chooses, life_in
from model_office.inputs.source import Reading
from model_office.names import plain
from model_office.notices import Notice, Place, fault

_UNITS = re.compile(
    r"((amount|rates?|premium|payment|face)_)?(units?(_size)?|scale|per(_amount|_unit)?|basis"
    r"|multiplier|mode|freq(uency)?|period)"
)


class Columns:
    def __init__(self, header: Header, reading: Reading, layout: Layout) -> None:
        self.header, self.layout, self.name = header, layout, header.grid.name
        self.fields = dict(layout.fields)
        self.positions: dict[str, int] = {}
        """Where each column that is used stands."""
        self.multiples: dict[str, float] = {}
        """Units that the user has set, which outrank the file's."""
        self.units: dict[str, str] = {}
        """In words, for the record."""
        self.is_verbatim = False
        """Whether every cell is wanted as it was typed."""
        self.said = dict.fromkeys(header.grid.notices)
        for name, rivals in layout.matches(header.headings).items():
            if self.fields[name].is_numeric:
                rivals = [at for at in rivals if self.has_figures(at)] or rivals
            if len(rivals) > 1:
                named = " and ".join(quoted(header.headings[at].full) for at in rivals)
                raise self.heading_fault(
                    f"the columns {named} could each be {name}. Name the right one "
                    f'"{name}", and no other. {layout.hint if layout.is_streamed else ""}'.strip()
                )
            self.positions[name] = rivals[0]
        self._refuse_units_by_row(reading)
        self.titles = [] if header.grid.is_columnar else _titles(header)
        """The lines above the header, and the notes before and after the rows."""

    def _refuse_units_by_row(self, reading: Reading) -> None:
        """A column that gives the other columns' unit cannot be passed over."""
        is_rates = all(field.holds != "dollars" for field in self.fields.values())
        for at, heading in self.others.items():
            if not _UNITS.fullmatch(name := plain(heading.text)):
                continue
            is_streamed = self.layout.is_streamed
            cells = self.first_cells(at) if is_streamed else self.distinct_cells(at)
            if any(chooses(getattr(reading, "part", None), cell) for cell in cells):
                continue
            for cell in cells:
                size = per_in(f"per {cell}") if is_figure(cell) and not is_streamed else None
                is_sized = multiple_in(cell) not in (None, 1) or per_in(cell) or size
                is_usual = size == 1000 and (is_rates or "per" in name)
                if (is_sized and not is_usual and not getattr(reading, "per", None)) or (
                    is_rates and short_period_in(cell, [])
                ):
                    raise self.heading_fault(
                        f"the column {quoted(heading.text)} gives units such as {quoted(cell)}. "
                        "Give yearly figures in one unit, put that in the heading, and remove the "
                        "column."
                    )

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

    def distinct_cells(self, position: int) -> list[str]:
        """Of a table that is held whole."""
        rows = islice(self.header.grid.rows, self.header.above, MOST_TABLE_CELLS)
        return list(dict.fromkeys(text for row in rows for text in filled(row[position:][:1])))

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

    def parts(self) -> Iterator[Part]:
        """The raw rows under the header. Each call starts again."""
        header, width = self.header, len(self.header.headings)
        numeric = [at for name, at in self.positions.items() if self.fields[name].is_numeric]
        wanted = range(width) if self.is_verbatim else set(self.positions.values())
        shape = Shape(
            header.above, width, header.usual_length, wanted, () if self.is_verbatim else numeric
        )
        return header.grid.parts(shape)

    def glance(self, name: str) -> Iterator[Part]:
        """As `parts`, but sooner, for one column of text alone."""
        header, width, wanted = self.header, len(self.header.headings), [self.positions[name]]
        return header.grid.parts(Shape(header.above, width, header.usual_length, wanted, (), True))

    def row(self, number: int) -> str:
        return f"{'column' if self.header.turned_rows else 'row'} {number}"

    def place(self, column: str | int, row: int) -> Place:
        heading = shown(self.heading(column).text)
        if turned := self.header.turned_rows:
            at = self.positions[column] if isinstance(column, str) else column
            return Place(self.name, key=f'row {turned[at]} ("{heading}"), column {row}')
        return Place(self.name, (int(row),), heading)

    def heading_fault(self, *faults: str) -> InputError:
        place = Place(self.name, (self.header.row_number,) if self.header.row_number > 0 else ())
        return InputError(*(fault("heading", words, place=place) for words in faults))

    def say(self, notice: Notice) -> None:
        self.said[notice.but(place=notice.place._replace(file=self.name))] = None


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
