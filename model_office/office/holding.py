"""What a row that is held as reported gives for the quantities that a model would work out."""

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.office.pricing import priced
from model_office.valuation import quantities as of
from model_office.valuation.quantities import Quantity
from model_office.valuation.reinsurance import unit_cost
from model_office.valuation.shortfalls import last_short_year, level_shortfall

AS_REPORTED = -1
"""Stands for the basis of such a row."""

_COLUMNS = {
    of.policies: "policies",
    **dict.fromkeys((of.formula_reserve, of.restated, of.commissioners), "reported_reserve"),
    # All of this is deferred: see `with_bases`.
    **dict.fromkeys((of.net_premium, of.commissioners_premium), "deferred_premium"),
    of.deficiency: "deficiency_reserve",
}
_NONE = (
    of.plan_cash_value,
    of.addition_rate,
    of.is_single_premium,
    unit_cost,
    last_short_year,
    level_shortfall,
)


def as_reported(quantity: Quantity, rows: ModelPoints) -> Floats:
    """The company's own reserve stands for every method's, and there is nothing to add to it."""
    if quantity in _COLUMNS:
        return rows.column(_COLUMNS[quantity])
    if quantity is of.in_force:
        return rows.amount + rows.paid_up_additions
    if quantity in _NONE:
        return np.zeros(len(rows))
    raise InputError(
        f"{quantity.label} cannot be had for business that is held as reported. "
        "Model its plans, or leave them out."
    )


def with_bases(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    """Ready to value: the modeled rows priced, and the others marked `AS_REPORTED`."""
    if "held" not in rows:
        return priced(rate_book, rows)
    is_reported, added = rows.is_reported, {"basis": np.full(len(rows), AS_REPORTED)}
    if not is_reported.all():
        for name, column in priced(rate_book, rows.modeled).columns.items():
            if column is not rows.modeled.columns.get(name) and name != "plan":
                blank = np.nan if column.dtype.kind == "f" else 0
                added.setdefault(name, np.full(len(rows), blank, column.dtype))
                added[name][~is_reported] = column
    return rows.assign(**added, deferred_share=np.where(is_reported, 1, rows.deferred_share))
