"""The words and columns in which reports say which revaluation is ahead."""

from pathlib import Path
from typing import Any

import numpy as np

from model_office.analysis.rows import ratio_of
from model_office.reporting.chart_kinds import Series
from model_office.reporting.description import Column
from model_office.reporting.figures import LEAD, columns_of, heading_of, in_words
from model_office.scenario.keys import parse_key
from model_office.scenario.scenario import Scenario
from model_office.scenario.values import as_text

METHOD = {1: "approximate", -1: "exact"}
"""By the side that is ahead, as `side_of` gives it."""
_RATES = ("interest", "growth", "share", "permanent", "long_term", "withdrawal", "rate", "ceded")
_LONGEST_SETTING = 200


def year_named(year: int, *scenarios: Scenario) -> str:
    """With its calendar year, where the scenarios agree on one."""
    first, *others = {scenario.settings.first_year for scenario in scenarios}
    return f"year {year}" if others else f"year {year} ({first + year - 1})"


def reserve_columns(figures: Any) -> list[Column]:
    exact, approximate = (np.asarray(figures[name]) for name in ("exact", "approximate"))
    return [
        *columns_of(figures, ("exact", "approximate")),
        Column("Ratio", "ratio", ratio_of(approximate, exact)),
        Column(LEAD, "dollars", approximate - exact, total=True),
    ]


def additions(figures: Any) -> list[Series]:
    """What each revaluation adds to the statement reserve."""
    added = {name: figures[name] - figures["statement"] for name in METHOD.values()}
    return [Series(heading_of(name), np.asarray(values)) for name, values in added.items()]


def is_rate(key: str) -> bool:
    return any(str(part).endswith(_RATES) for part in parse_key(key)[-1:])


def key_in_words(key: str) -> str:
    """For a sentence or a chart. A name that the user gave is left as it is.

    >>> key_in_words("company.earnings_rate"), key_in_words("plans.WL_2a.policy_fee")
    ('company earnings rate', 'WL_2a policy fee')
    """
    parts = [str(part + 1) if isinstance(part, int) else part for part in parse_key(key)]
    parts = parts[1:] if parts[0] == "plans" and parts[2:] else parts
    return " ".join(in_words(part) if part.islower() else part for part in parts)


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
