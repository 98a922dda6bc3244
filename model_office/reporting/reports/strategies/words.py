"""Strategies and tax situations, as a planner would say them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from model_office.analysis.strategies import Strategies
from model_office.methods import METHODS
from model_office.scenario.basis import InterestPeriod, Rule
from model_office.scenario.company import Strategy
from model_office.scenario.references import Family
from model_office.tax import REGIMES
from model_office.wording import dollars, label, listed, percent

SITUATIONS = {
    "phase_2_negative": "Phase 2 negative",
    "phase_1": "Phase 1",
    "between": "between the phases",
    "phase_2_positive": "Phase 2 positive",
}
MOVES_BY = {
    "phase_2_negative": "ΔG",
    "phase_1": "ΔI",
    "between": "ΔG - ΔS",
    "phase_2_positive": "(ΔI + ΔG - ΔS) / 2",
}
MOST_PLANS_NAMED = 6


class Effect(NamedTuple):
    """How figures of tax saved are shown, so that a cost is never just a negative saving."""

    sign: int
    words: str
    """As they follow "Tax" or "Net"."""

    @property
    def heading(self) -> str:
        return f"Tax {self.words}"


def effect_of(saved: ArrayLike, result: Strategies) -> Effect:
    """Against a yardstick that no company may deduct, the usual effect is a cost."""
    any_saved, any_cost = np.max(saved) >= 0.5, np.min(saved) <= -0.5
    if result.regime.has_yardstick or (any_cost and not any_saved):
        return Effect(-1, "cost, or given back (-)" if any_saved else "cost")
    return Effect(1, "saved, or cost (-)" if any_cost else "saved")


def saves(amount: float, *, is_yardstick: bool = False) -> str:
    """A rule that disallows saves nothing: it can only give back what it took earlier.

    >>> saves(1200), saves(-1200)
    ('saves $1,200', 'costs $1,200')
    """
    gain = "gives back" if is_yardstick else "saves"
    return f"{gain if amount > -0.5 else 'costs'} {dollars(abs(amount))}"


def earns(amount: float) -> str:
    """
    >>> earns(1200), earns(-1200)
    ('earns $1,200', 'loses $1,200')
    """
    return f"{'earns' if amount > -0.5 else 'loses'} {dollars(abs(amount))}"


def against(result: Strategies) -> str:
    is_yardstick = result.regime.has_yardstick
    return (
        f"against {'deducting in full the reserves now held' if is_yardstick else 'the baseline'}"
    )


def named(strategy: str) -> str:
    if strategy in REGIMES:
        return "Current basis"
    situation = SITUATIONS.get(strategy.removeprefix("best_in_"))
    if situation and strategy.startswith("best_in_"):
        return f"Best for {situation}"
    return label(strategy).replace("vm20", "VM-20").replace("Vm20", "VM-20")


def in_words(strategy: Strategy, result: Strategies) -> str:
    """What the company would do, as an instruction. The election comes first."""
    regime, steps = result.regime, []
    if strategy.election not in (None, regime.election_today):
        year = strategy.elect_from or regime.decision_year
        steps.append(f"elect {strategy.election} revaluation from {year}")
    if strategy.strengthen_in:
        steps.append(f"strengthen old business to net level in {strategy.strengthen_in}")
    steps += [_rule_in_words(rule, result) for rule in strategy.rules]
    if strategy.restate_in:
        steps.append(f"restate old business likewise in {strategy.restate_in}")
    if steps:
        return ", and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))
    return regime.keeping


def _rule_in_words(rule: Rule, result: Strategies) -> str:
    changes, plans = rule.changes(), result.plans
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
    exempt = changes.pop("pbr_exempt", None)
    basis = listed(_basis_in_words(key, value, result) for key, value in changes.items())
    if exempt is None:
        return f"hold {issues} at {basis or 'the same basis'}"
    under = "the exemption from VM-20" if exempt else "VM-20"
    return f"hold {issues} {f'at {basis}, ' if basis else ''}under {under}"


def _basis_in_words(key: str, value: object, result: Strategies) -> str:
    if isinstance(value, Family):
        return result.scenario.table_name(value)
    if key == "method":
        return METHODS[str(value)].name if value in METHODS else "the statutory method"
    if isinstance(value, tuple) and isinstance(value[0], InterestPeriod):
        return " then ".join(percent(period.rate) for period in value) + " interest"
    return f"{key} = {value}" if isinstance(value, float | int | str) else f"another {key} basis"
