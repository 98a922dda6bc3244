"""The `[in_force]` table of a scenario."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model

from model_office.inputs.in_force.columns import AGE, AMOUNT, FIELDS, ISSUE
from model_office.inputs.in_force.holding import Reserves
from model_office.inputs.reader.dates import sure_date
from model_office.inputs.source import OneOf, Reading
from model_office.model_points import ATTRIBUTES

OurColumn = Annotated[str, OneOf(name for name in FIELDS if name != "age")]
_NEEDED = ("plan", *AMOUNT, *AGE, *ISSUE, "reported_reserve")
OPTIONAL = tuple(name for name in FIELDS if name not in _NEEDED)


def mapping_key(column: str) -> str:
    """The key that maps a column's codes is its plural."""
    return column + ("es" if column.endswith(("s", "x")) else "s")


def _mapping(label: str, example: str) -> Any:
    description = f'The {label} that each code in the file stands for, as in `2 = "{example}"`.'
    return dict[str, str | bool], Field(default_factory=dict, description=description)


if TYPE_CHECKING:
    CodeKeys = Reading
else:
    CodeKeys = create_model(
        "CodeKeys",
        __base__=Reading,
        statuses=_mapping("status", "lapsed"),
        valuation_tables=_mapping("family of tables", "1980-cso"),
        premium_modes=_mapping("premium mode", "quarterly"),
        **{mapping_key(n): _mapping(one.label, one.values[-1]) for n, one in ATTRIBUTES.items()},
    )


class InForce(CodeKeys):
    """A file of policies in force, and how to read it."""

    file: str | None = Field(
        default=None, description="A CSV, Excel or Parquet file of the opening business."
    )
    as_of: Annotated[date, BeforeValidator(sure_date)] | None = Field(
        default=None, description="The date at which the file was drawn."
    )
    reserves: Reserves = Field(
        default="modeled",
        description="Whose reserves each row is held at: ours, those `reported` in the file, or "
        "`either`, which takes the file's where a row cannot be modeled.",
    )
    age_basis: Literal["nearest", "last"] = Field(
        default="nearest",
        description="Whether an age worked out from a birth date is nearest or last birthday.",
    )
    columns: dict[OurColumn, str] = Field(
        default_factory=dict,
        description='The file\'s heading for each of our columns, as in `plan = "policy_term"`.',
    )
    ignore: tuple[Annotated[str, OneOf(OPTIONAL)], ...] = Field(
        default=(), description="Our columns that are not to be looked for, unless they are mapped."
    )
    plans: dict[str, str] = Field(
        default_factory=dict,
        description='The plan that each code in the file stands for, as in `WL = "whole_life"`.',
    )
    unit: float | None = Field(
        default=None,
        gt=0,
        le=1e9,
        description="The dollars in each unit of the amount column, such as 1000.",
    )
    skip_bad_rows: bool = Field(
        default=False,
        description="Value the good rows and set the others aside, rather than stop.",
    )
