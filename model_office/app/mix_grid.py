"""A mix as a grid to be edited, with ages down and plans across, and back again."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from model_office.app.schema import figure_in
from model_office.errors import Faults
from model_office.inputs.reader.vocabulary import LARGEST_AMOUNT
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.rates import OLDEST_AGE
from model_office.wording import label

AGE, SIZE = "issue_age", "average_size"
KEYS = (AGE, *ATTRIBUTES, SIZE)


def headings(plans: Sequence[str]) -> dict[str, str]:
    """By column. The prefix keeps a plan of any name apart from the other columns."""
    return {f"plan_{plan}": label(plan) for plan in plans}


def grid_of(mix: ModelPoints | None, plans: Sequence[str]) -> pd.DataFrame:
    """It has a column for an attribute, or for a policy's size, only where the mix needs one.

    Figures are text, since a column of numbers would drop in silence what it cannot read.
    """
    columns = list(headings(plans))
    if mix is None:
        return pd.DataFrame(columns=[AGE, *columns], dtype=object)
    keys: dict[str, Any] = {AGE: mix.issue_age.astype(float), **mix.lives()}
    if (mix.average_size > 0).any():
        keys[SIZE] = mix.average_size
    rows = pd.DataFrame(keys | {"plan": np.array(columns)[mix.plan], "amount": mix.amount})
    amounts = rows.groupby([*keys, "plan"], dropna=False)["amount"].sum().unstack()
    grid = amounts.reindex(columns=columns).rename_axis(columns=None).reset_index()
    texts = grid.map(lambda x: x if isinstance(x, str) else f"{x:,.15g}", na_action="ignore")
    return texts.astype(object).where(grid.notna(), None)


def rows_of(grid: pd.DataFrame, plans: Sequence[str]) -> list[dict[str, Any]]:
    """The value of `issues.mix`. A blank cell is no business."""
    faults, rows = Faults(), []
    first_with: dict[tuple[Any, ...], int] = {}
    for number, record in enumerate(grid.to_dict("records"), 1):
        where, given = f"The mix, row {number}", dict[str, Any]()
        for column, cell in record.items():
            if pd.isna(cell) or not cell.strip():
                continue
            if (value := cell if column in ATTRIBUTES else figure_in(cell.strip())) is None:
                faults.add(f'{where}: "{cell[:60]}" is not a number. Type one like 40,000,000.')
            else:
                given[str(column)] = value
        amounts = {p: given[c] for p, c in zip(plans, headings(plans), strict=True) if c in given}
        if not amounts:
            continue
        keys = {key: given[key] for key in KEYS if key in given}
        if keys.get(AGE) not in range(OLDEST_AGE + 1):
            faults.add(f"{where}: enter the issue age, a whole number from 0 to {OLDEST_AGE}.")
        elif (first := first_with.setdefault(tuple(keys.items()), number)) != number:
            faults.add(f"{where}: row {first} already has age {keys[AGE]:g}. Keep one of the two.")
        if keys.get(SIZE, 1) <= 0:
            faults.add(f"{where}: enter an average policy above 0, or leave it blank.")
        for plan, amount in amounts.items():
            if not 0 <= amount <= LARGEST_AMOUNT:
                fault = "negative. Enter 0 or more" if amount < 0 else "too large. Enter dollars"
                faults.add(f"{where}, {label(plan)}: {amount:,.15g} is {fault}.")
            rows.append({"plan": plan, **keys, "amount": amount})
    faults.raise_any()
    return sorted(rows, key=lambda row: plans.index(row["plan"]))
