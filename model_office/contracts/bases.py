"""Works out each policy's basis: first by the scenario's rules, and then by the law."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields, replace
from threading import Lock
from typing import Any

import numpy as np

from model_office.arrays import Integers
from model_office.contracts.basis import Basis, Variation
from model_office.contracts.rules import Rules
from model_office.contracts.statute import EVERY_YEAR, OLDEST_JUVENILE, Issue, Statute
from model_office.grouping import distinct
from model_office.inputs.families import IMPROVING, family_names, is_for_annuities, member_of
from model_office.inputs.source import Section, Source
from model_office.inputs.valuation_law import GUARANTEES
from model_office.methods import METHODS
from model_office.model_points import MILLIONTHS, NOT_GIVEN, ModelPoints
from model_office.notices import assumed
from model_office.scenario.basis import InterestPeriod, Rule, Schedule
from model_office.scenario.plans import Plan
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario

Keys = dict[str, Any]

_PAID_UP = {"method": "net_level", "margin_offset": False, "withdrawal": None}
_PRINCIPLE_BASED = {"floor": "half_cost", "cash_value_floor": True, "withdrawal": None}
_ANNUITY_METHODS = {"payout_annuity": "payout", "deferred_annuity": "carvm"}
_ANNUITY = {
    **dict.fromkeys(("claims", "withdrawal", "minimum_standard", "second_mortality")),
    **dict.fromkeys(("margin_offset", "revalue"), False),
    "floor": "none",
    "cash_value_floor": True,
    "paid_up": 0,
}
_LIFE_TABLE_IGNORED = assumed(
    "life_table_ignored",
    "The file gives some annuities a life insurance table. It is ignored, and they are valued on "
    "the scenario's table for annuities.",
)
_FIELDS = [field.name for field in fields(Basis)]


class KnownBases:
    """Rate books that share these give each basis one place, and so can share rated cells."""

    def __init__(self) -> None:
        self.found: list[Basis] = []
        self.places: dict[Hashable, int] = {}
        self.lock = Lock()


class Bases:
    """Each is worked out when business first has it, and is known from then on by its place."""

    def __init__(self, scenario: Scenario, laid_over: Sequence[Rule], known: KnownBases) -> None:
        self._scenario = scenario
        self._settings = settings = scenario.settings
        rules = (*settings.valuation.rules, *laid_over)
        # Holding another reserve leaves the tax method alone, but a choice about VM-20 does not.
        self._set_own_method = [True] * len(settings.valuation.rules)
        self._set_own_method += ["pbr_exempt" in rule.changes() for rule in laid_over]
        self._scenario_rules = len(settings.valuation.rules)
        self._plans = list(settings.plans.values())
        self._premiums_vary = [_premiums_vary(scenario, plan) for plan in self._plans]
        self.statute = Statute(scenario)
        self._rules = Rules(rules, settings.plans)
        self._cash_rules = Rules(settings.nonforfeiture.rules, settings.plans)
        self._found, self._places, self._lock = known.found, known.places, known.lock
        sections = (
            settings.valuation,
            *rules,
            settings.nonforfeiture,
            *settings.nonforfeiture.rules,
        )
        self._asks_the_law = any(map(_asks_the_law, sections))
        setback = max(each.setback or 0 for each in (settings.valuation, *rules))
        self._oldest_that_matters = np.array(
            [_expiry_age(plan) or OLDEST_JUVENILE + 1 + max(setback, 0) for plan in self._plans]
        )
        """By plan: the law treats all older ages at issue as it does this one."""
        families = [family for section in sections for family in _families(section)]
        by_class = any(family.preferred for family in families)
        self._choose_tables = (("sex", "smoker") if self._asks_the_law else ()) + (
            ("risk_class",) if by_class else ()
        )
        by_law = self.statute.turning_years if self._asks_the_law else set()
        self.turning_years = {
            *(self._rules.turning_years | self._cash_rules.turning_years | by_law),
            self.statute.adopted["1980-cso"],
            *(EVERY_YEAR if any(family.family == IMPROVING for family in families) else ()),
            *([self.statute.adopted["segmented"]] if any(self._premiums_vary) else []),
        }
        """The years of issue whose basis may differ from that of the year before."""

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Basis]:
        return iter(self._found)

    def __getitem__(self, place: int) -> Basis:
        return self._found[place]

    def of(self, points: ModelPoints) -> Integers:
        """The place of each row's basis."""
        era = np.searchsorted(sorted(self.turning_years), points.issue_year, "right")
        matched = {*self._rules.attributes, *self._cash_rules.attributes}
        told_apart = [*matched, *self._choose_tables, "paid_up", "own_interest", "own_table"]
        asks_the_law = self._asks_the_law or "own_table" in points
        if asks_the_law and not self._asks_the_law:
            told_apart, era = [*told_apart, "sex", "smoker"], points.issue_year
        keys = [*points.only(["plan", *told_apart]).columns.values(), era]
        if asks_the_law:
            keys.append(np.minimum(points.issue_age, self._oldest_that_matters[points.plan]))
        examples, kind = distinct(keys)
        some = points.only(["plan", "issue_age", "issue_year", *told_apart])[examples]
        rows = zip(
            some.plan.tolist(),
            some.paid_up.tolist(),
            self._rules.applying(some),
            self._cash_rules.applying(some),
            era[examples].tolist(),
            some.issue_year.tolist(),
            some.issue_age.tolist() if asks_the_law else [0] * len(some),
            some.each_life() if asks_the_law else [{}] * len(some),
            zip(some.own_interest.tolist(), some.own_table.tolist(), strict=True),
            strict=True,
        )
        return np.array([self._settled(*row) for row in rows], np.int64)[kind]

    def varied(self, places: Integers, by: str) -> Integers:
        """The basis that each one names, such as its `nonforfeiture`."""
        used, which = np.unique(places, return_inverse=True)
        others = [self.place(self[p].varied(getattr(self[p], by))) for p in used.tolist()]
        return np.array(others, np.int64)[which]

    def place(self, basis: Basis) -> int:
        with self._lock:
            place = self._places.setdefault(basis, len(self._found))
            if place == len(self._found):
                self._found.append(basis)
        return place

    def _settled(
        self,
        plan_place: int,
        paid_up: int,
        rules: tuple[int, ...],
        cash_rules: tuple[int, ...],
        era: int,
        year: int,
        age: int,
        life: dict[str, str],
        on_row: tuple[int, int],
    ) -> int:
        plan, terms = self._plans[plan_place], (0, 0, False)
        if life:
            setback = self._rules.changes(rules).get("setback", self._settings.valuation.setback)
            young = min(age - setback, OLDEST_JUVENILE + 1)
            terms = (young, _guarantee(plan, age), plan.kind == "term")
        vary = self._premiums_vary[plan_place]
        own_keys = (plan.revalue, plan.lives, vary, _ANNUITY_METHODS.get(plan.kind))
        key = (*own_keys, paid_up, rules, cash_rules, era, *life.values(), *terms, on_row)
        if key not in self._places and plan.is_annuity:
            issue = Issue(year, life, *terms, is_annuity=True)
            self._places[key] = self.place(self._of_annuity(plan, rules, on_row, issue))
        if key not in self._places:
            keys = vars(self._settings.valuation) | vars(self._settings.revaluation)
            keys |= {} if plan.revalue is None else {"revalue": plan.revalue}
            own = self._rules.changes(place for place in rules if self._set_own_method[place])
            own_method = own.get("method", keys["method"])
            keys |= self._rules.changes(rules) | {"paid_up": paid_up, "lives": plan.lives}
            cash = vars(self._settings.nonforfeiture) | self._cash_rules.changes(cash_rules)
            if on_row != (NOT_GIVEN, NOT_GIVEN):
                # The row's own basis outranks the scenario's rules, but not a strategy's.
                by_law = keys["method"] if year >= self.statute.first_year else None
                is_own = on_row[0] != NOT_GIVEN  # then a what-if on interest must not reach it
                by_statute = _by_statute(keys["interest"]) or _by_statute(is_own and by_law)
                cash["interest"] = cash["interest"] or by_statute
                strategy = self._rules.changes(at for at in rules if at >= self._scenario_rules)
                keys |= _of_row(*on_row, keys["mortality"]) | strategy
            issue = Issue(year, life, *terms, premiums_vary=vary)
            self._places[key] = self.place(_basis(self.statute, keys, cash, issue, own_method))
        return self._places[key]

    def _of_annuity(
        self, plan: Plan, rules: tuple[int, ...], on_row: tuple[int, int], issue: Issue
    ) -> Basis:
        """A row or a strategy that speaks of life insurance leaves it on the scenario's basis."""
        keys = vars(self._settings.valuation) | vars(self._settings.revaluation)
        keys |= self._rules.changes(at for at in rules if at < self._scenario_rules)
        of_row = _of_row(*on_row, keys["mortality"])
        for given in (
            of_row,
            self._rules.changes(at for at in rules if at >= self._scenario_rules),
        ):
            keys |= {key: value for key, value in given.items() if not self._is_for_life(value)}
        method, lacks_interest = _ANNUITY_METHODS[plan.kind], keys["interest"] == STATUTORY
        keys |= _ANNUITY | {"method": method}
        keys |= {"interest": (InterestPeriod(rate=0),)} if lacks_interest else {}
        no_law = dict.fromkeys(("law", "mortality", "interest"))
        return replace(
            _by_law(self.statute, keys, no_law, issue, method),
            lacks_interest=lacks_interest,
            notices=(_LIFE_TABLE_IGNORED,) if self._is_for_life(of_row.get("mortality")) else (),
        )

    def _is_for_life(self, given: object) -> bool:
        """A life insurance table, or a word for the law's table or rate."""
        if isinstance(given, Source) and (table := self._scenario.library.mortality.get(given)):
            member = member_of(table)
            return member is not None and not is_for_annuities(member.family)
        if isinstance(given, Family):
            return not is_for_annuities(given.family)
        return given == STATUTORY


