"""The words that the what-if reports share."""

from pathlib import Path
from typing import Any

from model_office.analysis.leads import side_of
from model_office.reporting.chart_kinds import Axis, Reference
from model_office.reporting.description import Column
from model_office.reporting.wording import dollars
from model_office.scenario.keys import parse_key
from model_office.scenario.scenario import Scenario
from model_office.scenario.values import as_text

LEAD = "Approximate less exact"
LEAD_AXIS = Axis(LEAD, "dollars")
LEVEL = Reference(0, "No gap")
_RATES = ("interest", "growth", "share", "permanent", "long_term", "withdrawal", "rate", "ceded")
_LONGEST_SETTING = 200


def standing(lead: float) -> str:
    """
    >>> standing(-2e6), standing(0.001)
    ('exact is ahead by $2.0 million', 'the two methods are level')
    """
    if not side_of(lead):
        return "the two methods are level"
    return f"{'approximate' if lead > 0 else 'exact'} is ahead by {dollars(abs(lead))}"


def year_named(year: int, *scenarios: Scenario) -> str:
    """With its calendar year, where the scenarios agree on one."""
    first, *others = {scenario.settings.first_year for scenario in scenarios}
    return f"year {year}" if others else f"year {year} ({first + year - 1})"


def reserve_columns(exact: Any, approximate: Any, ratio: Any) -> list[Column]:
    return [
        Column("Exact", "dollars", exact),
        Column("Approximate", "dollars", approximate),
        Column("Ratio", "ratio", ratio),
        Column(LEAD, "dollars", approximate - exact, total=True),
    ]


def is_rate(key: str) -> bool:
    return any(str(part).endswith(_RATES) for part in parse_key(key)[-1:])


def setting(key: str, value: Any) -> str:
    """A key's value, for people.

    >>> setting("valuation.interest", 0.0275), setting("dials.big.volume", 2e8)
    ('2.75%', '200,000,000')
    """
    match value:
        case None | []:
            return "not set"
        case bool():
            return as_text(value)
        case int() | float() if is_rate(key):
            return f"{value * 100:z.5g}%"
        case int() | float():
            return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:z.5g}"
        case str() if Path(value).is_absolute():
            return "/".join(Path(value).parts[-2:])
    text = as_text(value).removeprefix("{ ").removesuffix(" }")
    return text if len(text) <= _LONGEST_SETTING else f"{text[:_LONGEST_SETTING]}..."
