"""Each policy's own figures, for audit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.arrays import IntegerArray

from model_office.analysis.value.by_basis import name_of
from model_office.contracts.rate_book import RateBook
from model_office.inputs.in_force.codes import PlanCodes
from model_office.inputs.in_force.holding import WHY
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.office.at_date import STATUSES
from model_office.office.holding import AS_REPORTED
from model_office.tax.tax_reserve import LIMBS
from model_office.valuation.quantities import RESERVES

IDS = ("policy_id", "coverage")
ADDED = ("cash_value", "deferred_premium", "tax_reserve", "deferred_tax_asset", "reported_reserve")
NET = ("statement_ceded", "statement_net", "tax_reserve_net", "deferred_tax_asset_net")
_HELD = (*(one.name for one in RESERVES), "deficiency_ceded")
_STATUSES = (*STATUSES, "ended")
_WHOLE = ("issue_age", "issue_year", "policy_year")


def policy_listing(
    rate_book: RateBook, codes: PlanCodes, rows: ModelPoints, figures: Mapping[str, NDArray[Any]]
) -> pd.DataFrame:
    is_reported = rows.basis == AS_REPORTED
    whole = {name: rows.column(name).astype(np.int64) for name in _WHOLE}
    columns: dict[str, Any] = {
        **rows.only(["row", "policy_id"]).columns,
        "plan": _words(rows.plan, codes.plan_names),
        **{n: _words(rows.column(n), one.values) for n, one in ATTRIBUTES.items() if n in rows},
        **{n: IntegerArray(c, is_reported) if is_reported.any() else c for n, c in whole.items()},
        "status": _words(rows.column("status"), _STATUSES),
        "policies": rows.columns.get("policies", 1),
        "amount": rows.amount,
        **{name: figures[name] for name in _HELD},
        **rows.only(["coverage"]).columns,
        **{name: figures.get(name, np.nan) for name in ADDED},
        "reported_reserve": rows.reported_reserve,
    }
    if "limb" in figures:
        limb = np.where(figures["tax_reserve"] != 0, figures["limb"], -1).astype(np.int8)
        columns["limb"] = _words(limb, [one.name for one in LIMBS])
    names = [name_of(rate_book, place) for place in range(AS_REPORTED, len(rate_book.bases))]
    for key in ("table", "interest", "method"):
        words, code = np.unique([getattr(name, key) for name in names], return_inverse=True)
        columns[key] = _words(code[rows.basis - AS_REPORTED], words.tolist())
    columns |= {name: figures.get(name, np.nan) for name in NET}
    columns["reported_tax_reserve"] = rows.reported_tax_reserve
    columns["plan_code"] = _words(rows.code, codes.codes)
    columns["held"] = _words(rows.held, list(WHY.values()))
    return pd.DataFrame(columns, copy=False)


def with_ended(codes: PlanCodes, listing: pd.DataFrame | None, ended: ModelPoints) -> pd.DataFrame:
    """They have no figures, and blanks for the cells that such a row need not have."""
    lines = pd.DataFrame(ended.only(["row", *IDS, "amount", "reported_reserve"]).columns).assign(
        plan=_words(np.maximum(ended.plan, -1), codes.plan_names),
        status=_words(np.full(len(ended), len(STATUSES)), _STATUSES),
        **dict.fromkeys(_HELD, 0.0),
        plan_code=_words(np.maximum(ended.code, -1), codes.codes),
    )
    if listing is None:
        return lines
    # The file's codes grow in number as it is read.
    listing = listing.astype({name: lines[name].dtype for name in ("plan", "plan_code")})
    kinds = {n: kind for n, kind in listing.dtypes.items() if kind == "category"}
    lines = lines.reindex(columns=listing.columns).astype(kinds | dict.fromkeys(_WHOLE, "Int64"))
    return pd.concat([listing, lines]).sort_values("row", ignore_index=True)


def _words(codes: Any, words: Sequence[str]) -> Any:
    return pd.Categorical.from_codes(codes, pd.Index(words))