def _of_row(interest: int, table: int, usual: Source | Family) -> Keys:
    """A row names only the family, and keeps the scenario's choice of tables within it."""
    keys: Keys = {}
    if interest != NOT_GIVEN:
        keys["interest"] = (InterestPeriod(rate=interest / MILLIONTHS),)
    if table != NOT_GIVEN:
        choices = usual.model_dump() if isinstance(usual, Family) else {}
        keys["mortality"] = Family.model_validate(choices | {"family": family_names()[table]})
    return keys


def _by_statute(interest: object) -> str | None:
    return STATUTORY if interest == STATUTORY else None


def _premiums_vary(scenario: Scenario, plan: Plan) -> bool:
    """Whether, at any age, one premium differs from another."""

    def varies(figures: float | tuple[float, ...] | Source) -> bool:
        scales = scenario.library.scales
        rates = scales[figures].per_thousand if isinstance(figures, Source) else np.array([figures])
        return bool(((rates > 0) & (rates != rates[..., :1]) & (rates[..., :1] > 0)).any())

    given = [plan.gross_premiums, *(band.gross_premiums for band in plan.bands)]
    renews = plan.renews_to_age or plan.unpriced_level_years
    return bool(renews) or any(map(varies, filter(None, given)))


def _asks_the_law(section: Any) -> bool:
    values = filter(None, vars(section).values())
    standard = vars(section).get("minimum_standard")
    asks = any(isinstance(value, Family) or value == STATUTORY for value in values)
    return asks or (standard is not None and _asks_the_law(standard))


