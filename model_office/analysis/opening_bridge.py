"""Why a projection does not open with the reserves that `value` gives on the same file."""

from functools import partial

import numpy as np
import pandas as pd

from model_office.arrays import Floats
from model_office.model_points import ModelPoints
from model_office.office.at_date import SeriatimValuation
from model_office.office.business import Business
from model_office.office.holding import with_bases
from model_office.office.opening import opened
from model_office.office.row_checks import row_faults
from model_office.progress import unwatched
from model_office.scenario.opening_file import MOST_ROWS_REMEMBERED
from model_office.tax import regime_of
from model_office.tax.net import tax_reserve_net
from model_office.valuation.reinsurance import statement_net

STEPS = (
    "As valued",
    "Taking riders apart from their policies",
    "Leaving out business with no forecast",
    "Taking the plans' cash values, and yearly premiums",
    "Grouping policies, and moving to the opening date",
    "As projected",
)


def opening_bridge(business: Business) -> pd.DataFrame | None:
    """By `step`, net of reinsurance. The first and the last are totals, and the rest add up."""
    rate_book, scenario = business.rate_book, business.rate_book.scenario
    if scenario.settings.in_force.file is None:
        return None
    wanted = [statement_net, *([] if regime_of(scenario).has_election else [tax_reserve_net])]

    def total(rows: ModelPoints) -> Floats:
        valuation = SeriatimValuation(rate_book, rows, wanted)
        return np.array([valuation[one].sum() for one in wanted])

    file, levels = opened(rate_book), np.zeros((len(STEPS) - 1, len(wanted)))
    forecast = business.forecast.rows.code if business.forecast else ()
    batches = file.batches(partial(row_faults, rate_book, with_experience=True), unwatched)
    prepared = partial(with_bases, rate_book)
    for rows in file.file.in_whole_contracts(batches, MOST_ROWS_REMEMBERED, prepared):
        apart, is_own = rows.assign(contract=None), rows.is_reported
        is_kept = ~is_own | np.isin(rows.code, forecast)
        by_plan = apart.assign(
            cash_value=np.where(is_own, rows.cash_value, np.nan),
            deferred_share=np.where(is_own, rows.deferred_share, 0),
        )
        levels[:-1] += [total(each) for each in (rows, apart, apart[is_kept], by_plan[is_kept])]
    cube = business.by_plan(wanted, range(1), {"": lambda _, is_new: not is_new})
    levels[-1] = [cube[one.name].sum().item() for one in wanted]
    steps = np.vstack([levels[0], np.diff(levels, axis=0), levels[-1]])
    return pd.DataFrame(steps, pd.Index(STEPS, name="step"), [one.name for one in wanted])
