"""Names a user's file, with the settings that settle what the file itself leaves open."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of a scenario. An unknown key is an error, and nothing changes once it is read."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Reading(Section):
    """How to read a file that could be read in more than one way."""

    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None


class Source(Reading):
    """A file, a bundled table or `soa:N`. A bare string in a scenario stands for `file` alone."""

    file: str
    per: Literal[1, 100, 1000] | None = None
    """What the rates of a rate table are per."""
    part: int | str | None = None
    """Which of a file's several tables to take, or "ultimate" to leave out the select rates."""
