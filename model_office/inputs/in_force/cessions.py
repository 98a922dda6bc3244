"""What each row of an extract says of its own reinsurance."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats
from model_office.errors import suggestion
from model_office.inputs.in_force.codes import Codes
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch
from model_office.model_points import NO_TREATY
from model_office.notices import for_the_record

CESSIONS = ("ceded", "ceded_share", "treaty")


def cessions(batch: Batch, codes: Codes, amount: Floats) -> dict[str, NDArray[Any]]:
    found, table = {}, batch.table
    if "ceded" in table:
        found["ceded"] = ceded = batch.read("ceded")
        batch.mark(ceded > amount, "ceded", "is more than the row's face amount. Correct one.")
    if "ceded_share" in table:
        found["ceded_share"] = _shares(batch, codes)
    if "treaty" in table:

        def unknown(name: str) -> str:
            return f"is not a treaty of the scenario. {suggestion(name, codes.treaties)}"

        reason = "is not a treaty of the scenario. Define it, or correct the cell."
        treaty = batch.coded("treaty", codes.treaty, reason, unknown, blank=NO_TREATY)
        found["treaty"] = np.maximum(treaty, NO_TREATY)
    return found


def _shares(batch: Batch, codes: Codes) -> Floats:
    """A half may be 0.5, 50% or, in a column that passes 1, 50."""
    shares, table = batch.read("ceded_share"), batch.table
    is_bare = ~batch.percentages("ceded_share")
    if codes.share_unit is None and (bare := shares[is_bare & (shares > 0)]).size:
        # One stray 1.5 or 150 among fractions is a slip, and must not change what the rest mean.
        is_percent = bare.max() > 1 and ((bare > 1) & (bare <= 100)).sum() >= (bare < 1).sum()
        codes.share_unit = 100 if is_percent else 1
        if is_percent:
            heading = quoted(table.heading("ceded_share").text)
            fact = f"The figures under {heading} pass 1, so they are read as percentages."
            table.say(for_the_record("share_in_percent", fact))
    shares = np.where(is_bare, shares / (codes.share_unit or 1), shares)
    reason = "is not a share from 0 to 100%. Write the whole column alike, as 0.5 or as 50%."
    batch.mark((shares < 0) | (shares > 1), "ceded_share", reason)
    return shares
