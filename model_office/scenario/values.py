"""A checked value, turned back into what a scenario file would say."""

import json
from typing import Any

from pydantic import BaseModel

from model_office.inputs.source import Source
from model_office.scenario.basis import InterestPeriod


def as_written(value: Any) -> Any:
    """Plain data, in its shortest form: a level rate is a number, and a table is its name."""
    match value:
        case (InterestPeriod() as only,):
            return only.rate
        case Source() if value.model_fields_set == {"file"}:
            return value.file
        case BaseModel():
            given = value.model_fields_set
            return {key: as_written(inner) for key, inner in value if key in given}
        case dict():
            return {str(key): as_written(inner) for key, inner in value.items()}
        case tuple() | list():
            return [as_written(inner) for inner in value]
    return value


def as_text(value: Any, *, quoted: bool = False) -> str:
    """Plain data on one line, as `--set` takes it.

    >>> as_text([{"rate": 0.03, "years": 20}, {"rate": "2.5%"}]), as_text("crvm"), as_text(2e7)
    ('[{ rate = 0.03, years = 20 }, { rate = "2.5%" }]', 'crvm', '20000000')
    """
    match value:
        case dict():
            pairs = (f"{key} = {as_text(inner, quoted=True)}" for key, inner in value.items())
            return f"{{ {', '.join(pairs)} }}"
        case tuple() | list():
            return f"[{', '.join(as_text(inner, quoted=True) for inner in value)}]"
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.15g}"
        case str() if quoted:
            return json.dumps(value, ensure_ascii=False)
    return str(value)
