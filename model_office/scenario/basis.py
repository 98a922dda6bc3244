"""The keys that set a valuation basis, and the exceptions to it."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from model_office.errors import refuse
from model_office.inputs.source import OneOf, Section
from model_office.inputs.valuation_law import standards
from model_office.methods import METHODS
from model_office.names import plain
from model_office.scenario.fields import AgeShift, Fraction, InterestRate, Rate, Whole, Year, Years
from model_office.scenario.lives import LifeKeys
from model_office.scenario.references import (
    STATUTORY,
    Mortality,
    PlanNames,
    Withdrawal,
    as_list,
    is_statutory,
)

_FOR_LIFE = [name for name, method in METHODS.items() if not method.for_annuities]
Method = Annotated[str, OneOf([*_FOR_LIFE, STATUTORY])]
LevelMethod = Annotated[str, OneOf(name for name, method in METHODS.items() if method.level)]
TaxMethod = Annotated[str, OneOf(name for name, method in METHODS.items() if method.commissioners)]
XFactors = Annotated[
    tuple[Annotated[Fraction, Field(gt=0, le=5)], ...],
    Field(min_length=1),
    BeforeValidator(as_list),
]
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
Interest = Annotated[
    Annotated[Schedule, BeforeValidator(_as_schedule), AfterValidator(_open_ended), Tag("<rates>")]
    | Annotated[Literal["statutory"], BeforeValidator(plain), Tag("<law>")],
    Discriminator(lambda value: "<law>" if is_statutory(value) else "<rates>"),
]


class MinimumStandard(Section):
    mortality: Mortality | None = Field(None, description="By default, the table held.")
    interest: Interest | None = Field(None, description="By default, the interest held.")
    method: LevelMethod = Field(
        "crvm", description="The weakest lawful method. `segmented` keeps its own."
    )


class _Basis(Section):
    """What `[valuation]` and its rules have in common. A rule changes only the keys it gives."""

    method: Method = Field("crvm", description="The reserve method.")
    tax_method: TaxMethod | None = Field(
        None, description="The method of the tax reserve. By default, the contract decides."
    )
    floor: Floor = Field("half_cost", description="The least mean reserve held.")
    cash_value_floor: bool | None = Field(
        None,
        description="Hold at least any cash value, with the deferred premium. By default, only "
        "under the method `statutory`.",
    )
    claims: Literal["end_of_year", "immediate"] | None = Field(
        None,
        description="When claims are paid. By default at once under `statutory` and `vm20_term`, "
        "and otherwise at the year's end.",
    )
    pbr_exempt: bool = Field(False, description="Keep the method `statutory` off VM-20.")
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
    x_factors: XFactors | None = Field(
        None,
        description="Under `segmented`, the share of select rates that the deficiency reserve "
        "uses: a figure, or a list by policy year whose last continues.",
    )
    carvm: Literal["continuous", "curtate"] = Field(
        "continuous",
        description="Whether a deferred annuity's owner may wait a day past the anniversary for a "
        "lower surrender charge, or not.",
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


class _Nonforfeiture(Section):
    law: Literal[1941, 1980] | None = Field(
        None, description="By default 1941, or 1980 for issues from the adoption of the 1980 table."
    )
    mortality: Mortality | None = Field(None, description="By default, the valuation table.")
    interest: Interest | None = Field(None, description="By default, as the valuation interest.")


class NonforfeitureRule(Matching, _Nonforfeiture):
    pass


class Nonforfeiture(_Nonforfeiture):
    rules: tuple[NonforfeitureRule, ...] = Field((), description="Exceptions. Later rules win.")


class Rule(Matching, _Basis, Revaluation):
    mortality: Mortality | None = Field(None, description="The valuation table.")
    interest: Interest | None = Field(None, description="The valuation interest.")


Adoptable = Annotated[
    str, OneOf(name for name, one in standards().items() if one.earliest < one.required_from)
]


def _in_time(adopted: dict[str, int]) -> dict[str, int]:
    refuse(
        f"{name} could be adopted from {law.earliest}, and was required from {law.required_from}. "
        "Give a year between them."
        for name, law in standards().items()
        if not law.earliest <= adopted.get(name, law.earliest) <= law.required_from
    )
    return adopted


class ValuationKeys(_Basis):
    mortality: Mortality = Field(
        description='A bundled table, "soa:N", a file, a family, or "statutory".'
    )
    interest: Interest = Field(
        description='One rate, periods of `rate` and `years`, or "statutory".'
    )
    adopted: Annotated[dict[Adoptable, Year], AfterValidator(_in_time)] = Field(
        default_factory=dict,
        description="The first year of issue on a standard that the company took up early.",
    )
    rules: tuple[Rule, ...] = Field((), description="Exceptions. Later rules win.")
