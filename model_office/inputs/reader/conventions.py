"""How one table writes its numbers and dates. When a cell is ambiguous, later ones are weighed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import polars as pl

from model_office.inputs.reader import dates
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.grids import Part
from model_office.inputs.reader.numbers import decimal_mark, weigh_numbers
from model_office.inputs.reader.parse_cache import ParseCache
from model_office.inputs.reader.splitting import ALIGNED
from model_office.inputs.reader.text import quoted

if TYPE_CHECKING:
    from model_office.inputs.reader.table import InputTable
    from model_office.inputs.source import Reading

UNKNOWN, BLANK = -1, -2
NO_CENTURY = 2**24
"""Added to the stamp of a date whose year has two digits."""


class Conventions:
    def __init__(self, table: InputTable, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self.latest_year = dates.LAST_YEAR
        """That a two-digit year may stand for."""
        self.dates = cache(self._date_parser)
        self.cache = cache(self._parse_cache)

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
        return self._table.place(position, part.rows[index])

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
            table.say(f"the numbers under {quoted(table.heading(name).text)} are read as {said}.")
            return form or "serial"

        style = dates.DateStyle(self.latest_year, order, short_numbers, table.header.grid.day_zero)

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
                dates.weigh_dates(evidence, ((text, table.place(name, row)) for text, row in cells))
            if evidence.verdict():
                break
        return dates.date_order(evidence)

    def _distinct(self, part: Part, name: str) -> Iterator[tuple[str, int]]:
        texts = part.texts(self._table.positions[name])
        frame = pl.DataFrame({"text": texts.str.replace(dates.TIME_OF_DAY, ""), "row": part.rows})
        return frame.unique("text", keep="first", maintain_order=True).iter_rows()
