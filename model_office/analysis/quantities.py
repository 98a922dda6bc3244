"""Every quantity by its name, whatever happens to have been imported so far."""

from functools import cache
from importlib import import_module

from model_office.errors import InputError, suggestion
from model_office.valuation.quantities import QUANTITIES, Quantity

HOMES = (
    "valuation.quantities",
    "valuation.cash_flows",
    "valuation.reinsurance",
    "valuation.shortfalls",
    "office.gain",
    "tax.tax_reserve",
    "tax.net",
)


@cache
def all_quantities() -> dict[str, Quantity]:
    for home in HOMES:
        import_module(f"model_office.{home}")
    return QUANTITIES


def quantity_named(name: str) -> Quantity:
    summable = {key: one for key, one in sorted(all_quantities().items()) if one.unit != "rate"}
    if name not in summable:
        raise InputError(f'no quantity is called "{name}". {suggestion(str(name), summable)}')
    return summable[name]
