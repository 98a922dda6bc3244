"""Which election should a company make, what is it worth, and what does it cost in surplus?"""

from model_office.analysis.strategies import accounts, checks
from model_office.analysis.strategies.books import CENT, open_books
from model_office.analysis.strategies.courses import Course, Follower
from model_office.analysis.strategies.lawful import BASELINE, refuse_unlawful
from model_office.analysis.strategies.menu import menu
from model_office.analysis.strategies.outlook import outlook
from model_office.analysis.strategies.result import Strategies
from model_office.analysis.strategies.search import Found, Search
from model_office.analysis.strategies.terms import (
    cash_value_defaults,
    defaults_taken,
    notices_on,
    terms_of,
)
from model_office.analysis.strategies.valuers import Valuer, valuers
from model_office.scenario.scenario import Scenario

__all__ = ["Strategies", "strategies"]


def strategies(scenario: Scenario) -> Strategies:
    """Rank the scenario's strategies, or else the lawful ones, and search for the best."""
    terms, own = terms_of(scenario), scenario.settings.strategies
    refuse_unlawful(own, terms)
    defaults, notices, taxpayer = defaults_taken(terms), notices_on(terms), None
    if terms.way == "807d":
        defaults += cash_value_defaults(scenario)
    if given := accounts.accounts_of(scenario, terms):
        taxpayer = accounts.taxpayer_of(given, terms)
        defaults += accounts.figures_taken_as_nothing(given)
        notices += accounts.notices_on_accounts(given, terms)

    follower = Follower(terms, open_books(scenario, terms))
    notices += checks.check_position(terms, follower.books)
    courses = menu(follower, own)
    notices += checks.check_elections(follower, {name: courses[name] for name in own})
    notices += checks.notices_on_rules(follower.books, own)
    notices += checks.notices_on_deficiency(follower, courses)
    by_situation = valuers(terms, follower.tax_reserves(courses[BASELINE]), taxpayer)
    notices += [notice for valuer in by_situation.values() for notice in valuer.notices()]

    found: dict[str, Found] = {}
    if terms.way != "807d":
        search = Search(follower)
        found = {situation: search.best(valuer) for situation, valuer in by_situation.items()}
    if not own:
        courses |= _improvements(follower, courses, found, by_situation)
    if not all(one.is_exact for one in found.values()):
        notices.append(
            "There are too many choices of basis to try them all, so a better one than the "
            "search found may exist."
        )
    best = {situation: one.course for situation, one in found.items()}
    return Strategies(
        scenario=scenario,
        terms=terms,
        plans=follower.books.plans,
        strategies={name: course.strategy for name, course in courses.items()},
        outlooks={
            situation: outlook(follower, valuer, courses, best.get(situation))
            for situation, valuer in by_situation.items()
        },
        defaults=defaults,
        notices=tuple(dict.fromkeys([*follower.books.notices, *notices])),
    )


def _improvements(
    follower: Follower,
    courses: dict[str, Course],
    found: dict[str, Found],
    by_situation: dict[str, Valuer],
) -> dict[str, Course]:
    """What the search found, wherever that beats every strategy already drawn up."""
    limit = follower.terms.most_strain
    rivals = [course for course in courses.values() if follower.strain(course).max() <= limit]
    better: dict[str, Course] = {}
    for situation, one in found.items():
        worth, *others = (
            by_situation[situation].present_value(follower.tax_reserves(course))
            for course in (one.course, *rivals, *better.values())
        )
        if worth > max(others) + CENT:
            better[f"best_in_{situation}"] = one.course
    return {"best": next(iter(better.values()))} if len(better) == 1 else better
