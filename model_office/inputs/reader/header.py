"""Finds the header under a title, and matches its names to ours."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row, is_blank
from model_office.inputs.reader.grids import Grid, empty_file, only_grid
from model_office.inputs.reader.limits import ROWS_SEARCHED_FOR_HEADER
from model_office.inputs.reader.text import quoted
from model_office.names import plain

Synonyms = Mapping[str, Sequence[str]]
"""Our name for each column, and the other names that it goes by."""
Required = Sequence[str | tuple[str, ...]]
"""The columns that a header must have. Any one of a tuple will do."""


def heading_key(heading: str) -> str:
    """The form in which "Face Amount (USD)", "face_amount" and "FaceAmount" agree."""
    return re.sub(r"_(in_)?(usd|dollars)$", "", plain(heading[:200])).replace("_", "")


@dataclass(frozen=True)
class Header:
    grid: Grid
    row_number: int
    headings: Row
    positions: dict[str, int]
    """Where each of our columns is, if the file has it."""

    @property
    def width(self) -> int:
        return max(count for count, heading in enumerate(self.headings, 1) if heading.strip())


class Columns:
    """The columns that a kind of table has. `mapped` gives the one heading a column must have.

    `hint` is added to the message about a missing column.
    """

    def __init__(
        self,
        synonyms: Synonyms,
        required: Required,
        mapped: Mapping[str, str] | None = None,
        hint: str = "",
    ) -> None:
        self._hint = hint
        self._mapped = mapped or {}
        self._required = [(need,) if isinstance(need, str) else need for need in required]
        self._required += [(ours,) for ours in self._mapped]
        taken = {heading_key(theirs) for theirs in self._mapped.values()}
        self._keys = {
            ours: [key for key in map(heading_key, (ours, *others)) if key not in taken]
            for ours, others in synonyms.items()
        } | {ours: [heading_key(theirs)] for ours, theirs in self._mapped.items()}

    def find_header(self, grids: Iterable[Grid], name: str) -> Header:
        """The first row that names every required column, on the only sheet that has one."""
        nearest: list[Row] = []
        found: dict[int, tuple[int, Row]] = {}

        def with_header() -> Iterator[Grid]:
            for grid in grids:
                for number, row in enumerate(islice(grid.rows, ROWS_SEARCHED_FOR_HEADER), 1):
                    if not is_blank(row):
                        nearest.append(row)
                        if not self._missing(row) and self._is_header(row):
                            found[id(grid)] = number, row
                            yield grid
                            break

        grid = only_grid(with_header(), name)
        if grid is not None:
            number, row = found[id(grid)]
            return Header(grid, number, row, self.positions(row, f"{name}, row {number}"))
        if not nearest:
            raise empty_file(name)
        best = min(nearest, key=lambda row: (len(self._missing(row)), not self._is_header(row)))
        raise self._lacking(best, name)

    def positions(self, headings: Row, where: str) -> dict[str, int]:
        if self._missing(headings):
            raise self._lacking(headings, where)
        positions = {}
        for ours, matches in self._matches(headings).items():
            if len(matches) > 1:
                rivals = " and ".join(quoted(headings[position]) for position in matches)
                raise InputError(
                    f"{where}: the columns {rivals} could each be {ours}. "
                    f'Name the right one "{ours}", and no other.'
                )
            positions[ours] = matches[0]
        return positions

    def _matches(self, headings: Row) -> dict[str, list[int]]:
        keys = [heading_key(heading) for heading in headings]
        matches = {}
        for ours, names in self._keys.items():
            own_name = [position for position, key in enumerate(keys) if key in names[:1]]
            if found := own_name or [position for position, key in enumerate(keys) if key in names]:
                matches[ours] = found
        return matches

    def _missing(self, headings: Row) -> list[tuple[str, ...]]:
        matches = self._matches(headings)
        return [need for need in self._required if matches.keys().isdisjoint(need)]

    @staticmethod
    def _is_header(row: Row) -> bool:
        """A lone cell is a title, even if it reads "Age"."""
        return sum(bool(heading.strip()) for heading in row) > 1

    def _lacking(self, headings: Row, where: str) -> InputError:
        filled = [heading for heading in headings if heading.strip()]
        listed = ", ".join(map(quoted, filled[:20])) + (", ..." if len(filled) > 20 else "")
        faults = []
        for need in self._missing(headings):
            names = [self._mapped.get(ours, ours) for ours in need]
            near = get_close_matches(names[0], [heading[:100] for heading in filled], 1, 0.75)
            hint = f"Is it {quoted(near[0])}? " if near else ""
            faults.append(
                f"{where}: no column is called {' or '.join(map(quoted, names))}. "
                f"{hint}The headings found are {listed}. Add the column, or rename it."
            )
        if faults and self._hint:
            faults[-1] += f" {self._hint}"
        return InputError(
            *faults or [f"{where}: only one column was found, {listed}. Add the rest."]
        )
