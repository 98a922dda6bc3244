"""Each policy's own figures, for audit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.arrays import IntegerArray

from model_office.analysis.value.by_basis import AS_REPORTED, name_of
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.office.at_date import STATUSES
from model_office.tax.tax_reserve import LIMBS
from model_office.valuation.quantities import RESERVES

IDS = ("policy_id", "coverage")
ADDED = ("cash_value", "deferred_premium", "tax_reserve", "deferred_tax_asset", "reported_reserve")
_HELD = (*(one.name for one in RESERVES), "deficiency_ceded")
LISTED = {*_HELD, *ADDED, *(limb.name for limb in LIMBS), "basis", "status"}
"""The figures that a listing draws on."""
_STATUSES = (*STATUSES, "ended")
_WHOLE = ("issue_age", "issue_year", "policy_year")


def policy_listing(
    rate_book: RateBook, rows: ModelPoints, figures: Mapping[str, NDArray[Any]]
) -> pd.DataFrame:
    is_reported = figures["basis"] == AS_REPORTED
    whole = {name: rows.column(name).astype(np.int64) for name in _WHOLE}
    columns: dict[str, Any] = {
        **rows.only(["row", "policy_id"]).columns,
        "plan": _words(rows.plan, rate_book.scenario.plan_names),
        **{n: _words(rows.column(n), one.values) for n, one in ATTRIBUTES.items() if n in rows},
        **{n: IntegerArray(c, is_reported) if is_reported.any() else c for n, c in whole.items()},
        "status": _words(figures["status"], _STATUSES),
        "policies": rows.columns.get("policies", 1),
        "amount": rows.amount,
        **{name: figures[name] for name in _HELD},
        **rows.only(["coverage"]).columns,
        **{name: figures.get(name, np.nan) for name in ADDED},
        "reported_reserve": rows.reported_reserve,
    }
    if LIMBS[0].name in figures:
        by_limb = np.array([figures[limb.name] for limb in LIMBS])
        limb = np.where(by_limb.any(axis=0), by_limb.argmax(axis=0), -1)
        columns["limb"] = _words(limb, [one.name for one in LIMBS])
    names = [name_of(rate_book, place) for place in range(AS_REPORTED, len(rate_book.bases))]
    for key in ("table", "interest", "method"):
        words, code = np.unique([getattr(name, key) for name in names], return_inverse=True)
        columns[key] = _words(code[figures["basis"] - AS_REPORTED], words.tolist())
    return pd.DataFrame(columns, copy=False)


def with_ended(
    rate_book: RateBook, listing: pd.DataFrame | None, ended: ModelPoints
) -> pd.DataFrame:
    """They have no figures, and blanks for the cells that such a row need not have."""
    lines = pd.DataFrame(ended.only(["row", *IDS, "amount", "reported_reserve"]).columns).assign(
        plan=_words(np.maximum(ended.plan, -1), rate_book.scenario.plan_names),
        status=_words(np.full(len(ended), len(STATUSES)), _STATUSES),
        **dict.fromkeys(_HELD, 0.0),
    )
    if listing is None:
        return lines
    kinds = {n: kind for n, kind in listing.dtypes.items() if kind == "category"}
    lines = lines.reindex(columns=listing.columns).astype(kinds | dict.fromkeys(_WHOLE, "Int64"))
    return pd.concat([listing, lines]).sort_values("row", ignore_index=True)


def _words(codes: Any, words: Sequence[str]) -> Any:
    return pd.Categorical.from_codes(codes, pd.Index(words))
