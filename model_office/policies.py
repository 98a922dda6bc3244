"""Business as the engine takes it: a mix of new issues, or a batch of policies in force."""

from dataclasses import dataclass

from model_office.arrays import Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Mix:
    """A year's issues, one element a row. Amounts are in force at the end of the year of issue."""

    plan: Integers
    """Position among the scenario's plans."""
    issue_age: Integers
    female: Flags
    amount: Floats
    average_size: Floats
    """Dollars a policy, for policy fees and bands. NaN where the mix does not say."""

    def __getitem__(self, rows: Integers | Flags) -> "Mix":
        return Mix(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Policies:
    """Checked rows of an in-force file, one element a row. None marks a column the file lacks."""

    row: Integers
    """The row's number in the file, as a spreadsheet would show it."""
    plan: Integers
    """Position among the scenario's plans."""
    issue_age: Integers
    issue_year: Integers
    policy_year: Integers
    """At the valuation date. 0 where the policy is not yet issued."""
    amount: Floats
    policies: Floats | None = None
    """How many policies the row stands for; otherwise one."""
    female: Flags | None = None
    gross_premium: Floats | None = None
    """Dollars a year for the whole row; NaN where blank."""
    second_age: Integers | None = None
    """Issue age of the second life; -1 where blank."""
    ceded: Floats | None = None
    """Dollars of the amount that are reinsured."""


@dataclass(frozen=True, eq=False)
class Scale:
    """Per 1,000, by issue age (rows, from age 0) and policy year. NaN where none is given."""

    name: str
    per_thousand: Floats
