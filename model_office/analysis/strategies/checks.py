"""What can only be checked once the reserves are known."""

from collections.abc import Iterator, Mapping

import numpy as np

from model_office.analysis.strategies.books import CENT, HELD, Books
from model_office.analysis.strategies.courses import Course, Follower
from model_office.analysis.strategies.lawful import open_elections
from model_office.analysis.strategies.terms import Terms
from model_office.errors import Faults, InputError
from model_office.scenario.basis import Revaluation
from model_office.scenario.company import Strategy


def check_position(terms: Terms, books: Books) -> list[str]:
    """Refuse a position that the office contradicts, and give notice of one it leaves idle."""
    has_old_business = books.old.liability.max() > CENT
    if terms.position == "new" and has_old_business:
        raise InputError(
            f"company.position is new, but the office has business from before "
            f"{terms.decision_year}. Choose another position, such as not_elected; or remove "
            "company.decision_year and [in_force]."
        )
    if terms.position not in (None, "new") and not has_old_business:
        return [
            f"company.position is {terms.position}, but the office has no business from before "
            f"{terms.decision_year}. To give it some, set a later company.decision_year or name "
            "an [in_force] file."
        ]
    if terms.position not in (None, "new", "net_level") and not books.old.is_modified:
        return [
            f"company.position is {terms.position}, but none of the business from before "
            f"{terms.decision_year} is on preliminary term. Check valuation.method."
        ]
    return []


def notices_on_rules(books: Books, own: Mapping[str, Strategy]) -> Iterator[str]:
    for name, strategy in own.items():
        changed = {key for rule in strategy.rules for key in rule.changes()}
        if by_law := sorted(changed & set(Revaluation.model_fields)):
            yield (
                f"strategies.{name}.rules set {', '.join(by_law)}, which the law fixes. Read this "
                "strategy as a what-if, and not as a choice that is open to the company."
            )
        if strategy.rules and books.own[name].is_like(books.new[HELD]):
            yield f"strategies.{name}.rules change no reserve. Check their plans, years and basis."


def notices_on_deficiency(follower: Follower, courses: Mapping[str, Course]) -> Iterator[str]:
    held = [follower.held("deficiency", course) for course in courses.values()]
    if np.ptp(held, axis=0).max() > CENT:
        yield (
            "Deficiency reserves differ between the strategies. They count in surplus strain, "
            "but in neither the statement reserve nor the tax reserve."
        )


def check_elections(follower: Follower, own: Mapping[str, Course]) -> list[str]:
    """An election needs preliminary term reserves to restate."""
    terms, faults, notices = follower.terms, Faults(), []
    for name, course in own.items():
        if course.strategy.election not in open_elections(terms):
            continue
        if follower.books.old.is_modified or course.new.is_modified:
            continue
        message = (
            f"strategies.{name}.election: only preliminary term reserves can be revalued, and "
            "this strategy holds none. Move new issues to them, by "
            'rules = [{ method = "crvm" }].'
        )
        if terms.position == "net_level":
            faults.add(message)
        else:
            notices.append(message)
    faults.raise_any()
    return notices
