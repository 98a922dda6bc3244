"""The ranking of strategies, in sentences."""

from collections.abc import Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.balances import CENT
from model_office.analysis.strategies.ranking import Ranking
from model_office.reporting.reports.strategies.words import SITUATIONS, in_words, named
from model_office.reporting.wording import dollars, listed, percent, ranges, sentence
from model_office.tax.regime import BASELINE


def finding(result: Strategies) -> str:
    regime = result.regime
    if regime.has_yardstick:
        return _cost_of_todays_rule(result)
    winners: dict[str, list[str]] = {}
    for situation, ranking in result.outlooks.items():
        winners.setdefault(ranking.recommended, []).append(situation)
    if len(winners) > 1:
        advice = [
            f"{_in(situations)}, {in_words(result.strategies[name], result)}"
            for name, situations in winners.items()
        ]
        return f"The answer turns on the tax situation: {'; '.join(advice)}."
    (name,) = winners
    action = sentence(in_words(result.strategies[name], result))
    rows = [ranking.summary.sel(strategy=name) for ranking in result.outlooks.values()]
    worth = [float(row["present_value"]) for row in rows]
    if name == BASELINE:
        limited = "" if regime.company.strain_limit is None else " within the limit on strain"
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
    ranking, regime = result.outlooks[result.regime.today], result.regime
    years = ranking.to_end.sel(strategy=result.regime.today, year=slice(regime.horizon))
    gap = float((years["statement"] - years["tax_reserve"])[-1])
    brought_forward = -float(years["tax_saved"].sum())
    cost = -float(ranking.summary["present_value"].sel(strategy=result.regime.today))
    if brought_forward < 0:
        effect = f"The gap has narrowed, which gives back {dollars(-brought_forward)} of tax"
    else:
        effect = f"That brings forward {dollars(brought_forward)} of tax"
    return (
        f"{sentence(regime.name)} leaves {dollars(gap)} of the statement reserve undeducted "
        f"at the end of {regime.last_year}. {effect} by then, and with run-off "
        f"{'costs' if cost >= 0 else 'is worth'} {dollars(abs(cost))} at present value."
    )


def details(result: Strategies) -> list[str]:
    regime = result.regime
    sentences = list(_without_strain(result))
    for situation, ranking in result.outlooks.items():
        said = " ".join(_about(ranking, result))
        prefix = f"{sentence(SITUATIONS[situation])}: " if len(result.outlooks) > 1 else ""
        sentences += [prefix + said] if said else []
    return [
        *sentences,
        *result.defaults_in_words,
        f"Present values are at {percent(regime.discount_rate)}, at the start of "
        f"{regime.decision_year}. Issues stop after {regime.last_year}, and the business runs off.",
    ]


def _about(ranking: Ranking, result: Strategies) -> Iterator[str]:
    regime, summary = result.regime, ranking.summary
    worth, strain = summary["present_value"].to_numpy(), summary["peak_strain"].to_numpy()
    if regime.has_yardstick:
        if ranking.recommended != result.regime.today:
            gain = worth[0] - worth[ranking.order.index(result.regime.today)]
            action = in_words(result.strategies[ranking.recommended], result)
            surplus = _surplus(strain[0], float(summary["peak_release"][0]))
            yield (
                f"{sentence(action)}: against today's basis it saves {dollars(gain)} of tax at "
                f"present value, {surplus}."
            )
        return
    if "situation" in ranking.computation:
        yield _situations_found(ranking)
    if worth[richest := int(worth.argmax())] > worth[0] + CENT:
        yield (
            f"{named(ranking.order[richest])} would save {dollars(worth[richest] - worth[0])} "
            f"more, but its strain of {dollars(strain[richest])} is over the limit."
        )
    if len(ranking.leads) > 1:
        first, *later = ranking.leads
        changes = (f"to {named(lead.strategy)} in {lead.calendar_year}" for lead in later)
        yield f"{named(first.strategy)} leads at first; the lead passes {listed(changes, 4)}."
    elif ranking.leads and len(result.outlooks) == 1 and worth[0] > CENT:
        yield "The lead never changes hands."
    if (best := ranking.best) and best.present_value > worth[0] + CENT:
        yield (
            f"The search found a better strategy than those given, worth "
            f"{dollars(best.present_value - worth[0])} more for a peak strain of "
            f"{dollars(best.peak_strain)}: {in_words(best.strategy, result)}."
        )


def _without_strain(result: Strategies) -> Iterator[str]:
    """The best that costs no surplus, where that is one strategy and the winner costs some."""
    names, shares = set(), []
    for ranking in result.outlooks.values():
        worth = ranking.summary["present_value"].to_numpy()
        free = int((ranking.summary["peak_strain"].to_numpy() <= CENT).argmax())
        if not free or worth[free] <= CENT or result.regime.has_yardstick:
            return
        names.add(ranking.order[free])
        shares.append(worth[free] / worth[0])
    if len(names) == 1:
        share = " to ".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))
        yield f"{named(names.pop())} gives {share} of the best saving, with no strain."


def _situations_found(ranking: Ranking) -> str:
    found = ranking.computation["situation"].sel(strategy=BASELINE)
    years, situations = found["calendar_year"].to_numpy(), found.to_numpy()
    spells = (
        f"{SITUATIONS[situation]} in {ranges(years[situations == situation], '')}"
        for situation in dict.fromkeys(situations.tolist())
    )
    return (
        f"Under the baseline the company is {'; '.join(spells)}. "
        "The run-off is worked by the shortcut, in the last year's situation."
    )
