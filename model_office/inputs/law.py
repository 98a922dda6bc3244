"""The dated legal figures under `assumptions/tax/`."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.inputs.bundled import ASSUMPTIONS

RATE_STEPS = ("step_1", "step_2", "step_3", "step_4", "above")


@dataclass(frozen=True, eq=False)
class Dated:
    """A figure that holds from each of its years until the next. The first also holds earlier."""

    from_years: Integers
    values: Floats

    def at(self, years: Integers | int) -> Floats:
        rows = np.maximum(np.searchsorted(self.from_years, years, "right") - 1, 0)
        return np.asarray(self.values[rows])


@dataclass(frozen=True, eq=False)
class Law:
    rates: Dated
    """Corporate tax rates, by step of income."""
    figures: Mapping[str, Dated]

    def at(self, name: str, years: Integers | int) -> Floats:
        return self.figures[name].at(years)

    def whole(self, name: str, year: int) -> int:
        """A figure that is a year, or a count of years."""
        return int(self.at(name, year))


@cache
def load_law() -> Law:
    figures = _rows("figures.csv")
    names = {row["name"] for row in figures}
    rates = _rows("corporate-rates.csv")
    by_name = {name: [row for row in figures if row["name"] == name] for name in names}
    return Law(
        _dated(rates, np.array([[float(row[step]) for step in RATE_STEPS] for row in rates])),
        {
            name: _dated(rows, np.array([float(row["value"]) for row in rows]))
            for name, rows in by_name.items()
        },
    )


def _rows(name: str) -> list[dict[str, str]]:
    with (ASSUMPTIONS / "tax" / name).open(encoding="utf-8-sig", newline="") as file:
        return sorted(csv.DictReader(file), key=lambda row: int(row["from_year"]))


def _dated(rows: list[dict[str, str]], values: Floats) -> Dated:
    return Dated(np.array([int(row["from_year"]) for row in rows]), values)
