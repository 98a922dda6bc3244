"""The plans as a grid of text to be edited, with a row for each, and back again."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from model_office.app.schema import Setting, settings_in
from model_office.errors import Faults
from model_office.scenario.plans import Plan

NAME = "name"
SCALES = ("gross_premiums", "cash_values", "death_benefits", "dividends")
USUAL = ("kind", "gross_premiums", "cover_years", "cover_to_age", "premium_years", "premium_to_age")
KEYS: dict[str, Setting] = {str(each.key[-1]): each for each in settings_in(Plan, ("plans",))}


def grid_of(
    plans: Mapping[str, Mapping[str, Any]], files: Mapping[str, str], more: Sequence[str] = ()
) -> pd.DataFrame:
    """The usual keys, those that any plan has, and `more`. `files` has paths by name."""
    names = {path: name for name, path in files.items()}
    used = [key for key in KEYS if key in more or any(key in plan for plan in plans.values())]
    keys = list(dict.fromkeys([*USUAL, *used]))
    rows = [
        [
            name,
            *(
                names.get(str(plan.get(key))) or KEYS[key].text(plan.get(key)) or None
                for key in keys
            ),
        ]
        for name, plan in plans.items()
    ]
    return pd.DataFrame(rows, columns=[NAME, *keys], dtype=object)


def plans_of(grid: pd.DataFrame, files: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    faults, plans = Faults(), dict[str, dict[str, Any]]()
    for number, row in enumerate(grid.to_dict("records"), 1):
        typed = {
            str(key): text.strip() for key, text in row.items() if pd.notna(text) and text.strip()
        }
        name = typed.pop(NAME, None)
        if name is None and typed:
            faults.add(f"The plans, row {number}: give the plan a name.")
        elif name in plans:
            faults.add(f'The plans, row {number}: another plan is called "{name}". Rename one.')
        elif name is not None:
            plans[name] = {
                key: files.get(text) or KEYS[key].value(text) for key, text in typed.items()
            }
    faults.raise_any()
    return plans