def _families(section: Any) -> Iterator[Family]:
    for value in vars(section).values():
        if isinstance(value, Family):
            yield value
        elif isinstance(value, Section):
            yield from _families(value)


def _expiry_age(plan: Plan) -> int | None:
    return plan.renews_to_age or plan.cover_to_age


def _guarantee(plan: Plan, age: int) -> int:
    """The years that stand for its column of the law's rates."""
    *shorter, longest = GUARANTEES.values()
    cover = max(plan.cover_years or 0, (_expiry_age(plan) or age) - age)
    years = plan.guarantee_years or cover or longest
    return next((limit for limit in shorter if years <= limit), longest)


def _basis(statute: Statute, keys: Keys, cash: Keys, issue: Issue, own_method: str) -> Basis:
    """`own_method` is the scenario's, before any strategy."""
    method, own = (
        statute.method(named, issue, keys["pbr_exempt"]) for named in (keys["method"], own_method)
    )
    held = _by_law(statute, keys, cash, issue, method)
    by_state = keys["lives"] == 2 and keys["second_to_die"] == "I"
    tax_method = keys["tax_method"] or statute.tax_method(own, issue, by_state=by_state)
    tax_keys = keys | {"method": own_method, "withdrawal": None}
    if tax_method == method and tax_keys == keys:
        return held
    for_tax = _by_law(statute, tax_keys, cash, issue, tax_method)
    return held if for_tax == held else replace(held, for_tax=for_tax)


