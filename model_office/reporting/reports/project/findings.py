"""What a projection shows, in sentences that are true whichever way the figures fall."""

from collections.abc import Iterator

import numpy as np

from model_office.analysis.leads import HALF_A_CENT, side_of
from model_office.arrays import Flags, Integers
from model_office.reporting.reports.leads import METHOD
from model_office.reporting.reports.project.views import View, Views
from model_office.wording import (
    counted,
    dollars,
    listed,
    percent,
    ranges,
    sentence,
    spans,
)

MOST_RUNS = 3


def finding(office: View) -> str:
    leader = side_of(office["lead"])
    if not leader.any():
        return "Exact and approximate revaluation give the office the same reserve in every year."
    lead = _in_turn(leader, "revaluation gives the office the larger reserve")
    return f"{sentence(lead)}; {_margin(office)}."


def details(views: Views) -> list[str]:
    found = [_for_block(views.block) if views.block else "", _by_plan(views.office)]
    return [*filter(None, found), *on_deficiency(views.office)]


def on_deficiency(office: View) -> Iterator[str]:
    deficiency = office["deficiency"]
    if deficiency.max() > HALF_A_CENT:
        when = office.when(int(deficiency.argmax()))
        yield f"Deficiency reserves reach {dollars(deficiency.max())} in {when}."


def _in_turn(leader: Integers, verb: str) -> str:
    """The years in which each side leads, beginning with the side that leads first."""
    first, *second = dict.fromkeys(leader[leader != 0].tolist())
    rest = "".join(f", and {METHOD[side]} {_in_years(leader == side)}" for side in second)
    return f"{METHOD[first]} {verb} {_in_years(leader == first)}{rest}"


def _in_years(chosen: Flags) -> str:
    years = np.arange(1, len(chosen) + 1)
    if chosen.all() and len(chosen) > 2:
        return f"in all {len(chosen)} years"
    if len(spans(years, chosen)) > MOST_RUNS:
        return f"in {chosen.sum()} of the {len(chosen)} years"
    return f"in {ranges(years[chosen])}"


def _margin(view: View) -> str:
    year = view.telling_year
    gap, exact = view["lead"][year], view["exact"][year]
    when = f"in {view.when(year)}"
    if year < len(view.years) - 1:
        when = f"at the widest, {when},"
    if not side_of(gap):
        return f"{when} the two are the same"
    share = f", or {percent(abs(gap) / exact)}," if exact > 0 else ""
    side = "above" if gap > 0 else "below"
    return f"{when} approximate is {dollars(abs(gap))}{share} {side} exact"


def _for_block(block: View) -> str:
    leader = side_of(block["lead"])
    verdict = "the two methods give the same reserve"
    if leader.any():
        verdict = _in_turn(leader, "is ahead")
    return f"For the block issued in {block.first_year} alone, {verdict}."


def _by_plan(office: View) -> str:
    year = office.telling_year
    gap = office.by_plan("lead")[:, year]
    leader = side_of(gap)
    if len(gap) == 1 or not leader.any():
        return ""
    clauses = []
    for side in (side for side in METHOD if side in leader):
        plans = [office.plans[plan] for plan in np.argsort(-side * gap) if leader[plan] == side]
        named = f"{counted(len(plans), 'plan')}, led by {plans[0]}"
        clauses.append(f"{METHOD[side]} is ahead on {listed(plans) if len(plans) < 3 else named}")
    return f"In year {year + 1}, {'; '.join(clauses)}."
