"""Why a projection does not open with the reserves that `value` gives on the same file."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.office.at_date import SeriatimValuation
from model_office.office.business import Business
from model_office.office.holding import with_bases
from model_office.office.opening import inputs_of_opening, opened, with_shares_of_credits
from model_office.office.row_checks import row_faults
from model_office.progress import unwatched
from model_office.scenario.opening_file import MOST_ROWS_REMEMBERED
from model_office.tax import regime_of
from model_office.tax.net import tax_reserve_net
from model_office.valuation.quantities import Quantity
from model_office.valuation.reinsurance import statement_net

STEPS = (
    "As valued",
    "Taking riders apart from their policies",
    "Leaving out business with no forecast",
    "Taking the plans' cash values, yearly premiums and the treaties' credits",
    "Grouping policies, and moving to the opening date",
    "As projected",
)


def opening_bridge(business: Business) -> pd.DataFrame | None:
    """By `step`, net of reinsurance. The first and the last are totals, and the rest add up."""
    rate_book, scenario = business.rate_book, business.rate_book.scenario
    if scenario.settings.in_force.file is None:
        return None
    wanted = [statement_net, *([] if regime_of(scenario).has_election else [tax_reserve_net])]

    forecast = np.unique(business.forecast.rows.code if business.forecast else [])
    key = (inputs_of_opening(rate_book), *wanted, *forecast.tolist())
    levels = scenario.kept.get("bridge", key, partial(_levels, rate_book, wanted, forecast))
    cube = business.by_plan(wanted, range(1), {"": lambda _, is_new: not is_new})
    levels = np.vstack([levels, [cube[one.name].sum().item() for one in wanted]])
    steps = np.vstack([levels[0], np.diff(levels, axis=0), levels[-1]])
    return pd.DataFrame(steps, pd.Index(STEPS, name="step"), [one.name for one in wanted])


def _levels(rate_book: RateBook, wanted: Sequence[Quantity], forecast: Integers) -> Floats:
    """Before each step but the last. `forecast` has the codes that have one."""
    file, levels = opened(rate_book), np.zeros((len(STEPS) - 2, len(wanted)))
    batches = file.batches(partial(row_faults, rate_book, with_experience=True), unwatched)
    prepared = partial(with_bases, rate_book)
    for rows in file.file.in_whole_contracts(batches, MOST_ROWS_REMEMBERED, prepared):
        # A projection takes a mode that is not known as yearly.
        known = rows.assign(deferred_share=np.nan_to_num(rows.deferred_share))
        valued = SeriatimValuation(rate_book, known, wanted)
        apart, is_own = valued.cells.assign(contract=None), rows.is_reported
        is_kept = ~is_own | np.isin(rows.code, forecast)
        by_plan = with_shares_of_credits(rate_book, apart).assign(
            ceded_reserve=np.where(is_own, rows.ceded_reserve, np.nan),
            cash_value=np.where(is_own, rows.cash_value, np.nan),
            deferred_share=np.where(is_own, rows.deferred_share, 0),
        )
        figures = []
        for each in (valued.cells, apart, by_plan):
            valuation = SeriatimValuation(rate_book, each, ())
            valuation.quantities |= valued.quantities  # so far, only those that rest on the cells
            figures.append(np.array([valuation[one] for one in wanted]))
        levels += [one.sum(axis=1) for one in (*figures[:2], *(f * is_kept for f in figures[1:]))]
    return levels
