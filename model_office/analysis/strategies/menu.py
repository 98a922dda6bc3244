"""The strategies to be ranked: the user's own, or else the lawful ones for the position."""

from collections.abc import Mapping
from dataclasses import replace

from model_office.analysis.strategies.books import HELD, Books, on_method
from model_office.analysis.strategies.courses import Course, Follower, Timing
from model_office.analysis.strategies.lawful import (
    BASELINE,
    TODAYS_RULE,
    may_strengthen,
    open_elections,
)
from model_office.analysis.strategies.terms import Terms
from model_office.scenario.company import Strategy


def menu(follower: Follower, own: Mapping[str, Strategy]) -> dict[str, Course]:
    books = follower.books
    today = follower.course(Strategy(), books.new[HELD])
    courses = {BASELINE: today}
    if follower.terms.way == "807d":
        whole_reserve = Timing("statement", follower.terms.first_year)
        courses = {BASELINE: replace(today, timing=whole_reserve), TODAYS_RULE: today}
    elif not own:
        return courses | _drawn_up(follower)
    for name, strategy in own.items():
        courses.setdefault(name, follower.course(strategy, books.own.get(name, books.new[HELD])))
    return courses


def worth_strengthening(terms: Terms, books: Books) -> bool:
    """Under exact revaluation it would cost surplus and move no tax."""
    return may_strengthen(terms) and terms.election_today != "exact" and books.old.is_modified


def _drawn_up(follower: Follower) -> dict[str, Course]:
    terms, books = follower.terms, follower.books

    def course(basis: str, **keys: object) -> Course:
        basis = basis if basis in books.new else HELD
        rules = () if basis == HELD else (on_method(basis),)
        return follower.course(Strategy.model_validate({**keys, "rules": rules}), books.new[basis])

    modified = HELD if books.new[HELD].is_modified else books.modified_method
    courses: dict[str, Course] = {
        election: course(modified, election=election) for election in open_elections(terms)
    }
    if "net_level" in books.new:
        courses["net_level"] = course("net_level")
    if modified != HELD and modified in books.new:
        courses["preliminary_term"] = course(modified)
    if worth_strengthening(terms, books):
        courses["strengthen"] = course("net_level", strengthen_in=terms.decision_year)
    return courses
