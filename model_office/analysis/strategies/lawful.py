"""What the law leaves open to a company, given where it stands."""

from collections.abc import Iterator, Mapping

from model_office.analysis.strategies.terms import Terms
from model_office.errors import Faults
from model_office.scenario.company import Election, Strategy
from model_office.scenario.settings import LONGEST_NAME

BASELINE = "baseline"
TODAYS_RULE = "807d"
MOST_STRATEGIES = 50


def open_elections(terms: Terms) -> tuple[Election, ...]:
    is_free = terms.way != "807d" and terms.election_today == "none"
    return ("exact", "approximate") if is_free else ()


def may_strengthen(terms: Terms) -> bool:
    return terms.position not in (None, "new", "net_level")


def refuse_unlawful(strategies: Mapping[str, Strategy], terms: Terms) -> None:
    faults = Faults()
    if len(strategies) > MOST_STRATEGIES:
        faults.add(f"strategies: there are {len(strategies):,}. Keep to {MOST_STRATEGIES}.")
        faults.raise_any()
    for name, strategy in strategies.items():
        if not 0 < len(name.strip()) <= LONGEST_NAME:
            faults.add(f"strategies: a name must have from 1 to {LONGEST_NAME} characters.")
        checks = (_election, _years, _strengthening, _rules)
        for fault in (fault for check in checks for fault in check(strategy, terms)):
            faults.add(f"strategies.{name}.{fault}")
        is_reserved = name == BASELINE or (name == TODAYS_RULE and terms.way == "807d")
        if is_reserved and not _changes_nothing(strategy, terms):
            faults.add(
                f'strategies.{name}: "{name}" is what the company does today, and cannot be '
                "changed. Give this strategy another name."
            )
    faults.raise_any()


def _changes_nothing(strategy: Strategy, terms: Terms) -> bool:
    same_election = strategy.election in (None, terms.election_today)
    return same_election and not strategy.rules and strategy.strengthen_in is None


def _election(strategy: Strategy, terms: Terms) -> Iterator[str]:
    today, chosen = terms.election_today, strategy.election
    if chosen not in (None, today, *open_elections(terms)):
        if terms.way == "807d":
            yield "election: there is no election under section 807(d). Remove the key."
        else:
            act = "give up its election" if chosen == "none" else f"elect {chosen}"
            yield (
                f"election: a company bound to {today} cannot {act}, because the election binds "
                "every later year. It may still choose the statement basis of new issues, by "
                'rules = [{ method = "net_level" }].'
            )
    if strategy.elect_from is None:
        return
    if today == "none" and chosen in (None, "none"):
        yield "elect_from: this strategy makes no election. Give `election`, or remove the key."
    elif today != "none" and strategy.elect_from > terms.decision_year:
        yield (
            f"elect_from: the company has already elected {today}, and cannot suspend that until "
            f"{strategy.elect_from}. Remove the key."
        )


def _years(strategy: Strategy, terms: Terms) -> Iterator[str]:
    elect_from = strategy.elect_from if open_elections(terms) else None
    for key, year in (("elect_from", elect_from), ("strengthen_in", strategy.strengthen_in)):
        if year is not None and not terms.decision_year <= year <= terms.last_year:
            when = "before the decision" if year < terms.decision_year else "past the projection"
            yield (
                f"{key}: {year} is {when}. "
                f"Choose a year from {terms.decision_year} to {terms.last_year}."
            )


def _strengthening(strategy: Strategy, terms: Terms) -> Iterator[str]:
    if strategy.strengthen_in is not None and not may_strengthen(terms):
        reason = {
            None: "a change of basis under today's law is not modelled",
            "new": "a new company has no old business to strengthen",
            "net_level": "the company's old business is already at net level",
        }
        yield f"strengthen_in: {reason[terms.position]}. Remove the key."


def _rules(strategy: Strategy, terms: Terms) -> Iterator[str]:
    is_elected = (strategy.election or terms.election_today) != "none"
    for rule in strategy.rules:
        if is_elected and not rule.revalue:
            yield (
                "rules: revalue is false, but an election covers all of a company's preliminary "
                'term reserves. To keep a plan out of it, give it method = "net_level".'
            )
        for key, year in (("issued_from", rule.issued_from), ("issued_to", rule.issued_to)):
            if year is not None and year < terms.decision_year:
                yield (
                    f"rules: {key} is {year}, but issues before {terms.decision_year} are old "
                    "business, and keep their statement basis. Move the year, or use strengthen_in."
                )
