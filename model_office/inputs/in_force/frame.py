"""Takes policies that are already in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, cast

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.in_force.cells import REPEATED, UNREADABLE, Mark, first_faults
from model_office.inputs.in_force.checks import Checked, Parsers
from model_office.inputs.in_force.columns import DATES, in_force_columns, used
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.cells import cell
from model_office.inputs.reader.dates import date_order, weigh_dates
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED
from model_office.inputs.reader.numbers import number
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import PlanNames
from model_office.model_points import ModelPoints

if TYPE_CHECKING:
    import pandas as pd

NAME = "the policies"


def policies_from_frame(
    frame: pd.DataFrame, plans: Sequence[str], as_of: date | None
) -> ModelPoints:
    """Check a frame with the columns of an in-force file. Rows are numbered from 0, as by `iloc`.

    Without `as_of` the policies are new issues, in policy year 1 and with an issue year of 0.
    Arrays may share the frame's memory, and integers keep the width that they have there.
    """
    headings = [str(heading) for heading in frame.columns]
    positions = used(in_force_columns({}, dated=as_of is not None).positions(headings, NAME))
    if as_of is None and "birth_date" in positions:
        raise InputError(f"{NAME}: new issues need the column issue_age, not a date of birth.")
    if frame.empty:
        raise InputError(f"{NAME}: the frame has no rows.")
    series = [values for _, values in frame.items()]
    cells = _FrameCells({column: series[at] for column, at in positions.items()})
    parsers = Parsers(positions, PlanNames(plans), as_of, "nearest", cache(cells.date_order))
    checked = Checked(cells, parsers)
    marks = checked.marks + cells.repeated_ids()
    if marks:
        count = np.count_nonzero(np.any([mark.bad for mark in marks], axis=0))
        faults = first_faults(cells, marks, MOST_FAULTS_LISTED)
        raise InputError(*faults, f"{NAME}: {count:,} of {len(frame):,} rows cannot be used.")
    return checked.policies


class _FrameCells:
    def __init__(self, columns: dict[str, pd.Series]) -> None:
        self._columns = columns
        self.rows: Integers = cast("Integers", np.arange(len(columns["plan"]), dtype=np.int32))

    def numbers(self, column: str) -> Floats | Integers:
        series = self._columns[column]
        if isinstance(series.dtype, np.dtype) and series.dtype.kind in "if":
            return series.to_numpy()
        if series.dtype.kind in "iuf":
            return series.to_numpy(dtype=float, na_value=np.nan)
        codes, texts = self._distinct(column)
        return np.array([_figure(text) for text in texts])[codes]

    def parsed(self, column: str, parse: Callable[[str], int]) -> Integers:
        codes, texts = self._distinct(column)
        results = np.array([parse(text) for text in texts])
        if np.array_equal(results[:-1], np.arange(len(results) - 1)) and codes.min() >= 0:
            return codes
        if codes.dtype != np.int8 or np.abs(results).max() > np.iinfo(np.int8).max:
            return results.take(codes)
        # A few categories are bytes, which translate several times as fast as they index.
        table = np.zeros(256, np.int8)
        table[: len(results) - 1], table[-1] = results[:-1], results[-1]
        return np.frombuffer(codes.tobytes().translate(table.tobytes()), np.int8)

    def text(self, column: str, index: int) -> str:
        value = self._columns[column].iloc[index : index + 1]
        return "" if value.isna().all() else cell(value.tolist()[0])

    def place(self, column: str, index: int) -> str:
        return f"{NAME}, row {index}, column {quoted(str(self._columns[column].name))}"

    def date_order(self) -> str:
        def dates() -> Iterator[tuple[str, str]]:
            for column in DATES & self._columns.keys():
                yield from ((text, NAME) for text in self._distinct(column)[1])

        evidence = Evidence()
        weigh_dates(evidence, dates())
        if evidence.ambiguous and not evidence.verdict():
            raise InputError(
                f"{evidence.example} is ambiguous: the day or the month could come first. "
                "Convert the column with pandas.to_datetime."
            )
        return date_order(evidence)

    def repeated_ids(self) -> list[Mark]:
        ids = self._columns.get("policy_id")
        if ids is None or (ids.dtype.kind in "iu" and (np.diff(ids.to_numpy()) > 0).all()):
            return []
        repeats = (ids.duplicated() & ids.notna() & (ids != "")).to_numpy(dtype=bool)
        return [Mark(repeats, "policy_id", REPEATED)] if repeats.any() else []

    def _distinct(self, column: str) -> tuple[Integers, list[str]]:
        """A code for each row, and the text of each code. Code -1, the last, is blank."""
        import pandas as pd

        values = self._columns[column].array
        if isinstance(values, pd.Categorical):
            codes, distinct = values.codes, values.categories.tolist()
        else:
            try:
                codes, found = values.factorize()
            except TypeError:  # A cell holds a list or the like.
                codes, found = self._columns[column].map(str).array.factorize()
            distinct = found.tolist()
        return codes, [*map(cell, distinct), ""]


def _figure(text: str) -> float:
    if not text.strip():
        return np.nan
    value = None if "%" in text else number(text)
    return UNREADABLE if value is None else value
