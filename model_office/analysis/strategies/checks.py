"""What can only be checked once the reserves are known."""

from collections.abc import Iterator, Mapping

import numpy as np

from model_office.analysis.strategies.balances import (
    CENT,
    HELD,
    Balances,
    differs,
    is_modified,
    liability,
)
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.errors import InputError, refuse
from model_office.notices import Cure, Notice, Place, assumed, changes_the_answer, for_the_record
from model_office.scenario.basis import Revaluation
from model_office.scenario.company import Strategy
from model_office.tax.regime import Regime


def check_position(regime: Regime, balances: Balances) -> list[Notice]:
    """Refuse a position that the office contradicts, and give notice of one it leaves idle."""
    has_old_business = liability(balances.old).max() > CENT
    if regime.position == "new" and has_old_business:
        raise InputError(
            f"company.position is new, but the office has business from before "
            f"{regime.decision_year}. Choose another position, such as not_elected; or remove "
            "company.decision_year and [in_force]."
        )
    year, place = regime.decision_year, Place(key="company.position")
    if regime.position not in (None, "new") and not has_old_business:
        fact = (
            f"The position is {regime.position}, but the office has no business from before {year}."
        )
        detail = "To give it some, set a later company.decision_year or name an [in_force] file."
        return [assumed("idle_position", fact, detail=detail, place=place)]
    if regime.position not in (None, "new", "net_level") and not is_modified(balances.old):
        fact = (
            f"The position is {regime.position}, but none of the business from before {year} is "
            "on preliminary term."
        )
        return [assumed("idle_position", fact, detail="Check valuation.method.", place=place)]
    return []


def notices_on_strategies(
    projector: Projector, projections: Mapping[str, StrategyProjection]
) -> Iterator[Notice]:
    regime, balances = projector.regime, projector.balances
    own = {n: one for n, one in projections.items() if n in regime.scenario.settings.strategies}
    for name in filter(balances.own.__contains__, projections):
        yield from balances.own[name].attrs["notices"]
    yield from _idle_elections(projector, own)
    yield from _on_rules(balances, {name: one.strategy for name, one in own.items()})
    yield from _on_the_law(regime, {name: one.strategy for name, one in projections.items()})
    if projector.ranks_by_profit:
        yield from _on_cash_values(balances, projections)


def _on_rules(balances: Balances, own: Mapping[str, Strategy]) -> Iterator[Notice]:
    for name, strategy in own.items():
        changed = {key for rule in strategy.rules for key in rule.changes()}
        if by_law := sorted(changed & set(Revaluation.model_fields)):
            fact = (
                f"The strategy {name} sets {', '.join(by_law)}, which the law fixes. Read it as a "
                "what-if, and not as a choice that is open to the company."
            )
            yield changes_the_answer("fixed_by_law", fact, place=_key(name, "rules"))
        if strategy.restate_in:
            yield from _on_restating(name, balances)
        elif strategy.rules and not differs(balances.own[name], balances.new_on(HELD)).any():
            fact = f"The rules of {name} change no reserve. Check their plans, years and basis."
            yield assumed("idle_rules", fact, place=_key(name, "rules"))


def _key(strategy: str, key: str) -> Place:
    return Place(key=f"strategies.{strategy}.{key}")


_HOLD_STILL = Cure("To hold them still, give their table and interest", "nonforfeiture.mortality")


def _on_restating(name: str, balances: Balances) -> Iterator[Notice]:
    before, after, place = balances.old, balances.restated[name], _key(name, "restate_in")
    if not differs(before, after).any():
        yield assumed(
            "idle_restatement",
            f"The strategy {name} changes no reserve on old business.",
            detail="Check the rules, and that there is some: by a later company.decision_year, or "
            "an [in_force] file.",
            place=place,
        )
    if differs(before[["cash_value"]], after[["cash_value"]]).any():
        fact = (
            f"The strategy {name} moves the cash values of policies already issued, which follow "
            "the valuation basis by default. A contract fixes them."
        )
        yield changes_the_answer("cash_values_move", fact, place=place, cure=_HOLD_STILL)


def _on_cash_values(
    balances: Balances, projections: Mapping[str, StrategyProjection]
) -> Iterator[Notice]:
    today = balances.new_on(HELD)[["cash_value"]]
    if any(differs(one.new[["cash_value"]], today).any() for one in projections.values()):
        fact = (
            "Cash values follow the valuation basis by default, so some strategies pay other "
            "surrender values."
        )
        yield assumed("cash_values_move", fact, cure=_HOLD_STILL)


def _on_the_law(regime: Regime, strategies: Mapping[str, Strategy]) -> Iterator[Notice]:
    doubted: dict[str, list[str]] = {}
    for name, strategy in strategies.items():
        if doubt := regime.doubts(strategy):
            doubted.setdefault(doubt, []).append(f'"{name}"')
    for doubt, names in doubted.items():
        fact = f"{'Strategies' if names[1:] else 'Strategy'} {', '.join(names)}: {doubt}"
        yield assumed("doubtful_strategy", fact)


def notices_on_deficiency(
    projector: Projector, projections: Mapping[str, StrategyProjection]
) -> Iterator[Notice]:
    held = [projector.held("deficiency", projection) for projection in projections.values()]
    if np.ptp(held, axis=0).max() > CENT:
        yield for_the_record(
            "deficiency_differs",
            "Deficiency reserves differ between the strategies. They count in surplus strain, "
            "but are not in the column of statutory reserves, and are never themselves deducted.",
        )


def check_elections(projector: Projector, own: Mapping[str, StrategyProjection]) -> None:
    if projector.regime.position == "net_level":
        refuse(_idle_elections(projector, own))


def _idle_elections(
    projector: Projector, own: Mapping[str, StrategyProjection]
) -> Iterator[Notice]:
    """An election needs preliminary term reserves to restate."""
    for name, projection in own.items():
        elects = projection.strategy.election in projector.regime.open_elections
        if elects and not (is_modified(projector.balances.old) or is_modified(projection.new)):
            fact = f"Only preliminary term reserves can be revalued, and {name} holds none."
            cure = Cure("Move new issues to them", "rules", '[{ method = "crvm" }]')
            yield assumed("idle_election", fact, place=_key(name, "election"), cure=cure)
