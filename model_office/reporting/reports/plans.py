"""A company has hundreds of plans, and a chart has room for a few."""

import numpy as np

from model_office.arrays import Floats
from model_office.wording import counted

MOST_PAIRS = 12
"""Where each plan has two bars."""


def largest_plans(
    plans: list[str], figures: Floats, size: Floats, most: int = MOST_PAIRS
) -> tuple[list[str], Floats]:
    """At most so many plans, with the smallest summed as one. `figures` has a row for each."""
    if len(plans) <= most:
        return plans, figures
    kept, rest = np.split(np.argsort(-size, kind="stable"), [most - 1])
    names = [*(plans[plan] for plan in kept), counted(len(rest), "other plan")]
    return names, np.concatenate([figures[kept], figures[rest].sum(axis=0, keepdims=True)])
