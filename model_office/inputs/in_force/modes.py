"""How often premiums are paid, and so how much of a year's premium is deferred."""

import re

from model_office.arrays import Floats, Integers
from model_office.names import plain

NOT_A_MODE = (
    "is not a premium mode. Enter annual, semiannual, quarterly or monthly. A number could be "
    'months or payments, so map it, as in in_force.premium_modes = { 12 = "monthly" }.'
)
MODES = ("annual", "semiannual", "quarterly", "monthly")
_INSTALLMENTS = {
    r"a|y|ann?(ual(ly)?)?|yearly|single(premium)?|": 1,
    r"s|sa|h|semi(ann?(ual(ly)?)?)?|halfyearly": 2,
    r"q|qtr(ly)?|quarter(ly)?": 4,
    r"m|mo|mth(ly)?|month(ly(eft|pac|direct|(bank)?draft)?)?": 12,
}


def installments_of(mode: str) -> int | None:
    """
    >>> [installments_of(mode) for mode in ("Semi-Annual", "Q", "12")]
    [2, 4, None]
    """
    word = plain(mode[:100]).replace("_", "")
    return next((m for words, m in _INSTALLMENTS.items() if re.fullmatch(words, word)), None)


def deferred_share(installments: Integers, months_since_issue: Integers) -> Floats:
    """The share that falls due after the valuation date, and before the next anniversary."""
    paid = months_since_issue % 12 * installments // 12 + 1
    deferred: Floats = (installments - paid) / installments
    return deferred
