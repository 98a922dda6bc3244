"""Strategies and tax situations, as a planner would say them."""

from model_office.analysis.strategies import Strategies
from model_office.analysis.strategies.lawful import TODAYS_RULE
from model_office.reporting.wording import label, listed, percent
from model_office.scenario.basis import InterestPeriod, Rule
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


def in_words(strategy: Strategy, result: Strategies) -> str:
    """What the company would do, as an instruction. The election comes first."""
    terms, steps = result.terms, []
    if strategy.election not in (None, terms.election_today):
        year = strategy.elect_from or terms.decision_year
        steps.append(f"elect {strategy.election} revaluation from {year}")
    if strategy.strengthen_in:
        steps.append(f"strengthen old business to net level in {strategy.strengthen_in}")
    steps += [_rule_in_words(rule, result.plans) for rule in strategy.rules]
    if steps:
        return ", and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))
    if terms.way == "807d":
        return "keep the statement basis, and deduct what section 807(d) allows"
    if terms.election_today == "none":
        return "keep the statement basis and make no election"
    return f"keep the statement basis and {terms.election_today} revaluation"


def _rule_in_words(rule: Rule, plans: list[str]) -> str:
    changes = rule.changes()
    issues = f"new {rule.sex} issues" if rule.sex else "new issues"
    if rule.plans:
        others = [plan for plan in plans if plan not in rule.plans]
        is_shorter = 0 < len(others) < len(rule.plans) - 1
        issues += " of every plan but " if is_shorter else " of "
        issues += listed(map(label, others if is_shorter else rule.plans), MOST_PLANS_NAMED)
    if rule.issued_from:
        issues += f" from {rule.issued_from}"
    if rule.issued_to:
        issues += f" up to {rule.issued_to}"
    basis = [_basis_in_words(key, value) for key, value in changes.items()]
    return f"hold {issues} at {listed(basis) or 'the same basis'}"


def _basis_in_words(key: str, value: object) -> str:
    if key == "method":
        return METHODS.get(str(value), str(value).replace("_", " "))
    if isinstance(value, tuple) and isinstance(value[0], InterestPeriod):
        return " then ".join(percent(period.rate) for period in value) + " interest"
    return f"{key} = {value}" if isinstance(value, float | int | str) else f"another {key} basis"
