"""An annuity's row gives a fund or an income, where a policy's gives a face amount."""

import numpy as np

from model_office.arrays import Flags
from model_office.inputs.in_force.columns import AMOUNT
from model_office.inputs.reader.batch import Batch
from model_office.model_points import ModelPoints
from model_office.notices import assumed

_OF_LIFE = (*AMOUNT, "gross_premium", "premium_mode", "second_age", "expiry_date")
_FACE_UNUSED = assumed(
    "annuity_face",
    "Some annuities have a face amount in the file. It is not used, and is in no total.",
)


def with_annuities(batch: Batch, points: ModelPoints, needing: dict[str, Flags]) -> ModelPoints:
    """`needing` has each column of an annuity's amount, with the rows whose plans go by it."""
    is_annuity, has_face = np.logical_or.reduce([*needing.values()]), points.amount > 0
    batch.excuse(is_annuity, _OF_LIFE)
    for name, rows in needing.items():
        if name not in batch.table:
            reason = (
                f"is an annuity, which is valued on its {name} and has no face amount. Add that "
                f"column, or name the file's own in in_force.columns.{name}."
            )
            batch.mark(rows, "plan", reason)
            continue
        own = points.column(name)
        batch.excuse(~rows, [name])
        is_lacking = rows & batch.sound(name) & (np.isnan(own) | ((own == 0) & has_face))
        reason = f"gives an annuity no {name.replace('_', ' ')}, and a face amount will not do."
        batch.mark(is_lacking, name, f"{reason} Fill it in.")
        points = points.assign(**{name: np.where(rows & (own > 0), own, 0)})
    if (is_annuity & has_face).any():
        batch.table.say(_FACE_UNUSED)
    if "ceded" in points:
        reason = "is a face amount, and an annuity has none. Give its share under ceded_share."
        is_unshared = np.isnan(points.column("ceded_share"))
        batch.excuse(is_annuity, ["ceded"])
        batch.mark(is_annuity & (points.ceded > 0) & is_unshared, "ceded", reason)
    if "paid_up_additions" in points:
        reason = "is on an annuity, which has no paid-up additions. Give them a row of their own."
        batch.mark(is_annuity & (points.paid_up_additions > 0), "paid_up_additions", reason)
    blanks = dict.fromkeys(("amount", "paid_up", "extended_years", "deferred_share"), 0)
    return points.assign(
        **{
            name: np.where(is_annuity, blank, points.column(name))
            for name, blank in (blanks | {"gross_premium": np.nan}).items()
            if name in points
        }
    )
