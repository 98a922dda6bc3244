"""How one table writes its numbers and dates. When a cell is ambiguous, later ones are weighed."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial

import polars as pl

from model_office.arrays import Floats, Integers
from model_office.inputs.reader import dates
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.grids import Part
from model_office.inputs.reader.multiples import multiple_of
from model_office.inputs.reader.numbers import (
    decimal_mark,
    read_numbers,
    readable_sum,
    weigh_numbers,
)
from model_office.inputs.reader.parse_cache import ParseCache
from model_office.inputs.reader.splitting import ALIGNED
from model_office.inputs.reader.text import quoted
from model_office.inputs.source import Reading
from model_office.notices import assumed, for_the_record

UNKNOWN, BLANK = -1, -2
NO_CENTURY = 2**24
"""Added to the stamp of a date whose year has two digits."""


class Conventions:
    def __init__(self, table: Columns, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self.latest_year = dates.LAST_YEAR
        """That a two-digit year may stand for."""
        self.dates = cache(self._date_parser)
        self.cache = cache(self._parse_cache)
        self.multiple = cache(partial(multiple_of, table))
        self._negated: dict[str, bool] = {}
        self.date_ranges: dict[str, tuple[int, int]] = {}

    def is_negated(self, name: str, figures: Floats | Integers) -> bool:
        """Whether a column is shown as credits. Only if its first figures are is the rest added."""
        if name not in self._negated:
            table, decimal = self._table, partial(self.decimal, name)
            columns = (part.column(table.positions[name]) for part in table.parts())
            sums = (readable_sum(read_numbers(column, decimal)) for column in columns)
            self._negated[name] = readable_sum(figures) < 0 and sum(sums) < 0
            if self._negated[name]:
                heading = quoted(table.heading(name).text)
                fact = f"The figures under {heading} are shown negative, so each sign is reversed."
                table.say(assumed("signs_reversed", fact))
        return self._negated[name]

    def saw_dates(self, name: str, stamps: Integers) -> None:
        if (last := int(stamps.max())) > 0:
            first = int(stamps.min())
            first = first if first > 0 else int(stamps[stamps > 0].min())
            earliest, latest = self.date_ranges.get(name, (first, last))
            self.date_ranges[name] = min(first, earliest), max(last, latest)

    def decimal(self, name: str) -> str:
        if self._reading.decimal:
            return self._reading.decimal
        holds, separator = self._table.fields[name].holds, self._table.header.grid.separator
        is_plain = holds == "rate" or separator in ALIGNED
        evidence = self._numbers[self._table.positions[name]]
        return decimal_mark(evidence, None if is_plain else separator, amounts=holds == "dollars")

    @cached_property
    def _numbers(self) -> dict[int, Evidence]:
        """Each column has its own ambiguous cells, and all share the votes."""
        table, shared = self._table, Evidence()
        names = {at: name for name, at in table.positions.items() if table.fields[name].is_numeric}
        weighed = names if table.layout.is_streamed else range(len(table.header.headings))
        evidence = {at: Evidence(shared.votes) for at in weighed}
        for part in table.parts():
            for at, found in evidence.items():
                weigh_numbers(found, part.column(at), partial(self._place, part, at))
            if +shared.votes:
                break
        return evidence

    def _place(self, part: Part, position: int, index: int) -> str:
        return str(self._table.place(position, part.rows[index]))

    def _parse_cache(self, name: str, parse: Callable[[str], int | None]) -> ParseCache:
        def code(text: str) -> int:
            found = parse(text)
            return found if found is not None else UNKNOWN if text.strip() else BLANK

        return ParseCache(code)

    def _date_parser(self, name: str) -> Callable[[str], int | None]:
        table = self._table
        stated = self._reading.date_order or dates.order_in(table.heading(name).full)

        def order() -> str:
            return stated if stated and stated != "serial" else self._date_order

        @cache
        def short_numbers() -> str:
            where = f"{table.name}, column {quoted(table.heading(name).text)}"
            for part in table.parts():
                cells = [text for text, _ in self._distinct(part, name)]
                if form := dates.form_of_numbers(cells, style, stated, where):
                    break
            since = max(style.day_zero.year, 1900)
            said = (
                f"Excel's serial day numbers, from {since}"
                if form == "serial"
                else f"six digits, in the order {form}"
            )
            fact = f"The numbers under {quoted(table.heading(name).text)} are read as {said}."
            table.say(for_the_record("numbers_as_dates", fact))
            return form or "serial"

        def missing_day() -> str:
            heading = quoted(table.heading(name).text)
            table.say(
                assumed("no_day", f"A month with no day, under {heading}, is taken as the 15th.")
            )
            return "15"

        day_zero = table.header.grid.day_zero
        style = dates.DateStyle(self.latest_year, order, short_numbers, day_zero, missing_day)

        def parse(text: str) -> int | None:
            if table.fields[name].blank is not None and dates.is_no_date(text):
                return BLANK
            day, is_short = style.read(text)
            return None if day is None else dates.stamp(day) + NO_CENTURY * is_short

        return parse

    @cached_property
    def _date_order(self) -> str:
        table, evidence = self._table, Evidence()
        for part in table.parts():
            for name in (name for name in table.positions if table.fields[name].holds == "date"):
                cells = self._distinct(part, name)
                placed = ((text, str(table.place(name, row))) for text, row in cells)
                dates.weigh_dates(evidence, placed)
            if evidence.verdict():
                break
        return dates.date_order(evidence)

    def _distinct(self, part: Part, name: str) -> Iterator[tuple[str, int]]:
        texts = part.texts(self._table.positions[name])
        frame = pl.DataFrame({"text": texts.str.replace(dates.TIME_OF_DAY, ""), "row": part.rows})
        return frame.unique("text", keep="first", maintain_order=True).iter_rows()
