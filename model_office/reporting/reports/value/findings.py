"""What `value` says in words."""

from collections.abc import Iterator

import pandas as pd

from model_office.analysis.value import InForceValue
from model_office.methods import METHODS
from model_office.wording import counted, dollars, listed, percent

HALF_A_DOLLAR = 0.5
_NOTHING = "No policy in the file is in force at that date."


def _business(total: pd.Series) -> str:
    face = f" for {dollars(total['in_force'])}" if total["in_force"] else ""
    return f"On {counted(total['policies'], 'policy', 'policies')}{face}"


def election(total: pd.Series) -> str:
    if not total["policies"] and not total["in_force"]:
        return _NOTHING
    lead = total["approximate"] - total["exact"]
    if abs(lead) < HALF_A_DOLLAR:
        return f"{_business(total)}, both revaluations give {dollars(total['exact'])}."
    share = f" ({percent(abs(lead / total['exact']))})" if total["exact"] else ""
    more = "more" if lead > 0 else "less"
    return (
        f"{_business(total)}, approximate revaluation gives {dollars(abs(lead))}{share} {more} "
        "than exact."
    )


def tax_reserve(total: pd.Series) -> str:
    if not total["policies"] and not total["in_force"]:
        return _NOTHING
    ceded = abs(total["statement_ceded"]) >= HALF_A_DOLLAR
    net = f", net of {dollars(total['statement_ceded'])} ceded," if ceded else ""
    return (
        f"{_business(total)}, the statutory reserve{net} is {dollars(total['statement_net'])} and "
        f"the tax reserve is {dollars(total['tax_reserve_net'])}."
    )


def deferred_tax(sums: pd.Series, tax_rate: float) -> str:
    """It says how the asset follows from the two reserves, so that the three figures tie."""
    gap, added = sums["cap_net"] - sums["tax_reserve_net"], sums["cap_net"] - sums["statement_net"]
    asset = f"The deferred tax asset on reserves is {dollars(sums['deferred_tax_asset_net'])}"
    if abs(added) < HALF_A_DOLLAR:
        return f"{asset}, which is {percent(tax_rate)} of the {dollars(gap)} between them."
    return (
        f"{asset}, which is {percent(tax_rate)} of {dollars(gap)}: the {dollars(gap - added)} "
        f"between them, {'plus' if added > 0 else 'less'} {dollars(abs(added))} for deficiency "
        "reserves less deferred premiums."
    )


def method_of(method: str) -> str:
    return METHODS[method].name if method else ""


def basis(bases: pd.DataFrame) -> str:
    modeled = bases[bases["method"] != ""]
    if not len(modeled):
        return "The reserves are the company's own, as reported." if len(bases) else ""
    tables = listed(dict.fromkeys(modeled["family"]), most=5)
    methods = listed(map(method_of, dict.fromkeys(modeled["method"])), most=4)
    rates = sorted(set(modeled["interest"]), key=lambda rate: float(rate.partition("%")[0]))
    span = listed(rates) if len(rates) < 3 else f"{rates[0]} to {rates[-1]}"
    return f"The basis is {tables} at {span} ({methods})."


def details(result: InForceValue, elects: bool) -> Iterator[str]:
    lines = result.lines
    if deficiency := lines["deficiency"].sum():
        yield f"Deficiency reserves of {dollars(deficiency)} are held beside the statutory reserve."
    if not elects and len(lines):
        yield (
            "The deferred tax asset is gross and undiscounted. It covers reserves alone: "
            "DAC (section 848) and unused losses would add to it."
        )
    compared = lines[lines["method"] != ""]
    if len(compared) and (reported := lines["statement"][lines["method"] == ""].sum()):
        yield f"{dollars(reported)} is not modeled, and is taken as reported."
    if count := compared["compared_policies"].sum():
        theirs = compared["reported_reserve"].sum()
        gap = compared["compared_statement"].sum() - theirs
        share = f" ({percent(abs(gap / theirs))})" if theirs else ""
        side = f"{dollars(abs(gap))}{share} {'above' if gap > 0 else 'below'}"
        yield (
            f"On the {counted(count, 'modeled policy', 'modeled policies')} with a reported "
            f"reserve, ours is {side if abs(gap) >= HALF_A_DOLLAR else 'equal to'} the company's."
        )
    if not elects and lines["policies_compared_for_tax"].any():
        ours, theirs = lines["compared_tax_reserve"].sum(), lines["reported_tax_reserve"].sum()
        side = f"{dollars(abs(ours - theirs))} {'above' if ours > theirs else 'below'}"
        yield (
            f"Before reinsurance, our tax reserve is "
            f"{side if abs(ours - theirs) >= HALF_A_DOLLAR else 'equal to'} the company's own. "
            "Ours takes a policy and its riders as one contract."
        )
    if len(compared):
        yield f'The plans and bases are those of the scenario "{result.scenario.name}".'
