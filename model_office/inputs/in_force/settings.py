"""The `[in_force]` table of a scenario."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from model_office.inputs.reader.dates import sure_date
from model_office.inputs.source import Reading

Column = Literal[
    "policy_id",
    "plan",
    "amount",
    "amount_per_policy",
    "policies",
    "issue_age",
    "birth_date",
    "issue_date",
    "issue_year",
    "duration_months",
    "sex",
    "gross_premium",
    "second_age",
    "ceded",
]


class InForce(Reading):
    """A file of policies in force, and how to read it."""

    file: str | None = Field(
        default=None, description="A CSV, Excel or Parquet file of the opening business."
    )
    as_of: Annotated[date, BeforeValidator(sure_date)] | None = Field(
        default=None, description="The date at which the file was drawn."
    )
    age_basis: Literal["nearest", "last"] = Field(
        default="nearest",
        description="Whether an age worked out from a birth date is nearest or last birthday.",
    )
    columns: dict[Column, str] = Field(
        default_factory=dict,
        description='The file\'s heading for each of our columns, as in `plan = "policy_term"`.',
    )
    plans: dict[str, str] = Field(
        default_factory=dict,
        description='The plan that each code in the file stands for, as in `WL = "whole_life"`.',
    )
    skip_bad_rows: bool = Field(
        default=False,
        description="Value the good rows and set the others aside, rather than stop.",
    )
