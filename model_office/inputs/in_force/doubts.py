"""Rows that can be valued, but in which one cell puts another in doubt."""

from typing import NamedTuple

from model_office.notices import Cure


class Doubt(NamedTuple):
    kind: str
    what: str
    """Has a place for the dollars."""
    cure: Cure | None
    reason: str = ""
    """Follows the cell, where the user has asked that such rows be held as reported."""


_BY_STATUS = Cure(
    "If the status is right, pass over the column of dates",
    "in_force.ignore",
    '["termination_date", "lapse_date"]',
)
REINSTATED = Doubt(
    "status_over_date",
    "Policies with {} have a past date of lapse, but are valued, since their status is "
    "reinstated, reduced paid-up or extended term.",
    Cure("If they have ended, map that status", "in_force.statuses.Reinstated", '"lapsed"'),
)
ENDED_BY_DATE = Doubt(
    "date_over_status",
    "Policies with {} are in force by their status, but are left out, since they have a past "
    "date of ending.",
    _BY_STATUS,
)
ENDING_LATER = Doubt(
    "date_over_status",
    "Policies with {} have ended by their status, but are valued, since their date of ending is "
    "after the valuation date.",
    _BY_STATUS,
)
STILL_PAYING = Doubt(
    "paid_up_but_paying",
    "Policies with {} are paid up by their status, but are valued with the premiums that their "
    "plans have still to come.",
    Cure("If none are due, say so", "in_force.statuses", '{ "Paid Up" = "reduced paid-up" }'),
)
NEGATIVE_RESERVE = Doubt(
    "negative_reserve",
    "Policies with {} are held at a negative reserve.",
    Cure("If the minus only marks a credit, give every reserve the same sign"),
)


def fell_back(heading: str, reason: str) -> Doubt:
    what = f"Policies with {{}} are held as reported, since their {heading} cannot be modeled."
    return Doubt("fell_back", what, None, reason)
