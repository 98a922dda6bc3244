"""The kinds of value that scenario keys take."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.rates import OLDEST_AGE

MOST_YEARS = 200
HIGHEST_INTEREST = 0.25


@dataclass(frozen=True)
class Usual:
    """Marks a rate with the most that it usually is. Past that, it may have lost a percent sign."""

    most: float
    what: str = "a rate"
    may_spike: bool = False
    """Whether a list by policy year may pass it in some years, so long as not in all."""


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number.")
    return value


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and value.strip().endswith("%")


def _number_or_percentage(value: Any) -> Any:
    if not is_percentage(value):
        return _number(value)
    try:
        # Decimal, so that "2.75%" is the very number that 0.0275 is.
        return float(Decimal(value.strip().removesuffix("%")) / 100)
    except InvalidOperation:
        raise ValueError(f'"{value}" is not a percentage. Write it like "3.5%".') from None


def _between(lowest: float, highest: float) -> Callable[[float], float]:
    def check(rate: float) -> float:
        if lowest <= rate <= highest:
            return rate
        fault = f"{rate:g} is {rate * 100:g}%, but it must lie from {lowest:.0%} to {highest:.0%}."
        if lowest <= rate / 100 <= highest:
            fault += f' For {rate:g}%, write {rate / 100:g} or "{rate:g}%".'
        raise ValueError(fault)

    return check


Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Fraction = Annotated[float, BeforeValidator(_number_or_percentage)]

Rate = Annotated[Fraction, AfterValidator(_between(0, 0.99)), Usual(0.15)]
InterestRate = Annotated[
    Fraction, AfterValidator(_between(0, HIGHEST_INTEREST)), Usual(0.15, "a yearly rate")
]
Share = Annotated[Fraction, AfterValidator(_between(0, 1))]
Charge = Annotated[Share, Usual(0.2, "a charge", may_spike=True)]
LapseRate = Annotated[Share, Usual(0.2, "a lapse rate", may_spike=True)]
TaxRate = Annotated[Share, Usual(0.6, "a tax rate")]
Commission = Annotated[
    Fraction, AfterValidator(_between(0, 1.9)), Usual(0.4, "a commission", may_spike=True)
]
Growth = Annotated[Fraction, AfterValidator(_between(-1, 1)), Usual(0.2, "yearly growth")]
Multiple = Annotated[Fraction, Field(ge=0, le=50), Usual(5, "a multiple")]
Amount = Annotated[Number, Field(ge=0, le=LARGEST_AMOUNT)]
Size = Annotated[Number, Field(gt=0, le=LARGEST_AMOUNT)]
PerThousand = Annotated[Number, Field(ge=0, le=1_000_000)]

Year = Annotated[Whole, Field(ge=1800, le=2400)]
Years = Annotated[Whole, Field(ge=1, le=MOST_YEARS)]
Age = Annotated[Whole, Field(ge=0, le=OLDEST_AGE)]
AgeShift = Annotated[Whole, Field(ge=-OLDEST_AGE, le=OLDEST_AGE)]
