"""What the checks need of a batch of raw cells, whether from a file or from memory."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.inputs.reader.text import quoted

UNREADABLE = np.inf
REPEATED = "is the id of an earlier row too. Remove one row, or give each its own id."


class RawCells(Protocol):
    rows: Integers

    def numbers(self, column: str) -> Floats | Integers:
        """NaN where blank, and `UNREADABLE` where there is something else than a number."""

    def parsed(self, column: str, parse: Callable[[str], int]) -> Integers:
        """`parse` of each cell, which is called once for each distinct one."""

    def text(self, column: str, index: int) -> str: ...

    def place(self, column: str, index: int) -> str: ...


@dataclass(frozen=True)
class Mark:
    """The rows of a batch that have one fault."""

    bad: Flags
    column: str
    reason: str
    """Follows the cell's value in a message."""
    detail: Callable[[int], str] | None = None
    """A fuller reason for one row, too slow to work out for them all."""


def first_faults(cells: RawCells, marks: list[Mark], most: int) -> list[str]:
    """Messages for the first faults, in the order of the rows."""
    found = [(int(index), mark) for mark in marks for index in np.flatnonzero(mark.bad)[:most]]
    faults = []
    for index, mark in sorted(found, key=lambda fault: fault[0])[:most]:
        text = cells.text(mark.column, index)
        value = quoted(text) if text.strip() else "the cell"
        reason = mark.detail(index) if mark.detail else mark.reason
        faults.append(f"{cells.place(mark.column, index)}: {value} {reason}")
    return faults
