"""What the criteria come to, in words."""

from collections.abc import Iterator

from model_office.analysis.criteria import Criteria
from model_office.analysis.criteria.break_point import BreakPoint
from model_office.analysis.criteria.verdicts import AHEAD, AHEAD_LATER, BEHIND, MIXED, SAME
from model_office.wording import counted, label, listed, percent

HEADINGS = {
    AHEAD: "Always ahead",
    AHEAD_LATER: "Ahead later",
    MIXED: "Lead changes",
    BEHIND: "Behind",
    SAME: "No difference",
}
_PHRASES = {
    AHEAD: "is always ahead of exact",
    AHEAD_LATER: "starts behind exact and overtakes it",
    MIXED: "gains and loses the lead",
    BEHIND: "is behind exact",
    SAME: "equals exact",
}
ROUNDING = 1e-9


def finding(result: Criteria) -> str:
    """By share of the mix; by count of cells, where the mix has none of those tested."""
    if tested_share(result):
        extents = {v: f"for {percent(share)}" for v, share in result.shares.items() if share}
        whole = "of the mix"
    else:
        counts = result.to_frame()["verdict"].value_counts()
        extents = {v: f"in {counts[v]:,}" for v in _PHRASES if v in counts}
        whole = f"of the {counted(counts.sum(), 'cell')} tested"
    first, *others = (f"{_PHRASES[verdict]} {extent}" for verdict, extent in extents.items())
    others = [phrase.replace(" exact ", " ", 1).replace("equals", "is equal") for phrase in others]
    return f"Approximate revaluation {listed([f'{first} {whole}', *others])}."


def tested_share(result: Criteria) -> float:
    return sum(result.shares.values())


def details(result: Criteria) -> Iterator[str]:
    if not result.break_points:
        yield (
            "There is no break-point age: no life or endowment plan here is revalued from a method "
            "that caps its allowance, as CRVM does."
        )
    for point in result.break_points[:3]:
        yield _break_point(point, is_alone=len(result.break_points) == 1)
    cells = result.cells
    if settled := float(cells["share_of_mix"].where(cells["settled_by_limits"]).sum()):
        yield f"The limits of K alone settle {percent(settled)} of the mix, with no valuing."
    if ROUNDING < tested_share(result) < 1 - ROUNDING:
        yield f"The other {percent(1 - tested_share(result))} of the mix was not tested."


def _break_point(point: BreakPoint, is_alone: bool) -> str:
    basis = "" if is_alone else f" on the basis of {listed(map(label, point.plans), most=2)}"
    limit = "the lower limit of K on qualifying plans (20-pay life and dearer)"
    if point.age is None:
        return f"There is no break-point age{basis}: at no age does {limit} exceed 1."
    return f"The break-point age{basis} is {point.age}: up to it, {limit} exceeds 1."
