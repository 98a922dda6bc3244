"""What the law leaves open to a company, given where it stands."""

from collections.abc import Iterator, Mapping

from model_office.errors import InputError, refuse
from model_office.scenario.company import Strategy
from model_office.scenario.settings import LONGEST_NAME
from model_office.tax.regime import BASELINE, Regime

MOST_STRATEGIES = 50


def refuse_unlawful(strategies: Mapping[str, Strategy], regime: Regime) -> None:
    if len(strategies) > MOST_STRATEGIES:
        raise InputError(f"strategies: there are {len(strategies):,}. Keep to {MOST_STRATEGIES}.")
    refuse(fault for name, one in strategies.items() for fault in _faults(name, one, regime))


def _faults(name: str, strategy: Strategy, regime: Regime) -> Iterator[str]:
    if not 0 < len(name.strip()) <= LONGEST_NAME:
        yield f"strategies: a name must have from 1 to {LONGEST_NAME} characters."
    for check in (_election, _change_of_basis, _years, _rules):
        yield from (f"strategies.{name}.{fault}" for fault in check(strategy, regime))
    if name in (BASELINE, regime.today) and not _changes_nothing(strategy, regime):
        yield (
            f'strategies.{name}: "{name}" is what the company does today, and cannot be '
            "changed. Give this strategy another name."
        )


def _changes_nothing(strategy: Strategy, regime: Regime) -> bool:
    same_election = strategy.election in (None, regime.election_today)
    return same_election and not strategy.rules and strategy.strengthen_in is None


def _election(strategy: Strategy, regime: Regime) -> Iterator[str]:
    today, chosen = regime.election_today, strategy.election
    if chosen is not None and chosen not in (today, *regime.open_elections):
        yield f"election: {regime.bars_election(chosen)}"
    if strategy.elect_from is None:
        return
    if not regime.has_election:
        yield f"elect_from: {regime.bars_election(today)}"
    elif today == "none" and chosen in (None, "none"):
        yield "elect_from: this strategy makes no election. Give `election`, or remove the key."
    elif today != "none" and strategy.elect_from > regime.decision_year:
        yield (
            f"elect_from: the company has already elected {today}, and cannot suspend that until "
            f"{strategy.elect_from}. Remove the key."
        )


def _change_of_basis(strategy: Strategy, regime: Regime) -> Iterator[str]:
    if strategy.strengthen_in is not None and regime.bars_strengthening:
        yield f"strengthen_in: {regime.bars_strengthening}. Remove the key."
    if strategy.restate_in is not None and regime.bars_restating:
        yield f"restate_in: {regime.bars_restating}. Remove the key."
    elif strategy.restate_in is not None and not strategy.rules:
        yield "restate_in: there is no new basis. Give one, such as rules = [{ interest = 0.03 }]."


def _years(strategy: Strategy, regime: Regime) -> Iterator[str]:
    elect_from = strategy.elect_from if regime.open_elections else None
    changes = strategy.model_dump(include={"strengthen_in", "restate_in"})
    for key, year in {"elect_from": elect_from, **changes}.items():
        if year is not None and not regime.decision_year <= year <= regime.last_year:
            when = "before the decision" if year < regime.decision_year else "past the projection"
            yield (
                f"{key}: {year} is {when}. "
                f"Choose a year from {regime.decision_year} to {regime.last_year}."
            )


def _rules(strategy: Strategy, regime: Regime) -> Iterator[str]:
    is_elected = (strategy.election or regime.election_today) != "none"
    for_old = "strengthen_in" if regime.bars_restating else "restate_in"
    for rule in strategy.rules:
        if is_elected and not rule.revalue:
            yield (
                "rules: revalue is false, but an election covers all of a company's preliminary "
                'term reserves. To keep a plan out of it, give it method = "net_level".'
            )
        for key, year in (("issued_from", rule.issued_from), ("issued_to", rule.issued_to)):
            if year is not None and year < regime.decision_year and strategy.restate_in is None:
                yield (
                    f"rules: {key} is {year}, but issues before {regime.decision_year} are old "
                    f"business, and keep their statement basis. Move the year, or use {for_old}."
                )
