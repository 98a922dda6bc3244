"""Recognizes totals and notes among a table's rows, and checks the totals."""

import re
from collections.abc import Sequence

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.inputs.reader.cells import Row, filled, is_figure
from model_office.inputs.reader.units import multiple_in, per_in
from model_office.names import plain

_TOTAL = re.compile(
    r"(.+_)?(sub)?totals?|sub_?totals?_.+|all(_plans|_ages|_policies|_years)?"
    r"|(grand_|control_)?(totals?|sum)"
    r"(_(for_.+|of|all|amount|face|in|force|plans|ages|policies|rows|records|issues|\d+))*"
)
_STATISTIC = re.compile(
    r"(?i)((weighted )?(average|avg|mean)|median|m(in|ax)(imum)?):?"
    r"|(%|percent(age)?|pct|share)( of( grand)? total)?"
)
_OPENING = re.compile(
    r"[#*†]+\s|[*†]+\w|(notes?|n\.?b|sources?|generated|exported|printed|prepared|created|page"
    r"|end of)\b|\(?[\d,]+ (rows?|records?)\b",
    re.IGNORECASE,
)


def is_total(label: str, loosely: bool = False) -> bool:
    """`loosely` takes "Total Life" for a total, though it could be a plan."""
    name = plain(label[:100])
    is_named = _TOTAL.fullmatch(name) or (loosely and "total" in name.split("_"))
    return bool(is_named) and not is_statistic(label)


def is_statistic(label: str) -> bool:
    """Whether it heads figures that are worked out from the rest, but are no sum of them."""
    return bool(_STATISTIC.fullmatch(label.strip()))


def is_note(row: Row, line: str, is_last: bool) -> bool:
    """Prose, such as "Source: policy master file". Among the rows, it must show itself as such."""
    cells = list(dict.fromkeys(filled(row)))
    has_figures = any(is_figure(cell) and cell[:3] != "000" for cell in cells[1:])
    if not cells or re.search(r"[;|\t].*[;|\t]|,\S.*,\S.*,\S", cells[0]):
        return False
    if is_statistic(cells[0]) or cells == ["(blank)"]:
        return True
    if _OPENING.match(line):
        return not has_figures or (len(cells[0].split()) > 2 and len(cells) < 4)
    states_unit = multiple_in(line) or per_in(line)
    is_prose = is_last and len(re.findall(r"[^\W\d_]{2,}\S*(?:\s|$)", cells[0])) > 1
    return not has_figures and len(cells) < 4 and bool(states_unit or is_prose)


def agree(stated: float | Floats, added: Floats) -> Flags:
    """Half a dollar is put down to rounding."""
    return np.abs(stated - added) <= np.minimum(0.5, 1e-4 * np.abs(added)) + 1e-12 * np.abs(added)


def disagreement(added: float) -> str:
    figure = f"{added:,.6f}".rstrip("0").rstrip(".")
    return (
        f"is given as the total, but the figures add up to {figure}. "
        "Look for a missing or altered row, or correct the total."
    )


def wrong_totals(stated: Floats, before: Sequence[float], whole: float) -> dict[int, float]:
    """Each total that is not the sum of the rows between it and another, with the nearest sum.

    `before` is the sum of all rows above each. Totals that stand together may share out a sum.
    """
    marks, wrong = np.array([0, *before, whole]), {}
    for index in np.flatnonzero(np.isfinite(stated)):
        here = marks[index + 1]
        sums = np.abs(marks - here)
        sums = sums[sums > 0] if stated[index] else sums
        together = stated[marks[1:-1] == here]
        shared = np.nansum(together[~agree(here, together)])
        if not agree(stated[index], sums).any() and not (
            len(together) > 1 and agree(shared, sums).any()
        ):
            wrong[int(index)] = float(
                min(sums, key=lambda one: abs(one - stated[index]), default=0)
            )
    return wrong