def _by_law(statute: Statute, keys: Keys, cash: Keys, issue: Issue, method: str) -> Basis:
    """The keys as written, with each `statutory`, each family and each default settled."""
    is_statutory, given = keys["method"] == STATUTORY, keys["mortality"]
    is_vm20 = METHODS[method].principle_based
    x_factors = keys["x_factors"] if METHODS[method].by_segment and not keys["paid_up"] else None
    least = keys["minimum_standard"]
    cash_interest = cash["interest"] or _by_statute(keys["interest"])
    by_family = isinstance(given, Family) and given.family == STATUTORY
    by_rate = STATUTORY in (keys["interest"], cash_interest, least and least.interest)

    def table(named: Any) -> Any:
        return named and statute.table(named, issue)

    def select_table(named: Any) -> Any:
        is_family = isinstance(named, Family)
        return table(named.model_copy(update={"select": True}) if is_family else named)

    def schedule(interest: Any, rate_for: Any) -> Schedule | None:
        return (InterestPeriod(rate=rate_for(issue)),) if interest == STATUTORY else interest

    def usual_rate(issue: Issue) -> float:
        return statute.rate(issue).rate

    cash_table = cash["mortality"] or (given if isinstance(given, Family) else None)
    if isinstance(cash_table, Family):
        cash_table = cash_table.model_copy(update={"preferred": False})
    claims = keys["claims"] or ("immediate" if is_statutory or is_vm20 else "end_of_year")
    floor = keys["cash_value_floor"]
    least_table, least_interest = (least.mortality, least.interest) if least else (None, None)
    lives = (least_table, None) if least_table else (given, keys["second_mortality"])
    first, second = map(select_table, lives) if x_factors else (None, None)
    settled: Keys = keys | {
        "mortality": table(given),
        "second_mortality": table(keys["second_mortality"]),
        "interest": schedule(keys["interest"], statute.vm20_rate if is_vm20 else usual_rate),
        "method": method,
        "immediate_claims": claims == "immediate",
        "cash_value_floor": is_statutory if floor is None else floor,
        "no_negative_terminals": is_statutory and not is_vm20,
        "minimum_method": least and least.method,
        "minimum_standard": Variation(table(least_table), schedule(least_interest, usual_rate)),
        "x_factors": x_factors,
        "x_standard": Variation(first, schedule(least_interest, usual_rate), second),
        "nonforfeiture_law": cash["law"] or statute.nonforfeiture_law(issue.year),
        "nonforfeiture": Variation(
            table(cash_table), schedule(cash_interest, statute.nonforfeiture_rate)
        ),
        "notices": tuple(statute.notices_on_rate(issue)) if by_rate else (),
        "is_before_the_law": (by_family or by_rate) and issue.year < statute.first_year,
        "is_under_vm20": is_statutory and statute.is_under_vm20(issue, keys["pbr_exempt"]),
        "lacks_interest": False,
        "for_tax": None,
    }
    settled |= _PRINCIPLE_BASED if is_vm20 else {}
    settled |= _PAID_UP if keys["paid_up"] else {}
    return Basis(*(settled[name] for name in _FIELDS))
