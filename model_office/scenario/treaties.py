"""The keys that describe a treaty of reinsurance."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from model_office.errors import refuse
from model_office.names import plain
from model_office.scenario.basis import Matching
from model_office.scenario.fields import MOST_YEARS, Amount, Commission, Multiple, Share
from model_office.scenario.references import as_list

MOST_TREATIES = 200
_BY_YEAR = Field(min_length=1, max_length=MOST_YEARS)


class Treaty(Matching):
    kind: Literal["coinsurance", "yrt"] = Field(
        description="Coinsurance, or yearly renewable term. Modified coinsurance gives no reserve "
        "credit, and needs no entry."
    )
    share: Share | None = Field(None, description="Ceded. Leave it out if each row gives its own.")
    retention: Amount = Field(
        0, description="Dollars of face kept on each policy, before the share."
    )
    allowances: Annotated[tuple[Commission, ...], _BY_YEAR, BeforeValidator(as_list)] = Field(
        (0,), description="Coinsurance: of the ceded premium. One, or a list by policy year."
    )
    premium_multiple: Annotated[tuple[Multiple, ...], _BY_YEAR, BeforeValidator(as_list)] = Field(
        (1,), description="YRT: the premium over expected claims. One, or a list by policy year."
    )

    @model_validator(mode="after")
    def _keys_of_its_kind(self) -> Self:
        other = "premium_multiple" if self.kind == "coinsurance" else "allowances"
        if other in self.model_fields_set:
            raise ValueError(f"a {self.kind} treaty has no {other}. Remove the key.")
        return self


def _distinct(treaties: dict[str, Treaty]) -> dict[str, Treaty]:
    first: dict[str, str] = {}
    refuse(
        f'"{first[plain(name)]}" and "{name}" read as one name. Rename one.'
        for name in treaties
        if first.setdefault(plain(name), name) != name
    )
    return treaties


NamedTreaties = Annotated[
    dict[str, Treaty], Field(max_length=MOST_TREATIES), AfterValidator(_distinct)
]
