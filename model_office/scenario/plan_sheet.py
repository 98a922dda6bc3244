"""Turns the rows of a sheet of plans into the tables that a scenario would have held."""

import re
from itertools import chain
from typing import Any

from pydantic import ValidationError

from model_office.errors import InputError
from model_office.inputs.plan_sheet import Holds, PlanSheet, read_plan_sheet
from model_office.inputs.source import Source
from model_office.scenario.keys import parse_value
from model_office.scenario.plans import ANNUITY_KEYS, Plan

_SWITCHES = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_FIGURES = r"\d[\d.]*%?(\s*(;|,\s|\s)\s*\d[\d.]*%?)+"


def sheet_of_plans(given: dict[str, Any]) -> tuple[PlanSheet, dict[str, dict[str, Any]]]:
    try:
        source = Source.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{fault['loc'][0]} will not do for a file. {fault['msg']}.") from None
    sheet = read_plan_sheet(source, _holds(), [*chain(*ANNUITY_KEYS.values())])
    return sheet, {
        row.name: {key: _value(cell, f"{row.where}, {key}") for key, cell in row.cells.items()}
        for row in sheet.rows
    }


def _holds() -> dict[str, Holds]:
    """A key that takes only a figure is read as one, with the file's own separators."""
    keys = Plan.model_json_schema()["properties"]
    types = {
        key: {form.get("type") for form in one.get("anyOf", [one])} for key, one in keys.items()
    }
    return {k: "number" if t <= {"number", "integer", "null"} else "text" for k, t in types.items()}


def _value(cell: float | str, where: str = "") -> Any:
    """
    >>> _value(20.0), _value("Yes"), _value("1.5, 2; 3"), _value("rates.csv")
    (20, True, [1.5, 2, 3], 'rates.csv')
    >>> _value("7%, 6%")
    ['7%', '6%']
    """
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    if re.fullmatch(_FIGURES, cell):
        return [parse_value(figure) for figure in re.findall(r"[\d.]+%?", cell)]
    if re.fullmatch(r"[\d.]*,[\d,.]*", cell):
        raise InputError(
            f'{where}: "{cell}" could be one figure or several. Write a figure like 12.5, and a '
            "list with a space after each comma."
        )
    return _SWITCHES.get(cell.lower(), parse_value(cell.removeprefix("$")))
