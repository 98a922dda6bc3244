"""The keys that forecast business which is held as reported."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from model_office.inputs.source import Section
from model_office.scenario.fields import MOST_YEARS, Growth, Multiple
from model_office.scenario.references import as_list

Growths = Annotated[
    tuple[Growth, ...], Field(min_length=1, max_length=MOST_YEARS), BeforeValidator(as_list)
]


class Outlook(Section):
    growth: Growths | None = Field(
        None,
        description="Of the reserve, a year: one rate, or a list from `first_year` whose last "
        "continues. Business with none is left out of a projection.",
    )
    margin: Growth = Field(
        0, description="The gain before tax, over the year's opening reserve, net of reinsurance."
    )
    premiums: Multiple = Field(0, description="Over the year's opening reserve.")


class ForecastRule(Outlook):
    plans: Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(as_list)] = Field(
        description="The plans that it applies to, or the file's own codes."
    )


class ForecastKeys(Outlook):
    rules: tuple[ForecastRule, ...] = Field((), description="Exceptions. Later rules win.")
