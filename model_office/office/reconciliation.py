"""Whether our reserves are far enough from the company's own to put the answer in doubt."""

from collections.abc import Iterator, Sequence

import numpy as np

from model_office.arrays import Floats
from model_office.notices import MATERIAL, Cure, Notice, Weight
from model_office.wording import dollars, label, listed, percent

FAR = 0.05


def far_from_reported(
    names: Sequence[str], ours: Floats, theirs: Floats, whole: float
) -> Iterator[Notice]:
    """Both are by plan, on the modeled policies for which the company gives a reserve."""
    gaps = ours - theirs
    far = np.flatnonzero(np.abs(gaps) > np.maximum(FAR * np.abs(theirs), 0.5))
    if not len(far := far[np.argsort(-np.abs(gaps[far]), kind="stable")]):
        return

    def gap(size: float, base: float) -> str:
        share = f" ({percent(abs(size / base))})" if base else ""
        return f"{dollars(abs(size))}{share} {'above' if size > 0 else 'below'}"

    plans = listed(
        (f"{gap(gaps[p], theirs[p])} on {label(names[p])}" for p in far.tolist()), most=3
    )
    total = gap(gaps.sum(), theirs.sum())
    fact = f"Our modeled reserve is {total} the company's own in all. It is {plans}."
    if np.count_nonzero(np.abs(ours) + np.abs(theirs)) == 1:
        fact = f"Our modeled reserve is {total} the company's own."
    touched = np.maximum(np.abs(ours), np.abs(theirs))[far].sum()
    yield Notice(
        "far_from_reported",
        Weight.CHANGES if touched >= MATERIAL * abs(whole) else Weight.ASSUMED,
        fact,
        cure=Cure("Check those plans' terms and basis, or hold them as reported"),
        dollars=gaps.sum(),
        share=gaps.sum() / theirs.sum() if theirs.sum() else None,
    )
