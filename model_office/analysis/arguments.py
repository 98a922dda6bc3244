"""Checks a function's arguments as strictly as a scenario's keys."""

from typing import Any, TypeVar

from pydantic import ValidationError

from model_office.errors import InputError
from model_office.inputs.source import Section
from model_office.scenario.checking import complaints
from model_office.scenario.scenario import Scenario

Arguments = TypeVar("Arguments", bound=Section)


def checked(schema: type[Arguments], scenario: Scenario, **given: Any) -> Arguments:
    try:
        return schema.model_validate(given, context=scenario.library)
    except ValidationError as error:
        faults = (f"{place[0]}: {words}" for place, _, words in complaints(error, schema))
        raise InputError(*faults) from None
