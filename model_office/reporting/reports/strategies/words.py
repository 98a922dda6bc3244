"""Strategies and tax situations, as a planner would say them."""

from model_office.analysis.strategies import Strategies
from model_office.methods import METHODS
from model_office.reporting.wording import label, listed, percent, sentence
from model_office.scenario.basis import InterestPeriod, Rule
from model_office.scenario.company import Strategy
from model_office.tax import REGIMES

SITUATIONS = {
    "phase_2_negative": "Phase 2 negative",
    "phase_1": "Phase 1",
    "between": "between the phases",
    "phase_2_positive": "Phase 2 positive",
}
MOST_PLANS_NAMED = 6


def named(strategy: str) -> str:
    if strategy in REGIMES:
        return sentence(REGIMES[strategy].name)
    situation = SITUATIONS.get(strategy.removeprefix("best_in_"))
    if situation and strategy.startswith("best_in_"):
        return f"Best for {situation}"
    return label(strategy)


def in_words(strategy: Strategy, result: Strategies) -> str:
    """What the company would do, as an instruction. The election comes first."""
    regime, steps = result.regime, []
    if strategy.election not in (None, regime.election_today):
        year = strategy.elect_from or regime.decision_year
        steps.append(f"elect {strategy.election} revaluation from {year}")
    if strategy.strengthen_in:
        steps.append(f"strengthen old business to net level in {strategy.strengthen_in}")
    steps += [_rule_in_words(rule, result.plans) for rule in strategy.rules]
    if steps:
        return ", and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))
    return regime.keeping


def _rule_in_words(rule: Rule, plans: list[str]) -> str:
    changes = rule.changes()
    issues = " ".join(["new", *rule.life.values(), "issues"])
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
        return METHODS[str(value)].name if value in METHODS else "the statutory method"
    if isinstance(value, tuple) and isinstance(value[0], InterestPeriod):
        return " then ".join(percent(period.rate) for period in value) + " interest"
    return f"{key} = {value}" if isinstance(value, float | int | str) else f"another {key} basis"
