"""The usual assumptions, each with a low and a high setting, for a tornado chart."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from model_office.analysis.measures import LEAD, Measure
from model_office.office.dials import Issues
from model_office.office.issues import issues_by_year
from model_office.scenario.fields import HIGHEST_INTEREST
from model_office.scenario.keys import spell
from model_office.scenario.references import STATUTORY
from model_office.scenario.scenario import Scenario
from model_office.scenario.values import as_written
from model_office.tax import regime_of

INTEREST_STEP = 0.005
DISCOUNT_STEP = 0.01
EXPENSE_STEP = 0.2
GROWTH_STEP = 0.05
R_STEP = 0.002
AGE_STEP = 5
WITHDRAWAL_STEP = 0.5
MORTALITY_STEP = 0.25
TERM_STEP = 0.5


@dataclass(frozen=True)
class Driver:
    label: str
    settings: Mapping[str, tuple[Any, Any, Any]]
    """Each key's low, present and high value. The first key stands for all in a chart."""
    along_with: Mapping[str, Any] = field(default_factory=dict)
    """Keys that the low and the high setting both need."""


def usual_drivers(scenario: Scenario, measure: Measure) -> Iterator[Driver]:
    settings, expected = scenario.settings, scenario.settings.experience
    interest = {"valuation.interest": settings.valuation.interest}
    permanent = {"revaluation.permanent": settings.revaluation.permanent}
    for number, rule in enumerate(settings.valuation.rules, start=1):
        for keys, key in ((interest, "interest"), (permanent, "permanent")):
            if key in rule.changes():
                keys[f"valuation.rules[{number}].{key}"] = getattr(rule, key)
    has_election = regime_of(scenario).has_election
    swings_r = measure is LEAD or (has_election and measure.discounted)
    if stated := {key: as_written(v) for key, v in interest.items() if v != STATUTORY}:
        moves = {key: _about(v, INTEREST_STEP, 0, HIGHEST_INTEREST) for key, v in stated.items()}
        if not (swings_r or has_election):
            # R moves nothing under present law, but programs read its column, which follows these.
            moves |= {key: (r, r, r) for key, r in permanent.items()}
        yield Driver("Valuation interest", moves)
    if swings_r:
        yield Driver(
            "R for permanent plans", {k: _about(r, R_STEP, 0, 0.99) for k, r in permanent.items()}
        )
    elif not has_election and settings.nonforfeiture.interest not in (None, STATUTORY):
        rates = _about(
            as_written(settings.nonforfeiture.interest), INTEREST_STEP, 0, HIGHEST_INTEREST
        )
        yield Driver("Cash value interest", {"nonforfeiture.interest": rates})
    if measure.discounted:
        rates = _about(settings.company.discount_rate, DISCOUNT_STEP, 0, HIGHEST_INTEREST)
        yield Driver("Discount rate", {"company.discount_rate": rates})
    if measure.of_profit:
        rates = _about(settings.company.earnings_rate, INTEREST_STEP, 0, HIGHEST_INTEREST)
        yield Driver("Earnings rate", {"company.earnings_rate": rates})
    if measure.of_profit and settings.expenses.model_fields_set:
        times = settings.expenses.multiple
        yield Driver("Expenses", {"expenses.multiple": _about(times, EXPENSE_STEP * times, 0, 50)})
    multiples = [("Deaths", "mortality_multiple", MORTALITY_STEP)]
    if expected.withdrawal is not None:
        multiples.append(("Lapses and surrenders", "withdrawal_multiple", WITHDRAWAL_STEP))
    for label, key, step in multiples:
        times = getattr(expected, key)
        yield Driver(label, {f"experience.{key}": _about(times, step * (times or 1), 0, 50)})
    if (issues := issues_by_year(scenario)) is not None:
        yield from _new_business(scenario, issues)


def _new_business(scenario: Scenario, issues: Issues) -> Iterator[Driver]:
    settings = scenario.settings
    spare = "dials.tornado"
    while any(f"dials.{name}".startswith(spare) for name in settings.dials):
        spare += "_"
    growth = {"issues.growth": settings.issues.growth} | {
        spell(("dials", name, "growth")): as_written(dial.growth)
        for name, dial in settings.dials.items()
        if dial.growth is not None
    }
    yield Driver("Growth of issues", {k: _about(g, GROWTH_STEP, -1, 1) for k, g in growth.items()})
    yield Driver("Issue ages", {f"{spare}_ages.age_shift": (-AGE_STEP, 0, AGE_STEP)})
    sold = {scenario.plan_names[plan] for plan in issues.mix.plan[issues.amounts.any(axis=0)]}
    if term := [
        name for name, plan in settings.plans.items() if plan.kind == "term" and name in sold
    ]:
        scale = {f"{spare}_term.scale": (1 - TERM_STEP, 1.0, 1 + TERM_STEP)}
        yield Driver("Sales of term", scale, {f"{spare}_term.plans": term})


def _about(given: Any, step: float, lowest: float, highest: float) -> tuple[Any, Any, Any]:
    def moved(value: Any, by: float) -> Any:
        if isinstance(value, list):
            return [moved(each, by) for each in value]
        if isinstance(value, dict):  # a period of interest, or rates by calendar year
            return {key: v if key == "years" else moved(v, by) for key, v in value.items()}
        return min(max(round(value + by, 12), lowest), highest)

    return moved(given, -step), given, moved(given, step)
