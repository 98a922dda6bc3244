"""The ranking of strategies, in sentences."""

from collections.abc import Callable, Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.balances import CENT
from model_office.analysis.strategies.ranking import Ranking, Unstrained
from model_office.reporting.reports.strategies.words import (
    SITUATIONS,
    earns,
    in_words,
    named,
    saves,
)
from model_office.tax.regime import BASELINE
from model_office.wording import dollars, listed, percent, ranges, sentence


def finding(result: Strategies) -> str:
    advice = _todays_rule(result) if result.regime.has_yardstick else [_recommendation(result)]
    advice = _by_profit(result) if result.by_profit else advice
    return " ".join([*advice, *_without_strain(result)])


def _recommendation(result: Strategies) -> str:
    winners: dict[str, list[str]] = {}
    for situation, ranking in result.outlooks.items():
        winners.setdefault(ranking.recommended, []).append(situation)
    if len(winners) > 1:
        advice = [
            f"{_in(situations)}, {in_words(result.strategies[name], result)}"
            for name, situations in winners.items()
        ]
        return f"The answer turns on the tax situation: {'; '.join(advice)}."
    (name,), company = winners, result.regime.company
    action = in_words(result.strategies[name], result)
    if name == BASELINE:
        gain = "tax" if company.cost_of_capital is None else "anything after the charge for surplus"
        limited = "" if company.strain_limit is None else " within the limit on strain"
        return f"{sentence(action)}: no other strategy here saves {gain}{limited}."
    if len(result.outlooks) > 1:
        action = f"in all four tax situations, {action}"
    return f"{sentence(action)}: it {_effects(result, name)}"


def _effects(result: Strategies, name: str) -> str:
    """On tax and on surplus, against what the company does today."""
    summaries = [ranking.summary for ranking in result.outlooks.values()]
    row = summaries[0].sel(strategy=name)

    def gain(figure: str) -> list[float]:
        pairs = (one[figure].sel(strategy=[name, result.regime.today]) for one in summaries)
        return [float(pair[0] - pair[1]) for pair in pairs]

    saved = gain("present_value")
    is_nil = max(map(abs, saved)) <= CENT
    tax = "saves no tax" if is_nil else f"{_saves_between(saved)} of tax at present value"
    said = f"{tax}, {_surplus(float(row['peak_strain']), float(row['peak_release']))}."
    if abs(row["capital_charge"]) > CENT:
        rate, net = percent(result.regime.cost_of_capital), _saves_between(gain("net_value"))
        said += f" With surplus at {rate} a year, it {net} in all, at present value."
    return said


def _saves_between(amounts: list[float]) -> str:
    least, most = min(amounts), max(amounts)
    if saves(least) == saves(most):
        return saves(most)
    if least > -0.5:
        return f"saves from {dollars(least)} to {dollars(most)}"
    if most < 0.5:
        return f"costs from {dollars(-most)} to {dollars(-least)}"
    return f"costs up to {dollars(-least)} or saves up to {dollars(most)}"


def _without_strain(result: Strategies) -> Iterator[str]:
    """For the situations in which the recommended strategy needs surplus, taken as free."""
    alike: dict[str, dict[str, Unstrained]] = {}
    for situation, ranking in result.outlooks.items():
        if ranking.unstrained:
            action = in_words(ranking.unstrained.strategy, result)
            alike.setdefault(action, {})[situation] = ranking.unstrained
    for action, found in alike.items():
        where = "" if len(found) == len(result.outlooks) else f", {_in(list(found))},"
        forgone = _span(dollars, [free.forgone for free in found.values()])
        rate = _span(percent, [free.break_even for free in found.values() if free.break_even])
        even = f"the two break even if surplus costs {rate} a year"
        yield (
            f"The best without strain{where} is to {action}. That gives up {forgone} at present "
            f"value, and {even if rate else 'no charge for surplus would put it ahead'}."
        )


def _span(show: Callable[[float], str], figures: list[float]) -> str:
    ordered = sorted(figures)
    return " to ".join(dict.fromkeys(map(show, ordered[:1] + ordered[-1:])))


def _in(situations: list[str]) -> str:
    return "for " + listed(SITUATIONS[situation] for situation in situations)


def _surplus(strain: float, release: float) -> str:
    needs = f"for a peak surplus strain of {dollars(strain)}"
    frees = f"and frees up to {dollars(release)} of surplus"
    if strain > CENT:
        return f"{needs}, {frees} in other years" if release > strain else needs
    return frees if release > CENT else "at no cost in surplus"


