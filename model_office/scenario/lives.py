"""A key for each attribute of a life, for the tables of a scenario that describe or match one."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from model_office.inputs.source import OneOf, Section
from model_office.model_points import ATTRIBUTES, Attribute


def spelt_as(attribute: Attribute) -> BeforeValidator:
    """A key takes any spelling that a file may."""

    def usual(value: Any) -> Any:
        place = attribute.place_of(str(value))
        return value if place is None else attribute.values[place]

    return BeforeValidator(usual)


class _Attributes(Section):
    @property
    def life(self) -> dict[str, str]:
        """The attributes that are given."""
        return {name: value for name in ATTRIBUTES if (value := getattr(self, name)) is not None}


if TYPE_CHECKING:

    class LifeKeys(_Attributes):
        pass

else:
    LifeKeys = create_model(
        "LifeKeys",
        __base__=_Attributes,
        **{
            name: (
                Annotated[str, OneOf(attribute.values), spelt_as(attribute)] | None,
                Field(None, description="Of the life insured."),
            )
            for name, attribute in ATTRIBUTES.items()
        },
    )
