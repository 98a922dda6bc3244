"""The keys that say what business costs to sell and to keep."""

from typing import Annotated, TypeVar

from pydantic import BeforeValidator, Field

from model_office.inputs.source import Section
from model_office.scenario.basis import Matching
from model_office.scenario.fields import (
    MOST_YEARS,
    Amount,
    Charge,
    Commission,
    InterestRate,
    Multiple,
    PerThousand,
)
from model_office.scenario.references import as_list

Figure = TypeVar("Figure")
ByPolicyYear = Annotated[
    tuple[Figure, ...], Field(min_length=1, max_length=MOST_YEARS), BeforeValidator(as_list)
]


class Costs(Section):
    per_policy: ByPolicyYear[Amount] = Field(
        (0,),
        description="Dollars a policy. Like the next three, it is a figure, or a list by policy "
        "year whose last continues.",
    )
    per_thousand: ByPolicyYear[PerThousand] = Field(
        (0,), description="Dollars per 1,000 of the initial amount."
    )
    commission: ByPolicyYear[Commission] = Field((0,), description="A share of the premium.")
    of_premium: ByPolicyYear[Charge] = Field((0,), description="A further share, as for its tax.")
    inflation: InterestRate = Field(
        0.0, description="A year, on `per_policy` and `per_thousand`, from the first year."
    )
    multiple: Multiple = Field(1.0, description="Times all these expenses.")


class ExpenseRule(Matching, Costs):
    pass


class Expenses(Costs):
    rules: tuple[ExpenseRule, ...] = Field((), description="Exceptions. Later rules win.")
