"""Numbers as people write them: 1,234.50, 1.234,50, $1 234, (12), 12 CR and 3.5%."""

from collections.abc import Callable

import numpy as np
import polars as pl

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.cells import STORED

UNREADABLE = np.inf

_CURRENCY = r"US\$|USD|EUR|GBP|CAD|CHF|[$€£¥]"
_GAPS = " '’\u00a0\u202f\u2009"


def _spelling(decimal: str, grouping: str) -> str:
    mark = f"[{grouping}{_GAPS}]"
    lakhs = "[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" if grouping == "," else ""
    fraction = f"(?:[{decimal}][0-9]*)?"
    grouped = f"(?:{lakhs}[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+){fraction}"
    digits = f"(?:{grouped}|(?:[0-9]+{fraction}|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?)"
    money = rf"(?:(?:{_CURRENCY})\s*)?"
    unit = rf"(?:\s*(?:{_CURRENCY}|%))?"
    signed = rf"(?:[-+−]?{money}|{money}[-+−]){digits}{unit}"
    return rf"^(?:{signed}|{money}\({money}{digits}{unit}\)|{money}{digits}(?:-|\s*[CcDd][Rr]))$"


_SPELLING = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def read_numbers(column: pl.Series, decimal: Callable[[], str]) -> Floats | Integers:
    """NaN where blank, and `UNREADABLE` where not a number. `decimal` is asked only if it matters.

    >>> read_numbers(pl.Series(["$1,250.50", "3.5%", "(12)", "", "n/a"]), lambda: ".").tolist()
    [1250.5, 0.035, -12.0, nan, inf]
    """
    if column.dtype.is_signed_integer() or column.dtype == pl.Float64:
        return column.to_numpy()
    if column.dtype.is_numeric():
        return column.cast(pl.Float64).to_numpy()
    # Dollars and cents are cast at once, which spares a cast to whole numbers that would fail.
    has_cents = column.dtype == pl.String and column.head(20).str.contains(r"^\d+\.\d\d?$").any()
    if has_cents and decimal() == ".":
        bare = column.cast(pl.Float64, strict=False)
        if bare.null_count() == column.null_count():
            return bare.fill_nan(UNREADABLE).to_numpy()
    whole = column.cast(pl.Int64, strict=False)
    if not whole.null_count():
        return whole.to_numpy()
    figures = whole.cast(pl.Float64).to_numpy(writable=True)
    spelled = np.flatnonzero((whole.is_null() & column.is_not_null()).to_numpy())
    figures[spelled] = _spelled(
        column if len(spelled) == len(column) else column.gather(spelled), decimal
    )
    return figures


def _spelled(texts: pl.Series, decimal: Callable[[], str]) -> Floats:
    # The first few cells most often settle it.
    is_marked = (some.str.contains(f"^[^{STORED}]*[.,]").any() for some in (texts[:20], texts))
    mark = decimal() if any(is_marked) else "."
    if mark == "." and not (bare := texts.cast(pl.Float64, strict=False)).null_count():
        return bare.fill_nan(UNREADABLE).to_numpy()
    text = pl.col("text")
    digits = text.str.replace_all(rf"^[^0-9{mark}]+|[^0-9]+$|[^-+0-9eE{mark}]", "")
    size = digits.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    figure = (
        pl.when(text.str.starts_with(STORED))
        .then(text.str.slice(1).str.strip_suffix("%").cast(pl.Float64, strict=False))
        .when(text.str.contains(_SPELLING[mark]))
        .then(
            pl.when(text.str.contains(r"^[^0-9]*[-−(]|(-|[Cc][Rr])$")).then(-size).otherwise(size)
        )
        .when(text != "")
        .then(UNREADABLE)
    )
    frame = texts.str.strip_chars().to_frame("text")
    figures = frame.select(figure).to_series().to_numpy(writable=True)
    percentages = texts.str.contains("%", literal=True).to_numpy()
    # Moving the point, where dividing would not, makes 0.7% the very same number as 0.007.
    figures[percentages] = [float(f"{value / 100:.15g}") for value in figures[percentages]]
    return figures


def weigh_numbers(evidence: Evidence, column: pl.Series, place: Callable[[int], str]) -> None:
    """Add what a column's cells show of the decimal mark."""
    if column.dtype != pl.String:
        return
    marked = column.str.contains("[.,]").arg_true()
    texts = column.gather(marked).str.strip_chars()
    point, comma = (texts.str.contains(_SPELLING[mark]) for mark in ".,")
    comma &= ~(point & texts.str.contains(r"\$.*,|,.*\$"))
    evidence.votes.update({".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())})
    if len(both := (point & comma).arg_true()):
        evidence.add_ambiguity(f'{place(marked[both[0]])}: "{texts[both[0]]}"', len(both))


def decimal_mark(evidence: Evidence, separator: str | None, amounts: bool) -> str:
    """The mark that the evidence or the context settles, for cells such as 1.000 and 1,000.

    A comma-separated file comes from where the mark is a point. That is enough for a rate of
    1.125 and an amount of 25,000, but not for an amount of 25.000: money has no third decimal.
    """
    verdict = evidence.verdict()
    if not evidence.ambiguous:
        return verdict or "."
    seen = max(".,", key=evidence.example.rfind)
    if verdict is None and not +evidence.votes and separator in (",", None):
        if seen == ("," if amounts else "."):
            return "."
    elif verdict and not (
        amounts and verdict == seen and evidence.votes[verdict] < evidence.ambiguous
    ):
        return verdict
    raise InputError(
        f'{evidence.example} is ambiguous: "{seen}" could mark decimals or thousands. '
        'Say which is the decimal mark with the setting decimal = "." or decimal = ",".'
    )


def not_a_number(text: str) -> str:
    """Why a cell could not be read, to follow its place and value in a message."""
    for mark, other in (".,", ",."):
        if not {*text} & {*"eE"} and pl.Series([text.strip()]).str.contains(_SPELLING[other])[0]:
            return (
                f'is not a number with "{mark}" as the decimal mark. '
                f'Correct it, or set decimal = "{other}".'
            )
    return "is not a number. Enter one in figures."


def readable_sum(figures: Floats | Integers) -> float:
    with np.errstate(invalid="ignore", over="ignore"):
        total = figures.sum(dtype=float)
        return float(total if np.isfinite(total) else figures[np.isfinite(figures)].sum())
