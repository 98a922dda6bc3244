"""The keys of a dial: one dated change to new business, laid over the mix."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from model_office.errors import Faults
from model_office.inputs.source import Section
from model_office.scenario.fields import (
    MOST_YEARS,
    Age,
    AgeShift,
    Amount,
    Growth,
    Multiple,
    Share,
    Year,
    Years,
)
from model_office.scenario.references import PlanName, PlanNames

MOST_DIALS = 100

ByYear = float | tuple[float, ...] | dict[int, float]
"""One figure, a list from the dial's first year, or a table by calendar year."""


def _form(value: Any) -> str:
    if isinstance(value, dict):
        return "<table>"
    return "<list>" if isinstance(value, list | tuple) else "<level>"


_SOME = Field(min_length=1, max_length=MOST_YEARS)
Volumes = Annotated[
    Annotated[Amount, Tag("<level>")]
    | Annotated[tuple[Amount, ...], _SOME, Tag("<list>")]
    | Annotated[dict[Year, Amount], _SOME, Tag("<table>")],
    Discriminator(_form),
]
Growths = Annotated[
    Annotated[Growth, Tag("<level>")]
    | Annotated[tuple[Growth, ...], _SOME, Tag("<list>")]
    | Annotated[dict[Year, Growth], _SOME, Tag("<table>")],
    Discriminator(_form),
]


class Dial(Section):
    scale: Multiple | None = Field(None, description="Multiply the amounts issued by this.")
    move_to: PlanName | None = Field(None, description="Issue this plan instead, at the same ages.")
    age_shift: AgeShift | None = Field(None, description="Years added to the issue ages.")
    treaty: str | None = Field(None, description="Cede the issues under this treaty.")
    share: Share = Field(
        1.0, description="The share that `move_to`, `age_shift` or `treaty` moves."
    )
    volume: Volumes | None = Field(
        None,
        description="Total dollars issued: one figure, a list from `from_year`, or a table by "
        "year. A year with no figure grows from the last that has one.",
    )
    growth: Growths | None = Field(
        None,
        description="In place of `issues.growth`: one rate, a list from `from_year`, or a table "
        "by year. A year with no rate keeps the last.",
    )
    stop: bool | None = Field(None, description="Issue no more.")
    plans: PlanNames | None = Field(None, description="The plans it acts on. By default, all.")
    from_age: Age | None = Field(None, description="The youngest issue age it acts on.")
    to_age: Age | None = Field(None, description="The oldest issue age it acts on.")
    from_year: Year | None = Field(
        None, description="The first calendar year of issue it acts on. By default, `first_year`."
    )
    to_year: Year | None = Field(None, description="The last calendar year of issue it acts on.")
    grade_years: Years = Field(1, description="It comes in by equal steps over this many years.")

    @property
    def moves(self) -> bool:
        return (self.move_to, self.age_shift, self.treaty) != (None, None, None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        others = (self.scale, self.volume, self.growth, self.stop)
        actions = self.moves + sum(action is not None for action in others)
        by_year = self.volume if self.growth is None else self.growth
        faults = Faults()
        if not actions:
            faults.add(
                "say what it does: give scale, move_to, age_shift, volume, growth, treaty or stop."
            )
        elif actions > 1:
            faults.add("a dial does one thing. Give each change a dial of its own.")
        elif "share" in self.model_fields_set and not self.moves:
            faults.add("share goes with move_to, age_shift or treaty. Remove it, or use scale.")
        for of, first, last in (
            ("year", self.from_year, self.to_year),
            ("age", self.from_age, self.to_age),
        ):
            if first is not None and last is not None and first > last:
                faults.add(f"from_{of} ({first}) is after to_{of} ({last}). Swap them.")
        if isinstance(by_year, dict) and self.from_year not in (None, min(by_year)):
            faults.add("a table by year starts in its own first year. Remove from_year.")
        if self.move_to is not None and self.plans == (self.move_to,) and not self.age_shift:
            faults.add("it moves a plan to itself. Name the plan that loses business in `plans`.")
        faults.raise_any()
        return self

    def start(self, first_year: int) -> int:
        """The first calendar year of issue that it alters."""
        by_year = self.volume if self.growth is None else self.growth
        return min(by_year) if isinstance(by_year, dict) else self.from_year or first_year


Dials = Annotated[dict[str, Dial], Field(max_length=MOST_DIALS)]
