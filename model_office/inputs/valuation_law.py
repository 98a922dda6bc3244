"""The dated figures of the valuation law, under `assumptions/valuation/`."""

import csv
from functools import cache
from typing import NamedTuple

from model_office.inputs.bundled import ASSUMPTIONS

GUARANTEES = {"up_to_10_years": 10, "up_to_20_years": 20, "over_20_years": 21}
"""Each column of rates, with a length of guarantee that stands for it."""
_DOUBTED = {"": (), "the shortest and the longest": (10, 21)}


class Standard(NamedTuple):
    kind: str
    earliest: int
    """The first year in which a company could adopt it."""
    required_from: int


class ValuationRate(NamedTuple):
    by_calendar_year: bool
    issued_from: int
    issued_to: int
    guarantee: int
    rate: float
    is_unconfirmed: bool


def rows_of(name: str) -> list[dict[str, str]]:
    with (ASSUMPTIONS / "valuation" / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@cache
def standards() -> dict[str, Standard]:
    return {
        row["name"]: Standard(row["kind"], int(row["earliest"]), int(row["required_from"]))
        for row in rows_of("standards.csv")
    }


@cache
def valuation_rates() -> list[ValuationRate]:
    return [
        ValuationRate(
            row["kind"] == "calendar_year",
            int(row["issued_from"]),
            int(row["issued_to"]),
            guarantee,
            float(row[column]),
            guarantee in _DOUBTED.get(row["unconfirmed"], GUARANTEES.values()),
        )
        for row in rows_of("interest.csv")
        for column, guarantee in GUARANTEES.items()
    ]