def _by_profit(result: Strategies) -> Iterator[str]:
    regime, (ranking,) = result.regime, result.outlooks.values()
    best, today = (ranking.summary.sel(strategy=n) for n in (ranking.recommended, regime.today))
    stands = f"the company {earns(float(today['profit']))} after tax, at present value with run-off"
    if ranking.recommended == regime.today:
        others = "No other choice here does better" if len(ranking.order) > 2 else ""
        yield f"Keep the current basis, on which {stands}. {others or 'No other is open'}."
        return
    surplus = _surplus(float(best["peak_strain"]), float(best["peak_release"]))
    more, net = (float(best[figure] - today[figure]) for figure in ("profit", "net_value"))
    effect = (
        f"{'adds' if more >= 0 else 'costs'} {dollars(abs(more))}{' to' if more >= 0 else ' in'}"
    )
    yield (
        f"{sentence(in_words(result.strategies[ranking.recommended], result))}: that {effect} "
        f"profit at present value, {surplus}."
    )
    if abs(net - more) > CENT:
        yield f"With surplus at {percent(regime.cost_of_capital)} a year, it adds {dollars(net)}."
    yield f"On the current basis {stands}."


def _todays_rule(result: Strategies) -> Iterator[str]:
    regime = result.regime
    (ranking,) = result.outlooks.values()
    years = ranking.to_end.sel(strategy=regime.today, year=slice(regime.horizon))
    brought_forward = -float(years["tax_saved"].sum())
    cost = -float(ranking.summary["present_value"].sel(strategy=regime.today))
    yield (
        f"{sentence(regime.name)} leaves {dollars(float(years['not_deductible'][-1]))} of the "
        f"statutory reserves undeducted at the end of {regime.last_year}."
    )
    if brought_forward > -0.5:
        yield f"That brings forward {dollars(brought_forward)} of tax by then, undiscounted."
    else:
        yield (
            f"The gap has narrowed, so {dollars(-brought_forward)} of tax paid earlier comes back "
            "by then, undiscounted."
        )
    if cost > -0.5:
        yield f"With run-off, it costs {dollars(cost)} at present value."
    else:
        yield (
            f"With run-off, {dollars(-cost)} more tax comes back than is brought forward, at "
            "present value."
        )
    if result.by_profit:
        return
    if (name := ranking.recommended) != regime.today:
        action = sentence(in_words(result.strategies[name], result))
        yield f"{action}: against the current basis, that {_effects(result, name)}"
    elif len(ranking.order) > 2:
        yield "No other strategy here does better than the current basis."


def details(result: Strategies) -> list[str]:
    regime = result.regime
    sentences = [" ".join(_todays_rule(result))] if result.by_profit else []
    if any(ranking.unstrained for ranking in result.outlooks.values()):
        sentences.append(
            "The ranking takes surplus as free. To charge for it, give company.cost_of_capital."
        )
    for situation, ranking in result.outlooks.items():
        said = " ".join(_about(ranking, result))
        prefix = f"{sentence(SITUATIONS[situation])}: " if len(result.outlooks) > 1 else ""
        sentences += [prefix + said] if said else []
    return [
        *sentences,
        f"Present values are at {percent(regime.discount_rate)}, at the start of "
        f"{regime.decision_year}. Issues stop after {regime.last_year}, and the business runs off.",
    ]


def _about(ranking: Ranking, result: Strategies) -> Iterator[str]:
    summary = ranking.summary.drop_sel(strategy=[BASELINE] if result.regime.has_yardstick else [])
    names, is_within = summary["strategy"].to_numpy(), summary["within_limit"].to_numpy()
    worth, saved, strain, charge = (
        summary[figure].to_numpy()
        for figure in ("net_value", "present_value", "peak_strain", "capital_charge")
    )
    verb, what = "save", " tax"
    if result.by_profit:
        saved, verb, what = summary["profit"].to_numpy(), "earn", ""
    if "situation" in ranking.computation:
        yield _situations_found(ranking)
    if worth[richest := int(worth.argmax())] > worth[0] + CENT:
        yield (
            f"{named(names[richest])} would {verb} {dollars(worth[richest] - worth[0])} more at "
            f"present value, but its strain of {dollars(strain[richest])} is over the limit."
        )
    if saved[dear := int(saved[is_within].argmax())] > saved[0] + CENT:
        yield (
            f"{named(names[dear])} would {verb} {dollars(saved[dear] - saved[0])} more{what}, but "
            f"its surplus would cost {dollars(charge[dear] - charge[0])} more, at present value."
        )
    if result.regime.has_yardstick:
        return
    if len(ranking.leads) > 1:
        first, *later = ranking.leads
        changes = (f"to {named(lead.strategy)} in {lead.calendar_year}" for lead in later)
        yield f"{named(first.strategy)} leads at first; the lead passes {listed(changes, 4)}."
    elif ranking.leads and len(result.outlooks) == 1 and worth[0] > CENT:
        yield "The lead never changes hands."
    if (best := ranking.best) and best.net_value > worth[0] + CENT:
        yield (
            f"The search found a better strategy than those given, which saves "
            f"{dollars(best.net_value - worth[0])} more at present value for a peak strain of "
            f"{dollars(best.peak_strain)}: {in_words(best.strategy, result)}."
        )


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
