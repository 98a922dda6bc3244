"""The ranking of strategies, in sentences."""

from collections.abc import Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.books import CENT
from model_office.analysis.strategies.lawful import BASELINE, TODAYS_RULE
from model_office.analysis.strategies.outlook import Outlook
from model_office.reporting.reports.strategies.words import SITUATIONS, in_words, named
from model_office.reporting.wording import dollars, listed, percent, ranges, sentence


def finding(result: Strategies) -> str:
    terms = result.terms
    if terms.way == "807d":
        return _cost_of_todays_rule(result)
    winners: dict[str, list[str]] = {}
    for situation, outlook in result.outlooks.items():
        winners.setdefault(outlook.recommended, []).append(situation)
    if len(winners) > 1:
        advice = [
            f"{_in(situations)}, {in_words(result.strategies[name], result)}"
            for name, situations in winners.items()
        ]
        return f"The answer turns on the tax situation: {'; '.join(advice)}."
    (name,) = winners
    action = sentence(in_words(result.strategies[name], result))
    rows = [outlook.summary.sel(strategy=name) for outlook in result.outlooks.values()]
    worth = [float(row["present_value"]) for row in rows]
    if name == BASELINE:
        limited = "" if terms.company.strain_limit is None else " within the limit on strain"
        return f"{action}: no other strategy here saves tax{limited}."
    saving = f"{dollars(worth[0])} of tax at present value"
    if len(worth) > 1:
        action = f"In all four tax situations, {in_words(result.strategies[name], result)}"
        saving = f"from {dollars(min(worth))} to {dollars(max(worth))} of tax at present value"
    if max(map(abs, worth)) <= CENT:
        saving = "no tax"
    surplus = _surplus(float(rows[0]["peak_strain"]), float(rows[0]["peak_release"]))
    return f"{action}: it saves {saving}, {surplus}."


def _in(situations: list[str]) -> str:
    return "for " + listed(SITUATIONS[situation] for situation in situations)


def _surplus(strain: float, release: float) -> str:
    if strain > CENT:
        return f"for a peak surplus strain of {dollars(strain)}"
    if release > CENT:
        return f"and frees up to {dollars(release)} of surplus"
    return "at no cost in surplus"


def _cost_of_todays_rule(result: Strategies) -> str:
    outlook, terms = result.outlooks[TODAYS_RULE], result.terms
    years = outlook.to_end.sel(strategy=TODAYS_RULE, year=slice(terms.horizon))
    gap = float((years["statement"] - years["tax_reserve"])[-1])
    brought_forward = -float(years["tax_saved"].sum())
    cost = -float(outlook.summary["present_value"].sel(strategy=TODAYS_RULE))
    if brought_forward < 0:
        effect = f"The gap has narrowed, which gives back {dollars(-brought_forward)} of tax"
    else:
        effect = f"That brings forward {dollars(brought_forward)} of tax"
    return (
        f"Section 807(d) leaves {dollars(gap)} of the statement reserve undeducted at the end of "
        f"{terms.last_year}. {effect} by then, and with run-off "
        f"{'costs' if cost >= 0 else 'is worth'} {dollars(abs(cost))} at present value."
    )


def details(result: Strategies) -> list[str]:
    terms = result.terms
    sentences = list(_without_strain(result))
    for situation, outlook in result.outlooks.items():
        said = " ".join(_about(outlook, result))
        prefix = f"{sentence(SITUATIONS[situation])}: " if len(result.outlooks) > 1 else ""
        sentences += [prefix + said] if said else []
    return [
        *sentences,
        *result.defaults_in_words,
        f"Present values are at {percent(terms.discount_rate)}, at the start of "
        f"{terms.decision_year}. Issues stop after {terms.last_year}, and the business runs off.",
    ]


def _about(outlook: Outlook, result: Strategies) -> Iterator[str]:
    terms, summary = result.terms, outlook.summary
    worth, strain = summary["present_value"].to_numpy(), summary["peak_strain"].to_numpy()
    if terms.way == "807d":
        if outlook.recommended != TODAYS_RULE:
            gain = worth[0] - worth[outlook.order.index(TODAYS_RULE)]
            action = in_words(result.strategies[outlook.recommended], result)
            surplus = _surplus(strain[0], float(summary["peak_release"][0]))
            yield (
                f"{sentence(action)}: against today's basis it saves {dollars(gain)} of tax at "
                f"present value, {surplus}."
            )
        return
    if terms.way == "accounts":
        yield _situations_found(outlook)
    if worth[richest := int(worth.argmax())] > worth[0] + CENT:
        yield (
            f"{named(outlook.order[richest])} would save {dollars(worth[richest] - worth[0])} "
            f"more, but its strain of {dollars(strain[richest])} is over the limit."
        )
    if len(outlook.leads) > 1:
        first, *later = outlook.leads
        changes = (f"to {named(lead.strategy)} in {lead.calendar_year}" for lead in later)
        yield f"{named(first.strategy)} leads at first; the lead passes {listed(changes, 4)}."
    elif outlook.leads and len(result.outlooks) == 1 and worth[0] > CENT:
        yield "The lead never changes hands."
    if (best := outlook.best) and best.present_value > worth[0] + CENT:
        yield (
            f"The search found a better strategy than those given, worth "
            f"{dollars(best.present_value - worth[0])} more for a peak strain of "
            f"{dollars(best.peak_strain)}: {in_words(best.strategy, result)}."
        )


def _without_strain(result: Strategies) -> Iterator[str]:
    """The best that costs no surplus, where that is one strategy and the winner costs some."""
    names, shares = set(), []
    for outlook in result.outlooks.values():
        worth = outlook.summary["present_value"].to_numpy()
        free = int((outlook.summary["peak_strain"].to_numpy() <= CENT).argmax())
        if not free or worth[free] <= CENT or result.terms.way == "807d":
            return
        names.add(outlook.order[free])
        shares.append(worth[free] / worth[0])
    if len(names) == 1:
        share = " to ".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))
        yield f"{named(names.pop())} gives {share} of the best saving, with no strain."


def _situations_found(outlook: Outlook) -> str:
    found = outlook.computation["situation"].sel(strategy=BASELINE)
    years, situations = found["calendar_year"].to_numpy(), found.to_numpy()
    spells = (
        f"{SITUATIONS[situation]} in {ranges(years[situations == situation], '')}"
        for situation in dict.fromkeys(situations.tolist())
    )
    return (
        f"Under the baseline the company is {'; '.join(spells)}. "
        "The run-off is worked by the shortcut, in the last year's situation."
    )
