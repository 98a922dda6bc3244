"""Where a file has each column, and how it writes its numbers and dates."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import polars as pl

from model_office.inputs.in_force.columns import DATES, NUMBERS
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.dates import TIME_OF_DAY, date_order, weigh_dates
from model_office.inputs.reader.numbers import decimal_mark, weigh_numbers
from model_office.inputs.reader.parts import ROW, stored
from model_office.inputs.reader.streams import Stream
from model_office.inputs.reader.text import quoted
from model_office.inputs.source import Reading

CELLS_WEIGHED = 1000
ONE_MARK_AND_THREE_DIGITS = r"^[^0-9]*[1-9][0-9]{0,2}[.,][0-9]{3}[^0-9]*$"


class Layout:
    """Asked only when a cell is ambiguous, it reads ahead until it meets some that settle it."""

    def __init__(
        self, name: str, stream: Stream, positions: Mapping[str, int], reading: Reading
    ) -> None:
        self.name, self.stream = name, stream
        self.keys = {column: str(position) for column, position in positions.items()}
        """The name in a part's cells of each column that is used."""
        self._reading = reading

    def heading(self, column: str) -> str:
        return self.stream.header.headings[int(self.keys[column])].strip()

    def place(self, column: str, row: int) -> str:
        return f"{self.name}, row {row}, column {quoted(self.heading(column))}"

    def decimal(self, column: str) -> str:
        if self._reading.decimal:
            return self._reading.decimal
        separator = self.stream.header.grid.separator
        return decimal_mark(self._numbers[column], separator, amounts=column != "policies")

    def date_order(self) -> str:
        return self._reading.date_order or self._date_order

    @cached_property
    def _numbers(self) -> dict[str, Evidence]:
        """Each column has its own ambiguous cells, and all share the votes."""
        shared = Evidence()
        evidence = {column: Evidence(shared.votes) for column in NUMBERS if column in self.keys}
        for part in self.stream.parts():
            for column, found in evidence.items():
                marked = self._texts(part.cells, column).filter(pl.col("text").str.contains("[.,]"))
                ambiguous = pl.col("text").str.contains(ONE_MARK_AND_THREE_DIGITS)
                for kind in (ambiguous, ~ambiguous):
                    weigh_numbers(
                        found, self._placed(marked.filter(kind).head(CELLS_WEIGHED), column)
                    )
            if shared.votes:
                break
        return evidence

    @cached_property
    def _date_order(self) -> str:
        evidence = Evidence()
        for part in self.stream.parts():
            for column in filter(self.keys.__contains__, DATES):
                dates = self._texts(part.cells, column)
                dates = dates.with_columns(pl.col("text").str.replace(TIME_OF_DAY, ""))
                distinct = dates.unique("text", keep="first", maintain_order=True)
                weigh_dates(evidence, self._placed(distinct, column))
            if evidence.verdict():
                break
        return date_order(evidence)

    def _texts(self, cells: pl.DataFrame, column: str) -> pl.DataFrame:
        """The rows of a column that are stored as text."""
        key = self.keys[column]
        if stored(key) in cells:
            cells = cells.filter(pl.col(stored(key)).is_null())
        text = pl.col(key) if cells[key].dtype == pl.String else pl.lit(None, pl.String)
        return cells.select(ROW, text=text).drop_nulls()

    def _placed(self, texts: pl.DataFrame, column: str) -> Iterator[tuple[str, str]]:
        return ((text, self.place(column, row)) for row, text in texts.iter_rows())
