"""The keys that describe a plan of insurance, or an annuity."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from model_office.errors import refuse
from model_office.inputs.source import OneOf, Section, Source
from model_office.model_points import ATTRIBUTES, Life
from model_office.notices import Cure, fault
from model_office.scenario.fields import (
    MOST_YEARS,
    Age,
    AgeShift,
    Amount,
    Charge,
    InterestRate,
    PerThousand,
    Rate,
    Share,
    Size,
    Whole,
    Years,
)
from model_office.scenario.lives import spelt_as
from model_office.scenario.references import ScaleFile, as_list, file_or_figures, scale_of
from model_office.wording import listed

STRAIGHT_LINE = "straight_line"
TaxClass = Literal["life", "variable", "certain", "deposit"]
DacCategory = Literal["other", "annuity", "group_life", "pension"]
_OF_ANY_PLAN = ("tax_class", "supplemental", "dac_category", "ceded")
Kind = Literal["life", "endowment", "term", "reported", "payout_annuity", "deferred_annuity"]
ANNUITY_KEYS = {
    "payout_annuity": ("payments", "in_advance", "certain_years", "life", "increase"),
    "deferred_annuity": (
        *("guaranteed_rates", "credited_rates", "surrender_charges", "free_withdrawal"),
    ),
}
"""The keys that only one kind of plan takes."""
_SHARED_WITH_LIFE = {
    "payout_annuity": ("gross_premiums",),
    "deferred_annuity": ("cover_years", "cover_to_age"),
}
_OF_ANY_ANNUITY = ("average_size", "tax_class", "dac_category", "ceded")
MATURITY_AGE = 95
FACE = "face amount"
AMOUNT_IS = {"payout_annuity": "annuity income", "deferred_annuity": "annuity premium"}
Sex = Annotated[str, OneOf(ATTRIBUTES["sex"].values), spelt_as(ATTRIBUTES["sex"])]


class Mortgage(Section):
    mortgage: InterestRate = Field(description="The loan's yearly rate. It ends with the cover.")


def _scale_form(value: Any) -> str:
    return "<level>" if isinstance(value, int | float) else file_or_figures(value)


def _benefit_form(value: Any) -> str:
    if isinstance(value, dict) and "file" not in value:
        return "<mortgage>"
    return "<line>" if value == STRAIGHT_LINE else _scale_form(value)


_Level = Annotated[PerThousand, Tag("<level>")]
_ByYear = Annotated[tuple[PerThousand, ...], Field(min_length=1), Tag("<figures>")]
GrossPremiums = Annotated[
    _Level | _ByYear | Annotated[ScaleFile, scale_of("premiums"), Tag("<file>")],
    Discriminator(_scale_form),
]
DeathBenefits = Annotated[
    _Level
    | _ByYear
    | Annotated[ScaleFile, scale_of("death benefits"), Tag("<file>")]
    | Annotated[Literal["straight_line"], Tag("<line>")]
    | Annotated[Mortgage, Tag("<mortgage>")],
    Discriminator(_benefit_form),
]
CashValues = Annotated[
    Annotated[bool, Tag("<level>")]
    | _ByYear
    | Annotated[ScaleFile, scale_of("cash values"), Tag("<file>")],
    Discriminator(_scale_form),
]
LevelYears = Annotated[tuple[Years, ...], Field(min_length=1), BeforeValidator(as_list)]
_SOME = Field(min_length=1, max_length=MOST_YEARS)
InterestRates = Annotated[tuple[InterestRate, ...], _SOME, BeforeValidator(as_list)]
Charges = Annotated[tuple[Charge, ...], Field(max_length=MOST_YEARS), BeforeValidator(as_list)]


class SizeBand(Section):
    from_amount: Size = Field(description="The smallest policy in the band, in dollars.")
    gross_premiums: GrossPremiums | None = Field(None, description="The band's own scale.")
    discount: PerThousand = Field(0, description="Per 1,000, off the scale.")


class Plan(Section):
    kind: Kind = Field(
        description="What the plan pays. `reported` takes the company's own reserves as they are."
    )
    cover_years: Years | None = Field(None, description="Length of an endowment or term.")
    cover_to_age: Age | None = Field(
        None, description="Or the age at which it ends. A deferred annuity's is 95 by default."
    )
    renews_to_age: Age | None = Field(
        None, description="Term that is level for its cover, and then renews yearly to this age."
    )
    guarantee_years: Years | None = Field(
        None, description="For `statutory` interest, where conversion makes it outlast the cover."
    )
    premium_years: Years | None = Field(None, description="By default, as long as the cover.")
    premium_to_age: Age | None = Field(None, description="Or the age at which premiums end.")
    gross_premiums: GrossPremiums | None = Field(
        None, description="Per 1,000: one rate, a list by policy year, or a file."
    )
    level_years: LevelYears | None = Field(
        None, description="Length of each level period, or a list whose last length repeats."
    )
    death_benefits: DeathBenefits | None = Field(
        None, description='Per 1,000: a list, a file, "straight_line", or `{ mortgage = RATE }`.'
    )
    endowments: dict[Years, PerThousand] | None = Field(
        None, description="Per 1,000, paid on survival to the end of a policy year: `{ 20 = 120 }`."
    )
    return_of_premium: bool = Field(
        False, description="Term that repays the first level period's premiums at its end."
    )
    amount_in_force: Literal["current", "half_initial"] = Field(
        "current", description="How a varying benefit is counted as in force."
    )
    revalue: bool | None = Field(None, description="Whether section 818(c) restates this plan.")
    revaluation_years: Years | None = Field(
        None, description="A term plan's length for section 818(c). By default, its whole cover."
    )
    rider: bool = Field(False, description="A term rider, whose fee has no limit a policy.")
    policy_fee: Amount | None = Field(None, description="Dollars a policy a year.")
    fee_per_thousand: PerThousand | None = Field(
        None, description="The fee per 1,000, charged up to `policy_fee`."
    )
    bands: tuple[SizeBand, ...] = Field((), description="Other premium rates for larger policies.")
    average_size: Size | None = Field(None, description="Dollars a policy, where a mix has none.")
    fractional_loading: Rate = Field(
        0, description="Share added for paying more often than yearly."
    )
    ceded: Share = Field(0, description="Share of each policy that is reinsured.")
    cash_values: CashValues | None = Field(
        None,
        description="true for the legal minimum, false, or per 1,000 at each year's end: a list or "
        "a file. By default, the minimum on all plans but term.",
    )
    dividends: GrossPremiums | None = Field(
        None, description="Per 1,000, at each year's end: one rate, a list, or a file."
    )
    tax_class: TaxClass = Field(
        "life", description="Which rule of section 807 sets its tax reserve."
    )
    supplemental: bool = Field(
        False,
        description="A waiver, accidental death or guaranteed insurability benefit, whose tax "
        "reserve stands apart from its policy's.",
    )
    dac_category: DacCategory = Field("other", description="Sets its rate under section 848.")
    lives: Literal[1, 2] = Field(1, description="2 for second-to-die.")
    second_age: Age | None = Field(None, description="The second life's issue age.")
    second_age_difference: AgeShift | None = Field(
        None, description="Or its age less the first life's: 0 for equal ages."
    )
    second_sex: Sex | None = Field(None, description="By default, the first life's.")
    payments: Annotated[Whole, Field(ge=1, le=52)] = Field(
        12, description="A payout annuity's payments a year."
    )
    in_advance: bool = Field(False, description="Whether its first payment is made at issue.")
    certain_years: Annotated[Whole, Field(ge=0, le=MOST_YEARS)] = Field(
        0, description="The years that it pays whether or not the annuitant lives."
    )
    life: bool = Field(True, description="With false, it makes only the certain payments.")
    increase: InterestRate = Field(0, description="The yearly rise in its income.")
    guaranteed_rates: InterestRates | None = Field(
        None, description="On a deferred annuity's fund, by policy year. The last continues."
    )
    credited_rates: InterestRates | None = Field(
        None, description="What a projection credits to it. By default, the guaranteed rates."
    )
    surrender_charges: Charges | None = Field(
        None, description="Shares of the fund, by policy year. There is none after the list."
    )
    free_withdrawal: Share = Field(
        0, description="The share of the fund that may be taken each year with no charge."
    )

    @property
    def is_annuity(self) -> bool:
        return self.kind in ANNUITY_KEYS

    @property
    def amount_is(self) -> str:
        """What its amount in a mix measures. Unlike amounts are never added together."""
        return AMOUNT_IS.get(self.kind, FACE)

    @property
    def charges_then_none(self) -> tuple[float, ...]:
        return (*(self.surrender_charges or ()), 0)

    @property
    def has_cash_values(self) -> bool:
        """By a scale or the nonforfeiture law. A deferred annuity's follow from its fund."""
        is_usual = self.kind != "term" and not self.is_annuity
        return is_usual if self.cash_values is None else bool(self.cash_values)

    @property
    def cash_value_scale(self) -> tuple[float, ...] | Source | None:
        return None if isinstance(self.cash_values, bool) else self.cash_values

    @property
    def pays_on_survival(self) -> bool:
        """Other than at the end of its cover, or by its own premiums."""
        refunds_and_renews = self.renews_to_age and self.cash_value_scale
        return bool(self.endowments or self.return_of_premium or refunds_and_renews)

    @property
    def unpriced_level_years(self) -> int | None:
        """The first level period of a term plan that states its periods, and no premiums."""
        is_unpriced_term = self.kind == "term" and self.gross_premiums is None
        return self.level_years[0] if self.level_years and is_unpriced_term else None

    @property
    def scale_files(self) -> list[Source]:
        given = [self.gross_premiums, self.death_benefits, self.cash_values, self.dividends]
        given += [band.gross_premiums for band in self.bands]
        return [figures for figures in given if isinstance(figures, Source)]

    @property
    def second_life(self) -> Life:
        """The attributes in which it may differ from the first."""
        return {"sex": self.second_sex} if self.second_sex else {}

    @property
    def depends_on_size(self) -> bool:
        return bool(self.bands) or (self.policy_fee is not None and not self.rider)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.is_annuity:
            checks = self._annuity_checks()
        else:
            checks = self._term_checks() + self._renewal_checks()
            checks += self._premium_checks() + self._life_checks()
            checks += [
                (key in self.model_fields_set, f'{key} is for kind = "{kind}". Remove it.')
                for kind, keys in ANNUITY_KEYS.items()
                for key in keys
            ]
        refuse(words for is_wrong, words in checks if is_wrong)
        return self

    def model_post_init(self, _: Any) -> None:
        if self.is_annuity:  # written past pydantic, so that they do not count as given
            implied = self._implied_by_annuity().items()
            vars(self).update({k: v for k, v in implied if k not in self.model_fields_set})

    def _implied_by_annuity(self) -> dict[str, Any]:
        keys: dict[str, Any] = {"premium_years": 1, "dac_category": "annuity"}
        if self.kind == "deferred_annuity":
            keys |= {"gross_premiums": 1000.0, "credited_rates": self.guaranteed_rates}
            return keys | ({} if self.cover_years else {"cover_to_age": MATURITY_AGE})
        certain = {"cover_years": self.certain_years, "tax_class": "certain"}
        return keys if self.life else keys | certain

    def _annuity_checks(self) -> list[tuple[bool, str]]:
        own = (*ANNUITY_KEYS[self.kind], *_SHARED_WITH_LIFE[self.kind], *_OF_ANY_ANNUITY)
        others = sorted(self.model_fields_set - {"kind", *own})
        guaranteed, credited = self.guaranteed_rates or (0,), self.credited_rates
        return [
            (
                bool(others),
                f"a {self.kind.replace('_', ' ')} takes only {listed(own)}. "
                f"Remove {listed(others) if others else ''}.",
            ),
            (
                self.kind == "deferred_annuity" and self.guaranteed_rates is None,
                "a deferred annuity needs its guaranteed_rates, such as [0.045, 0.045, 0.01].",
            ),
            (
                self._given("cover_years", "cover_to_age") > 1,
                fault("bad_key", "give cover_years or cover_to_age, not both.", cure=_drop(2)),
            ),
            (
                credited is not None
                and any(_in(credited, t) < _in(guaranteed, t) for t in range(MOST_YEARS)),
                "a credited rate is below that year's guaranteed rate. Raise it.",
            ),
            (
                not self.life and not self.certain_years,
                "with life = false only the certain payments are made. Give certain_years.",
            ),
        ]

    def _given(self, *keys: str) -> int:
        return sum(getattr(self, key) is not None for key in keys)

    def _term_checks(self) -> list[tuple[bool, str]]:
        covers = self._given("cover_years", "cover_to_age")
        too_long = "premiums would run for longer than the cover. Shorten {}, or lengthen {}."
        return [
            (
                self.kind == "life" and covers > 0,
                "a life plan covers the whole of life. Remove cover_years or cover_to_age, "
                'or make its kind "endowment" or "term".',
            ),
            (
                self.kind in ("endowment", "term") and covers != 1,
                fault("bad_key", "give either cover_years or cover_to_age.", cure=_drop(covers)),
            ),
            (
                self._given("premium_years", "premium_to_age") > 1,
                fault("bad_key", "give premium_years or premium_to_age, not both.", cure=_drop(2)),
            ),
            (
                _exceeds(self.premium_years, self.cover_years),
                too_long.format("premium_years", "cover_years"),
            ),
            (
                _exceeds(self.premium_to_age, self.cover_to_age),
                too_long.format("premium_to_age", "cover_to_age"),
            ),
            (
                self.kind == "reported" and not self.model_fields_set <= {"kind", *_OF_ANY_PLAN},
                f"a reported plan is not modeled, so it takes only {listed(_OF_ANY_PLAN)}. "
                "Remove its other keys.",
            ),
            (self.rider and self.kind != "term", 'a rider is term cover. Set kind = "term".'),
        ]

    def _renewal_checks(self) -> list[tuple[bool, str]]:
        renews = self.renews_to_age is not None
        others = ("premium_years", "premium_to_age", "level_years", "death_benefits")
        return [
            (
                (renews or self.return_of_premium) and self.kind != "term",
                'renews_to_age and return_of_premium are for term cover. Set kind = "term".',
            ),
            *(
                (
                    renews and self._given(key) > 0,
                    "term that renews is level for its cover, and then pays yearly for the same "
                    f"benefit. Remove {key}, or renews_to_age.",
                )
                for key in others
            ),
            (
                _exceeds(self.cover_to_age, self.renews_to_age),
                "renews_to_age is before the end of the level period. Raise it, or remove it.",
            ),
            (
                not renews and _exceeds(max(self.endowments or [0]), self.cover_years),
                "an endowment falls after the cover ends. Move it, or lengthen cover_years.",
            ),
        ]

    def _premium_checks(self) -> list[tuple[bool, str]]:
        has_fee = self._given("policy_fee", "fee_per_thousand") > 0
        limits = [band.from_amount for band in self.bands]
        return [
            (
                self.gross_premiums is None and bool(has_fee or limits or self.fractional_loading),
                "a fee, a band or a loading changes a basic rate. Give gross_premiums too.",
            ),
            (limits != sorted(set(limits)), "list the bands by rising from_amount."),
            (
                self.rider and has_fee and self.fee_per_thousand is None,
                "a rider's fee is part of its rate. Give fee_per_thousand.",
            ),
        ]

    def _life_checks(self) -> list[tuple[bool, str]]:
        ages = self._given("second_age", "second_age_difference")
        return [
            (
                self.lives == 2 and ages == 0,
                "the second life has no age. Give second_age, "
                "or second_age_difference (0 for equal ages).",
            ),
            (ages > 1, "give second_age or second_age_difference, not both."),
            (
                self.lives == 1 and ages + self._given("second_sex") > 0,
                "a second life is described, but the plan has one. Set lives = 2.",
            ),
        ]


def _in(by_year: tuple[float, ...], place: int) -> float:
    return by_year[min(place, len(by_year) - 1)]


def _drop(given: int) -> Cure | None:
    return Cure("Clear the one that is not wanted", "unset") if given else None


def _exceeds(term: int | None, limit: int | None) -> bool:
    return term is not None and limit is not None and term > limit
