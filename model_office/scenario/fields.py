"""The kinds of value that scenario keys take."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.rates import OLDEST_AGE

MOST_YEARS = 200
HIGHEST_INTEREST = 0.25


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

Rate = Annotated[Fraction, AfterValidator(_between(0, 0.99))]
InterestRate = Annotated[Fraction, AfterValidator(_between(0, HIGHEST_INTEREST))]
Share = Annotated[Fraction, AfterValidator(_between(0, 1))]
Commission = Annotated[Fraction, AfterValidator(_between(0, 1.9))]
Growth = Annotated[Fraction, AfterValidator(_between(-1, 1))]
Multiple = Annotated[Fraction, Field(ge=0, le=50)]
Amount = Annotated[Number, Field(ge=0, le=LARGEST_AMOUNT)]
Size = Annotated[Number, Field(gt=0, le=LARGEST_AMOUNT)]
PerThousand = Annotated[Number, Field(ge=0, le=1_000_000)]

Year = Annotated[Whole, Field(ge=1800, le=2400)]
Years = Annotated[Whole, Field(ge=1, le=MOST_YEARS)]
Age = Annotated[Whole, Field(ge=0, le=OLDEST_AGE)]
AgeShift = Annotated[Whole, Field(ge=-OLDEST_AGE, le=OLDEST_AGE)]
