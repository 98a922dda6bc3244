"""How a row is held: at our reserve, or at the one that the company reports, and why.

It is settled once, as the row is read. From then on the column `held` says so.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import TYPE_CHECKING, Literal

import numpy as np

from model_office.arrays import Flags, Integers
from model_office.inputs.in_force.columns import AGE, AMOUNT, ANNUITY_AMOUNTS, ISSUE
from model_office.model_points import ATTRIBUTES

if TYPE_CHECKING:
    from model_office.inputs.reader.batch import Mark

Reserves = Literal["modeled", "reported", "either"]


class Held(IntEnum):
    MODELED = 0
    BY_PLAN = 1
    AS_ASKED = 2
    UNKNOWN_PLAN = 3
    UNKNOWN_CLASS = 4
    NO_EXPIRY = 5
    PAST_COVER = 6
    UNMODELABLE = 7


WHY = {
    Held.MODELED: "modeled",
    Held.BY_PLAN: "as reported: a reported plan",
    Held.AS_ASKED: "as reported",
    Held.UNKNOWN_PLAN: "as reported: unknown plan",
    Held.UNKNOWN_CLASS: "as reported: unknown class",
    Held.NO_EXPIRY: "as reported: extended term with no expiry",
    Held.PAST_COVER: "as reported: in force past its plan's cover",
    Held.UNMODELABLE: "as reported: its terms cannot be modeled",
}
PAST_COVER = "cover"
"""Stands for the column at fault, where a policy has outlasted its plan."""
ONLY_TO_MODEL = (
    *("gross_premium", "second_age", "premium_mode", "expiry_date"),
    *("valuation_interest", "valuation_table", *ANNUITY_AMOUNTS.values()),
)
"""The columns that say nothing of a row that is held as reported."""
WHEN_AT_FAULT = {
    **dict.fromkeys(("plan", *AGE, *ISSUE, *AMOUNT, *ONLY_TO_MODEL), Held.UNMODELABLE),
    **dict.fromkeys(ATTRIBUTES, Held.UNKNOWN_CLASS),
    **dict.fromkeys(("status", "expiry_date"), Held.NO_EXPIRY),
    PAST_COVER: Held.PAST_COVER,
}
"""Under `either`: the columns whose faults the company's own reserve gets round."""


def held_by_plan(plan: Integers, is_reported: Flags, reserves: Reserves) -> Integers:
    """`is_reported` is by plan of the scenario. A negative plan is a fault, whatever is asked."""
    if reserves == "reported":
        return np.full(len(plan), Held.AS_ASKED.value)
    by_plan = np.append(np.where(is_reported, Held.BY_PLAN, Held.MODELED), Held.UNKNOWN_PLAN)
    return np.where(plan < 0, 0, by_plan.take(plan, mode="clip"))


def held_for_faults(faults: Iterable[Mark], rows: int) -> Integers:
    """Under `either`: by the first fault of each row."""
    held = np.zeros(rows, np.int64)
    for fault in faults:
        held[fault.bad & (held == Held.MODELED)] = WHEN_AT_FAULT.get(fault.column, Held.MODELED)
    return held
