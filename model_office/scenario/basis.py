"""The keys that set a valuation basis, and the exceptions to it."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from model_office.inputs.source import OneOf, Section
from model_office.methods import METHODS
from model_office.scenario.fields import AgeShift, InterestRate, Rate, Whole, Year, Years
from model_office.scenario.lives import LifeKeys
from model_office.scenario.references import Mortality, PlanNames, Withdrawal

Method = Annotated[str, OneOf(METHODS)]
LevelMethod = Annotated[str, OneOf(name for name, method in METHODS.items() if method.level)]
Floor = Literal["half_cost", "half_net_premium", "zero_terminal", "additional", "none"]


class InterestPeriod(Section):
    rate: InterestRate = Field(description="The rate in this run of policy years.")
    years: Years | None = Field(None, description="Its length. The last period has none.")


def _as_schedule(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    return [value if isinstance(value, dict) else {"rate": value}]


def _open_ended(periods: tuple[InterestPeriod, ...]) -> tuple[InterestPeriod, ...]:
    if not periods or periods[-1].years or not all(period.years for period in periods[:-1]):
        raise ValueError(
            "give every period its `years` but the last, which runs to the end: "
            "[{ rate = 0.03, years = 23 }, { rate = 0.025 }]."
        )
    return periods


Schedule = tuple[InterestPeriod, ...]
Interest = Annotated[Schedule, BeforeValidator(_as_schedule), AfterValidator(_open_ended)]


class MinimumStandard(Section):
    mortality: Mortality | None = Field(None, description="By default, the table held.")
    interest: Interest | None = Field(None, description="By default, the interest held.")
    method: LevelMethod = Field("crvm", description="The weakest method that the law allows.")


class _Basis(Section):
    """What `[valuation]` and its rules have in common. A rule changes only the keys it gives."""

    method: Method = Field("crvm", description="The reserve method.")
    floor: Floor = Field("half_cost", description="The least mean reserve held.")
    margin_offset: bool = Field(
        False, description="Lessen the `additional` reserve by the gross premiums' margin over net."
    )
    grade_years: Annotated[Years, Field(ge=2)] = Field(
        20, description="The year in which `graded` reaches net level."
    )
    factor_decimals: Annotated[Whole, Field(ge=0, le=12)] | None = Field(
        None, description="Round mean reserves per 1,000 to this many decimals."
    )
    revalue: bool = Field(True, description="Whether section 818(c) restates the reserve.")
    setback: AgeShift = Field(0, description="Years taken off the age before the table is read.")
    withdrawal: Withdrawal | None = Field(None, description="Lapses in the basis (Kabele).")
    second_mortality: Mortality | None = Field(
        None, description="The second life's table. By default, the one that its sex would get."
    )
    second_to_die: Literal["I", "II"] = Field("II", description="Frasier's method for two lives.")
    minimum_standard: MinimumStandard | None = Field(
        None, description="Hold a deficiency reserve only so far as this basis needs one."
    )


class Revaluation(Section):
    permanent: Rate = Field(0.021, description="R for life and endowment plans.")
    long_term: Rate = Field(0.005, description="R for long term plans.")
    long_term_over_years: Annotated[Whole, Field(ge=0)] = Field(
        15, description="Term is long if it covers more years than this."
    )


class Matching(LifeKeys):
    """The keys that say which business a rule is for. One that is left out matches all."""

    plans: PlanNames | None = Field(None, description="The plans it applies to.")
    issued_from: Year | None = Field(None, description="The first issue year it applies to.")
    issued_to: Year | None = Field(None, description="The last issue year it applies to.")

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.issued_from and self.issued_to and self.issued_from > self.issued_to:
            raise ValueError(
                f"issued_from ({self.issued_from}) is after issued_to ({self.issued_to}), "
                "so the rule would match nothing. Swap them."
            )
        return self

    def changes(self) -> dict[str, Any]:
        """The keys that this rule sets."""
        keys = self.model_fields_set.difference(Matching.model_fields)
        return {key: getattr(self, key) for key in sorted(keys) if getattr(self, key) is not None}


class Rule(Matching, _Basis, Revaluation):
    mortality: Mortality | None = Field(None, description="The valuation table.")
    interest: Interest | None = Field(None, description="The valuation interest.")


class ValuationKeys(_Basis):
    mortality: Mortality = Field(description='A bundled table, "soa:N", or a file.')
    interest: Interest = Field(description="One rate, or periods of `rate` and `years`.")
    rules: tuple[Rule, ...] = Field((), description="Exceptions. Later rules win.")
