"""What a projection shows, in sentences that are true whichever way the figures fall."""

import numpy as np

from model_office.arrays import Flags, Integers
from model_office.reporting.reports.project.views import LEAST_GAP, View, Views, leader_of
from model_office.reporting.wording import counted, dollars, listed, percent, ranges, sentence

METHOD = {1: "approximate", -1: "exact"}
MOST_RUNS = 3


def finding(office: View) -> str:
    leader = leader_of(office.total("gap"))
    if not leader.any():
        return "Exact and approximate revaluation give the office the same reserve in every year."
    first, *second = _in_order(leader)
    lead = (
        f"{sentence(METHOD[first])} revaluation gives the office the larger reserve "
        f"{_in_years(leader == first)}"
    )
    lead += "".join(f", and {METHOD[side]} {_in_years(leader == side)}" for side in second)
    return f"{lead}; {_margin(office)}."


def details(views: Views) -> list[str]:
    found = [_by_plan(views.office)]
    if views.block:
        found.insert(0, _for_block(views.block))
    deficiency = views.office.total("deficiency")
    if deficiency.max() > LEAST_GAP:
        when = views.office.when(int(deficiency.argmax()))
        found.append(f"Deficiency reserves reach {dollars(deficiency.max())} in {when}.")
    return list(filter(None, found))


def spans(labels: Integers, chosen: Flags) -> list[str]:
    """Each run of neighbours that are chosen, such as ages "10 to 40" of 10, 20, 30, 40 and 50."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]])))
    parts = []
    for start, stop in edges.reshape(-1, 2):
        run = [str(each) for each in labels[start:stop]]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return parts


def _in_order(leader: Integers) -> list[int]:
    """The sides that ever lead, in the order in which they first do."""
    return list(dict.fromkeys(leader[leader != 0].tolist()))


def _in_years(chosen: Flags) -> str:
    years = np.arange(1, len(chosen) + 1)
    if chosen.all() and len(chosen) > 2:
        return f"in all {len(chosen)} years"
    if len(spans(years, chosen)) > MOST_RUNS:
        return f"in {chosen.sum()} of the {len(chosen)} years"
    return f"in {ranges(years[chosen])}"


def _margin(view: View) -> str:
    year = view.telling_year
    gap, exact = view.total("gap")[year], view.total("exact")[year]
    when = f"in {view.when(year)}"
    if year < len(view.years) - 1:
        when = f"at the widest, {when},"
    if not leader_of(gap):
        return f"{when} the two are the same"
    share = f", or {percent(abs(gap) / exact)}," if exact > 0 else ""
    side = "above" if gap > 0 else "below"
    return f"{when} approximate is {dollars(abs(gap))}{share} {side} exact"


def _for_block(block: View) -> str:
    leader = leader_of(block.total("gap"))
    opening = f"For the block issued in {block.first_year} alone"
    if not leader.any():
        return f"{opening}, the two methods give the same reserve."
    first, *second = _in_order(leader)
    rest = "".join(f", and {METHOD[side]} {_in_years(leader == side)}" for side in second)
    return f"{opening}, {METHOD[first]} is ahead {_in_years(leader == first)}{rest}."


def _by_plan(office: View) -> str:
    year = office.telling_year
    gap = office.by_plan("gap")[:, year]
    leader = leader_of(gap)
    if len(gap) == 1 or not leader.any():
        return ""
    clauses = []
    for side in (side for side in METHOD if side in leader):
        plans = [office.plans[plan] for plan in np.argsort(-side * gap) if leader[plan] == side]
        named = f"{counted(len(plans), 'plan')}, led by {plans[0]}"
        clauses.append(f"{METHOD[side]} is ahead on {listed(plans) if len(plans) < 3 else named}")
    return f"In year {year + 1}, {'; '.join(clauses)}."
