"""The `[in_force]` table of a scenario."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from model_office.inputs.in_force.columns import SYNONYMS
from model_office.inputs.reader.dates import sure_date
from model_office.inputs.source import OneOf, Reading

OurColumn = Annotated[str, OneOf(name for name in SYNONYMS if name != "age")]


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
    columns: dict[OurColumn, str] = Field(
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
