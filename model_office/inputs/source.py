"""Names a user's file, with the settings that settle what the file itself leaves open."""

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_core import CoreSchema, core_schema

from model_office.names import plain


class OneOf:
    """Annotates a key whose choices are the rows of some table."""

    def __init__(self, choices: Iterable[Any]) -> None:
        self.choices = list(choices)

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.literal_schema(self.choices)


def is_choice(text: str, choice: str) -> bool:
    """In any case and spacing: "Net Level" and "NetLevel" are both net_level."""
    return plain(text).replace("_", "") == plain(choice).replace("_", "")


def choices_in(annotation: Any) -> list[Any]:
    if isinstance(annotation, OneOf):
        return annotation.choices
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for argument in get_args(annotation) for choice in choices_in(argument)]


@cache
def _words_for(section: type[BaseModel], key: str) -> list[str]:
    choices = choices_in(section.model_fields[key].rebuild_annotation())
    return [choice for choice in choices if isinstance(choice, str)]


def _respelled(value: Any, words: list[str]) -> Any:
    match value:
        case str():
            return next((word for word in words if is_choice(value, word)), value)
        case list() | tuple():
            return [_respelled(entry, words) for entry in value]
        case dict():
            table = {_respelled(key, words): entry for key, entry in value.items()}
            return table if len(table) == len(value) else value  # one spelled twice is refused
    return value


class Section(BaseModel):
    """A table of a scenario. An unknown key is an error, and nothing changes once it is read."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _choices_as_we_spell_them(cls, value: Any, info: ValidationInfo) -> Any:
        words = _words_for(cls, str(info.field_name))
        return _respelled(value, words) if words else value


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
