"""The heading and unit of each named figure, so that every table shows it alike."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from model_office.analysis.quantities import all_quantities
from model_office.reporting.description import Column
from model_office.reporting.units import Unit
from model_office.tax.tax_reserve import share_of_commissioners
from model_office.wording import label

LEAD = "Approximate less exact"
HEADINGS = {
    "exact": "Exact",
    "approximate": "Approximate",
    "lead": LEAD,
    "undeducted": "Not deductible",
    "withdrawals": "Lapses and surrenders",
    "capitalised": "DAC capitalized",
    "amortised": "DAC amortized",
    "unamortised_costs": "Unamortized DAC",
}
LIMB_WORDS = {
    "at_share": share_of_commissioners.label,
    "at_cash_value": "the cash value",
    "at_cap": "the statutory cap",
    "in_full": "the reserve in full",
}
TAX_RULE = (
    f"The tax reserve is the greater of {LIMB_WORDS['at_share']} and the cash value, but no more "
    "than the cap: the statutory and deficiency reserves, less any deferred premium."
)
KEY_WORDS = {
    "withdrawal": "lapses and surrenders",
    "withdrawal_multiple": "lapse multiple",
    "unamortised_costs": "unamortized DAC",
    "dac_category": "DAC category",
    "rbc_ratio": "RBC ratio",
    "from_amount": "from face amount",
    "amount_in_force": "face amount in force",
}
UNITS: dict[str, Unit] = {"ratio": "ratio", "policies": "count"}


def heading_of(name: str) -> str:
    """
    >>> heading_of("statement"), heading_of("lead"), heading_of("tax_saved")
    ('Statutory reserve', 'Approximate less exact', 'Tax saved')
    """
    known = all_quantities()
    return HEADINGS.get(name) or (known[name].label if name in known else label(name))


def in_words(key: str) -> str:
    """A scenario's key, which keeps its released name, in the reader's own words."""
    return KEY_WORDS.get(key) or key.replace("_", " ")


def columns_of(figures: Any, names: Iterable[str], unit: Unit = "dollars") -> list[Column]:
    """Columns from a DataFrame, Dataset or dict. `names` may map each to a heading of its own."""
    headings = names if isinstance(names, Mapping) else {name: heading_of(name) for name in names}
    return [
        Column(heading, UNITS.get(name, unit), np.asarray(figures[name]))
        for name, heading in headings.items()
    ]


def plan_column(plans: Iterable[str]) -> Column:
    return Column("Plan", "text", [label(plan) for plan in plans], key=True)
