"""The keys that say how business is expected to run off."""

from typing import Any, Self

from pydantic import Field, model_validator

from model_office.inputs.source import Section
from model_office.scenario.basis import Matching
from model_office.scenario.fields import AgeShift, Multiple, Year
from model_office.scenario.references import Mortality, Withdrawal


class Expected(Section):
    mortality: Mortality | None = Field(
        None, description="Deaths expected. By default, with a notice, `valuation.mortality`."
    )
    female_mortality: Mortality | None = Field(None, description="A separate table for women.")
    second_mortality: Mortality | None = Field(
        None, description="A separate table for the second of two lives."
    )
    female_setback: AgeShift = Field(0, description="Years taken off women's ages.")
    mortality_multiple: Multiple = Field(1.0, description="Times the table's rates.")
    withdrawal: Withdrawal | None = Field(
        None, description="A table, a rate, or a list by policy year. By default, with a notice, 0."
    )
    withdrawal_multiple: Multiple = Field(1.0, description="Times the withdrawal rates.")


class ExperienceRule(Matching, Expected):
    from_year: Year | None = Field(None, description="The first calendar year it applies in.")
    to_year: Year | None = Field(None, description="The last calendar year it applies in.")

    @model_validator(mode="after")
    def _calendar_in_order(self) -> Self:
        if self.from_year and self.to_year and self.from_year > self.to_year:
            raise ValueError(
                f"from_year ({self.from_year}) is after to_year ({self.to_year}). Swap them."
            )
        return self

    def changes(self) -> dict[str, Any]:
        return {key: v for key, v in super().changes().items() if key in Expected.model_fields}


class Experience(Expected):
    rules: tuple[ExperienceRule, ...] = Field((), description="Exceptions. Later rules win.")
