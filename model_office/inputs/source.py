"""Names a user's file, with the settings that settle what the file itself leaves open."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import CoreSchema, core_schema


class OneOf:
    """Annotates a key whose choices are the rows of some table."""

    def __init__(self, choices: Iterable[Any]) -> None:
        self.choices = list(choices)

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.literal_schema(self.choices)


class Section(BaseModel):
    """A table of a scenario. An unknown key is an error, and nothing changes once it is read."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Reading(Section):
    """How to read a file that could be read in more than one way."""

    sheet: str | None = Field(None, description="Which sheet of a workbook.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    date_order: Literal["dmy", "mdy", "ymd", "serial"] | None = Field(
        None, description="Day, month or year first; or that bare numbers are Excel's day numbers."
    )
    encoding: str | None = Field(None, description='A code page, such as "cp1251".')


class Source(Reading):
    """A file, a bundled table or `soa:N`. A bare string in a scenario stands for `file` alone."""

    file: str = Field(description="The path, or the table's name.")
    per: Literal[1, 100, 1000, 10_000, 100_000] | None = Field(
        None, description="What a table's rates are per."
    )
    part: int | str | None = Field(
        None, description='One of a file\'s several tables, or "ultimate" to drop select rates.'
    )
