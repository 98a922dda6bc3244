"""The ranking of strategies, in sentences."""

from collections.abc import Iterator

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.books import CENT
from model_office.analysis.strategies.lawful import BASELINE, TODAYS_RULE
from model_office.analysis.strategies.outlook import Outlook
from model_office.analysis.strategies.terms import Terms
from model_office.reporting.wording import dollars, label, listed, percent, ranges, sentence
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy

SITUATIONS = {
    "phase_2_negative": "Phase 2 negative",
    "phase_1": "Phase 1",
    "between": "between the phases",
    "phase_2_positive": "Phase 2 positive",
}
METHODS = {"crvm": "CRVM", "fpt": "full preliminary term", "new_jersey": "New Jersey"}
MOST_PLANS_NAMED = 6


def named(strategy: str) -> str:
    if strategy == TODAYS_RULE:
        return "Section 807(d)"
    situation = SITUATIONS.get(strategy.removeprefix("best_in_"))
    if situation and strategy.startswith("best_in_"):
        return f"Best for {situation}"
    return label(strategy)


def in_words(strategy: Strategy, terms: Terms) -> str:
    """What the company would do, as an instruction."""
    steps = [_rule_in_words(rule) for rule in strategy.rules]
    if strategy.strengthen_in:
        steps.append(f"strengthen old business to net level in {strategy.strengthen_in}")
    if strategy.election not in (None, terms.election_today):
        year = strategy.elect_from or terms.decision_year
        steps.append(f"elect {strategy.election} revaluation from {year}")
    if steps:
        return ", and ".join(steps)
    if terms.way == "807d":
        return "keep the statement basis"
    if terms.election_today == "none":
        return "keep the statement basis and make no election"
    return f"keep the statement basis and {terms.election_today} revaluation"


def _rule_in_words(rule: Rule) -> str:
    changes = rule.changes()
    issues = f"new {rule.sex} issues" if rule.sex else "new issues"
    if rule.plans:
        issues += " of " + listed((label(plan) for plan in rule.plans), MOST_PLANS_NAMED)
    if rule.issued_from:
        issues += f" from {rule.issued_from}"
    if rule.issued_to:
        issues += f" up to {rule.issued_to}"
    if set(changes) == {"method"}:
        return f"hold {issues} at {METHODS.get(rule.method, rule.method.replace('_', ' '))}"
    return f"change the {listed(changes) or 'basis'} of {issues}"


def finding(result: Strategies) -> str:
    terms = result.terms
    if terms.way == "807d":
        return _cost_of_todays_rule(result)
    winners: dict[str, list[str]] = {}
    for situation, outlook in result.outlooks.items():
        winners.setdefault(outlook.recommended, []).append(situation)
    if len(winners) > 1:
        advice = [
            f"{_in(situations)}, {in_words(result.strategies[name], terms)}"
            for name, situations in winners.items()
        ]
        return f"The answer turns on the tax situation: {'; '.join(advice)}."
    (name,) = winners
    action = sentence(in_words(result.strategies[name], terms))
    rows = [outlook.summary.sel(strategy=name) for outlook in result.outlooks.values()]
    worth = [float(row["present_value"]) for row in rows]
    if name == BASELINE:
        limited = "" if terms.company.strain_limit is None else " within the limit on strain"
        return f"{action}: no other strategy here saves tax{limited}."
    saving = f"{dollars(worth[0])} of tax at present value"
    if len(worth) > 1:
        action = f"In all four tax situations, {in_words(result.strategies[name], terms)}"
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
    terms, sentences = result.terms, []
    for situation, outlook in result.outlooks.items():
        said = " ".join(_about(outlook, result))
        prefix = f"{sentence(SITUATIONS[situation])}: " if len(result.outlooks) > 1 else ""
        sentences += [prefix + said] if said else []
    if result.defaults:
        taken = "; ".join(f"{default.key} = {default.value}" for default in result.defaults)
        sentences.append(f"Defaults taken: {taken}.")
    sentences.append(
        f"Present values are at {percent(terms.discount_rate)}, at the start of "
        f"{terms.decision_year}. Issues stop after {terms.last_year}, and the business runs off."
    )
    return sentences


def _about(outlook: Outlook, result: Strategies) -> Iterator[str]:
    terms, summary = result.terms, outlook.summary
    if terms.way == "807d":
        if outlook.recommended != TODAYS_RULE:
            worth = summary["present_value"]
            gain = float(worth[0] - worth.sel(strategy=TODAYS_RULE))
            action = in_words(result.strategies[outlook.recommended], terms)
            yield f"To save {dollars(gain)} of tax at present value, {action}."
        return
    if terms.way == "accounts":
        yield _situations_found(outlook)
    if len(result.outlooks) == 1:
        yield from _without_strain(outlook)
    if len(outlook.leads) > 1:
        first, *later = outlook.leads
        changes = (f"to {named(lead.strategy)} in {lead.calendar_year}" for lead in later)
        yield f"{named(first.strategy)} leads at first; the lead passes {listed(changes, 4)}."
    elif outlook.leads and len(result.outlooks) == 1:
        yield "The lead never changes hands."
    best = outlook.best
    if best and best.present_value > float(summary["present_value"][0]) + CENT:
        yield (
            f"The search found a better strategy than those given, worth "
            f"{dollars(best.present_value)} for a peak strain of {dollars(best.peak_strain)}: "
            f"{in_words(best.strategy, terms)}."
        )


def _without_strain(outlook: Outlook) -> Iterator[str]:
    worth, strain = (outlook.summary[name].to_numpy() for name in ("present_value", "peak_strain"))
    free = int((strain <= CENT).argmax())
    if free and worth[free] > CENT:
        share = percent(worth[free] / worth[0])
        yield f"{named(outlook.order[free])} gives {share} of the best saving, with no strain."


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
