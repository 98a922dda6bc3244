"""The bases that today's valuation law leaves open to new issues."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from model_office.errors import InputError
from model_office.inputs.families import member_of
from model_office.notices import Notice, assumed
from model_office.office.business import Business
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario

TABLES = {
    "composite": {"smoker_distinct": False, "preferred": False},
    "smoker_distinct": {"smoker_distinct": True, "preferred": False},
    "preferred": {"smoker_distinct": True, "preferred": True},
}
PERIODS = {"ultimate": {"select": False}, "select": {"select": True}}
METHODS = {"vm20": False, "exempt": True}


def choices(business: Business) -> tuple[dict[str, Strategy], list[Notice]]:
    """Each is named for what it changes, and the simplest come first. With notices."""
    drawn, notices = {}, []
    for names, rule in sorted(_rules(business.rate_book.scenario), key=lambda one: len(one[0])):
        try:
            business.new_issues_on([rule])
        except InputError as error:
            fact = "A choice of basis is left out."
            notices.append(assumed("choice_left_out", fact, detail=error.faults[0]))
        else:
            drawn["_".join(names)] = Strategy(rules=(rule,))
    return drawn, notices


def _rules(scenario: Scenario) -> Iterator[tuple[list[str], Rule]]:
    valuation = scenario.settings.valuation
    if isinstance(family := valuation.mortality, Family):
        today = family.model_dump()
    else:
        # One table for all lives is no choice of tables, so each choice is named in full.
        member = member_of(scenario.mortality(family))
        today = {"family": member.family if member else STATUTORY}
    exempt = valuation.pbr_exempt if valuation.method == STATUTORY else None
    for period, tables, method in product(PERIODS, TABLES, [None, *METHODS]):
        if method and METHODS[method] == exempt:
            continue
        wanted = {period: PERIODS[period], tables: TABLES[tables]}
        names = [name for name, keys in wanted.items() if not keys.items() <= today.items()]
        keys: dict[str, Any] = {}
        if names:
            keys["mortality"] = Family.model_validate(today | PERIODS[period] | TABLES[tables])
        if method:
            names.append(method)
            keys |= {"method": STATUTORY} if exempt is None else {}
            keys["pbr_exempt"] = METHODS[method]
        if names:
            yield names, Rule.model_validate(keys)
