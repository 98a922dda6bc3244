"""A scenario's assumptions in words, each with its source. Every report ends with them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from model_office.contracts.basis import Basis
from model_office.inputs.source import Source
from model_office.methods import METHODS
from model_office.model_points import ModelPoints
from model_office.rates import MortalityTable, WithdrawalTable
from model_office.reporting.description import Assumption, Rank
from model_office.reporting.dial_wording import dial_in_words, exact_rate
from model_office.reporting.figures import in_words
from model_office.scenario.basis import Matching, Revaluation, Schedule
from model_office.scenario.keys import parse_key
from model_office.scenario.plans import FACE, Plan
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario
from model_office.tax import regime_of
from model_office.tax.regime import Default, Regime
from model_office.tax.tax_reserve import tax_rate
from model_office.wording import counted, dollars, label, listed, sentence

GIVEN, DEFAULT = "The scenario", "Default"
LAW = "assumptions/valuation/, where each figure has its reference"
TAX_LAW = "assumptions/tax/, where each figure has its reference"
MOST_FIGURES = 8
FLOORS = {
    "half_cost": "Half the year's cost of insurance",
    "half_net_premium": "Half the net premium",
    "zero_terminal": "Negative terminal reserves count as 0",
    "additional": "An additional reserve covers any later negative reserve",
    "none": "None: the formula value is held",
}
HELD = {
    "reported": "The company's own, as the file reports them",
    "either": "Ours where a row can be modeled, and otherwise the company's own",
}
TERM_KEYS = ("kind", "cover_years", "cover_to_age", "premium_years", "premium_to_age")
RATE_KEYS = {"permanent", "long_term", "withdrawal", "ceded", "mortgage", "fractional_loading"}
RATE_KEYS |= {"share", "allowances", "margin", "premiums"}
RATE_KEYS |= {"commission", "of_premium", "inflation", "growth", "cost_of_capital"}
RATE_KEYS |= {"increase", "guaranteed_rates", "credited_rates", "surrender_charges"}
RATE_KEYS |= {"free_withdrawal"}
_of_plan = partial(Assumption, rank=Rank.DETAIL, part="Plan")


def assumptions(scenario: Scenario) -> tuple[Assumption, ...]:
    settings, regime = scenario.settings, regime_of(scenario)
    last_year = settings.first_year + settings.years - 1
    period = f"{counted(settings.years, 'year')}, {settings.first_year} to {last_year}"
    return (
        Assumption("Period", period, _origin(settings, "first_year", "years")),
        *_valuation(scenario),
        *_for_tax(regime),
        *(() if regime.has_election else _cash_values(scenario)),
        *experience_assumptions(scenario),
        *_business(scenario),
        *_treaties(scenario),
        *_forecast(scenario),
        *(_plan(scenario, name, settings.plans[name]) for name in _plans_in_use(scenario)),
    )


def basis_assumptions(regime: Regime, plans: Iterable[str]) -> tuple[Assumption, ...]:
    """For a report that values some plans and projects nothing."""
    scenario = regime.scenario
    known = {
        name: scenario.settings.plans[name] for name in plans if name in scenario.settings.plans
    }
    reserves = scenario.settings.in_force.reserves
    is_modeled = reserves != "reported"
    return (
        *([Assumption("Reserves held", HELD[reserves], GIVEN)] if reserves in HELD else []),
        *(_valuation(scenario) if is_modeled else ()),
        *_for_tax(regime),
        *(_cash_values(scenario) if is_modeled else ()),
        *_treaties(scenario),
        *(_plan(scenario, name, plan) for name, plan in known.items()),
    )


def company_assumptions(regime: Regime) -> Iterator[Assumption]:
    """For a report in present values of tax."""
    rate = f"{exact_rate(regime.discount_rate)}, to the start of {regime.decision_year}"
    yield Assumption("Discount rate", rate, GIVEN)
    if regime.has_election:
        stated = " ".join(["law", "discount_rate", *regime.unused_keys])
        yield from _others(regime.scenario, "Company", regime.company, stated)
        yield from map(_by_default, regime.defaults())


def invented_keys(scenarios: Iterable[Scenario], unused: Sequence[str]) -> list[str]:
    """It leaves out the `unused` tables, and keys that the law ignores."""
    unused = [*unused, *(["expenses"] if "company" in unused else [])]
    used = dict.fromkeys(
        key
        for regime in map(regime_of, scenarios)
        for key in regime.scenario.illustrative
        if parse_key(key)[0] not in unused
        and key.removeprefix("company.")
        not in regime.unused_keys + (regime.profit_keys if "expenses" in unused else ())
    )
    return list(used)


def cell_basis(scenario: Scenario, basis: Basis) -> str:
    setback = f" set back {counted(basis.setback, 'year')}" if basis.setback else ""
    table = basis.mortality.name
    return f"Valued on {table}{setback} at {interest_in_words(basis.interest)}."


def method_name(method: str) -> str:
    return sentence(METHODS[method].name if method in METHODS else method)


def _valuation(scenario: Scenario) -> Iterator[Assumption]:
    basis = scenario.settings.valuation
    yield _mortality(scenario, "Valuation mortality", basis.mortality)
    yield Assumption(
        "Valuation interest",
        interest_in_words(basis.interest),
        LAW if basis.interest == STATUTORY else GIVEN,
    )
    method = method_name(basis.method) + (
        f", at net level from year {basis.grade_years}" if basis.method == "graded" else ""
    )
    method += " (Commissioners reserve valuation method)" if "CRVM" in method else ""
    yield Assumption("Reserve method", method, _origin(basis, "method"))
    yield Assumption("Least mean reserve", FLOORS[basis.floor], _origin(basis, "floor"))
    yield from _others(scenario, "Valuation", basis, "mortality interest method floor rules")
    yield from (_rule(scenario, rule) for rule in basis.rules)


def _for_tax(regime: Regime) -> Iterator[Assumption]:
    scenario = regime.scenario
    if regime.has_election:
        yield _revaluation(scenario.settings.revaluation)
        return
    share = exact_rate(float(regime.law.at("crvm_share", regime.year)))
    rule = (
        f"For each contract, the greater of its cash value and {share} of the reserve by the "
        "NAIC's method, but no more than its statutory reserve"
    )
    yield Assumption("Tax reserve", rule, f"{regime.title}; {TAX_LAW}")
    source = TAX_LAW if regime.company.tax_rate is None else GIVEN
    yield Assumption("Tax rate", exact_rate(tax_rate(scenario)), source)


def _cash_values(scenario: Scenario) -> Iterator[Assumption]:
    keys = scenario.settings.nonforfeiture
    detail = partial(Assumption, rank=Rank.DETAIL, part="Cash values")
    given = _others(scenario, "Cash values", keys, "rules")
    yield from (detail(each.label, each.value, each.source) for each in given)
    lacking = [key for key in ("mortality", "interest") if getattr(keys, key) is None]
    if "interest" in lacking and scenario.settings.valuation.interest == STATUTORY:
        lacking.remove("interest")
        yield detail("interest", "The highest that the law allows", DEFAULT)
    if lacking:
        yield detail(listed(lacking), "As for the valuation", DEFAULT)
    yield from (_rule(scenario, rule, "Cash value") for rule in keys.rules)


def _rule(scenario: Scenario, rule: Matching, of: str = "Valuation") -> Assumption:
    scope = [listed(map(label, rule.plans), most=4) if rule.plans else "all plans"]
    scope += [f"{', '.join(rule.life.values())} lives"] if rule.life else []
    bounds = {"from": rule.issued_from, "to": rule.issued_to}
    years = " ".join(f"{word} {year}" for word, year in bounds.items() if year)
    scope += [f"issued {years}"] if years else []
    changes = _given(rule, Matching.model_fields)
    value = f"{sentence(', '.join(scope))}: {_phrases(scenario, changes) or 'no change'}"
    return Assumption(f"{of} rule", value, _sources(scenario, changes), Rank.DETAIL)


def _revaluation(rates: Revaluation) -> Assumption:
    value = (
        f"Adds ${rates.permanent * 1000:g} per $1,000 at risk on life and endowment plans, and "
        f"${rates.long_term * 1000:g} on term of more than {rates.long_term_over_years} years"
    )
    is_statute = not rates.model_dump(exclude_defaults=True)
    source = "Internal Revenue Code of 1954, section 818(c)(2)" if is_statute else GIVEN
    return Assumption("Approximate revaluation", value, source)


def experience_assumptions(scenario: Scenario) -> Iterator[Assumption]:
    expected = scenario.settings.experience
    deaths = expected.mortality or scenario.settings.valuation.mortality
    yield _mortality(scenario, "Expected mortality", deaths, expected.mortality_multiple)
    if expected.withdrawal is None:
        yield Assumption("Lapses and surrenders", "None", DEFAULT)
    else:
        withdrawals = scenario.withdrawal(expected.withdrawal)
        yield _table("Lapses and surrenders", withdrawals, expected.withdrawal_multiple)
    stated = "mortality mortality_multiple withdrawal withdrawal_multiple rules"
    yield from _others(scenario, "Experience", expected, stated)
    yield from (_rule(scenario, rule, "Experience") for rule in expected.rules)


def expense_assumptions(scenario: Scenario) -> Iterator[Assumption]:
    expenses = scenario.settings.expenses
    if not expenses.model_fields_set:
        yield Assumption("Expenses", "None", DEFAULT)
    yield from _others(scenario, "Expenses", expenses, "rules")
    yield from (_rule(scenario, rule, "Expense") for rule in expenses.rules)


def company_keys(regime: Regime, defaults: Iterable[Default]) -> Iterator[Assumption]:
    given = _given(regime.company)
    figures = _given(given.pop("figures")) if "figures" in given else {}
    for key, value in (given | {f"figures.{key}": one for key, one in figures.items()}).items():
        words = _value(regime.scenario, key.removeprefix("figures."), value)
        is_dollars = isinstance(value, float) and not words.endswith("%")
        rank = Rank.CHIEF if key.endswith("_rate") else Rank.USUAL
        yield Assumption(
            in_words(key.removeprefix("figures.")),
            f"${words}" if is_dollars else words,
            GIVEN,
            rank,
            "Company",
        )
    yield from map(_by_default, defaults)
    yield Assumption("Tax law", regime.title, TAX_LAW)


def _by_default(default: Default) -> Assumption:
    key = in_words(default.key.removeprefix("company.").replace(".", " "))
    return Assumption(key, default.value, DEFAULT, Rank.DETAIL, "Company")


def mix_in_words(scenario: Scenario, mix: ModelPoints) -> str:
    sorts = scenario.amounts_are[mix.plan]
    sums = {sort: dollars(mix.amount[sorts == sort].sum()) for sort in dict.fromkeys(sorts)}
    total = sums[FACE] if [*sums] == [FACE] else listed(f"{n} of {of}" for of, n in sums.items())
    ages = mix.issue_age[mix.amount > 0].tolist() or [0]
    span = f"age {ages[0]}" if min(ages) == max(ages) else f"ages {min(ages)} to {max(ages)}"
    plans = counted(len(set(mix.plan[mix.amount > 0].tolist())), "plan")
    return f"{total} in {plans}, at {span}"


def _business(scenario: Scenario) -> Iterator[Assumption]:
    issues, opening, mix = scenario.settings.issues, scenario.settings.in_force, scenario.mix
    if mix is not None:
        value = mix_in_words(scenario, mix)
        file = issues.mix.get("file") if isinstance(issues.mix, dict) else issues.mix
        source = Path(file).name if isinstance(file, str) else GIVEN
        yield Assumption("A year's mix", value, GIVEN if scenario.mix_is_replaced else source)
        growth = f"{exact_rate(issues.growth)} a year" if issues.growth else "None"
        yield Assumption("Growth of issues", growth, _origin(issues, "growth"))
    for name, dial in scenario.settings.dials.items():
        words = dial_in_words(dial, scenario.settings.first_year)
        yield Assumption(f"Dial: {label(name)}", words, GIVEN)
    if opening.file:
        value = f"As of {opening.as_of}" if opening.as_of else "From a file"
        yield Assumption("Business in force", value, Path(opening.file).name)
        yield from _others(scenario, "In-force file", opening, "file as_of")


def _treaties(scenario: Scenario) -> Iterator[Assumption]:
    for name, treaty in scenario.settings.treaties.items():
        yield Assumption(
            f"Treaty: {label(name)}", sentence(_phrases(scenario, _given(treaty))), GIVEN
        )


def _forecast(scenario: Scenario) -> Iterator[Assumption]:
    keys = scenario.settings.forecast
    for outlook in (keys, *keys.rules):
        if given := _given(outlook, ["rules"]):
            yield Assumption("Forecast", sentence(_phrases(scenario, given)), GIVEN)


def _plans_in_use(scenario: Scenario) -> list[str]:
    """Those that are issued; or all, where a file might hold any of them."""
    mix, settings = scenario.mix, scenario.settings
    if mix is None or settings.in_force.file:
        return scenario.plan_names
    issued = {scenario.plan_names[plan] for plan in set(mix.plan[mix.amount > 0].tolist())}
    moved_to = {dial.move_to for dial in settings.dials.values()}
    return [name for name in scenario.plan_names if name in issued or name in moved_to]


def _plan(scenario: Scenario, name: str, plan: Plan) -> Assumption:
    if plan.kind == "reported":
        words = [
            "Not modeled: the company's own reserves",
            _phrases(scenario, _given(plan, ["kind"])),
        ]
        return _of_plan(label(name), "; ".join(filter(None, words)), GIVEN)
    cover = _length(plan.cover_years, plan.cover_to_age)
    premiums = _length(plan.premium_years, plan.premium_to_age) or "throughout"
    kind = f"{sentence(plan.kind)} {cover}" if cover else "Cover for life"
    terms, more = f"{kind}, premiums {premiums}", _given(plan, TERM_KEYS)
    if plan.is_annuity:
        terms = f"{label(plan.kind)} {cover or 'for life'}, single premium"
        terms += (
            f"; {counted(plan.payments, 'payment')} a year" if not plan.guaranteed_rates else ""
        )
        more.pop("payments", None)
    value = "; ".join(filter(None, [terms, _phrases(scenario, more)]))
    return _of_plan(label(name), value, _sources(scenario, more))


def _length(years: int | None, age: int | None) -> str:
    return f"for {counted(years, 'year')}" if years else f"to age {age}" if age else ""


def _mortality(
    scenario: Scenario, heading: str, given: Source | Family, times: float = 1
) -> Assumption:
    if isinstance(given, Source):
        return _table(heading, scenario.mortality(given), times)
    name = f"{scenario.table_name(given)}, each life on its own"
    return Assumption(
        heading, sentence(name if times == 1 else f"{exact_rate(times)} of {name}"), LAW
    )


def _table(heading: str, table: MortalityTable | WithdrawalTable, times: float = 1) -> Assumption:
    value = table.name if times == 1 else f"{exact_rate(times)} of {table.name}"
    return Assumption(heading, value, table.source)


def _others(scenario: Scenario, heading: str, keys: BaseModel, stated: str) -> Iterator[Assumption]:
    """Whatever else the scenario sets here, so that no setting goes unreported."""
    for key, value in _given(keys, stated.split()).items():
        words, source = _value(scenario, key, value), _sources(scenario, {key: value})
        yield Assumption(in_words(key), sentence(words), source, part=heading)


def _given(section: BaseModel, but: Collection[str] = ()) -> dict[str, Any]:
    given = section.model_fields_set.difference(but)
    return {key: value for key, value in section if key in given and value is not None}


def _origin(section: BaseModel, *keys: str) -> str:
    return GIVEN if section.model_fields_set.intersection(keys) else DEFAULT


def _sources(scenario: Scenario, given: Mapping[str, Any]) -> str:
    tables = [_named_table(scenario, value) for value in given.values()]
    return "; ".join(table.source for table in tables if table) or GIVEN


def _named_table(scenario: Scenario, value: object) -> MortalityTable | WithdrawalTable | None:
    if not isinstance(value, Source):
        return None
    return scenario.library.mortality.get(value) or scenario.library.withdrawal.get(value)


def _phrases(scenario: Scenario, given: Mapping[Any, Any], between: str = "; ") -> str:
    return between.join(
        f"{in_words(str(key))} = {_value(scenario, str(key), value)}"
        for key, value in given.items()
    )


def _value(scenario: Scenario, key: str, value: Any) -> str:
    match value:
        case Source():
            table = _named_table(scenario, value)
            return table.name if table else Path(value.file).name
        case Family():
            return scenario.table_name(value)
        case BaseModel() | Mapping():
            given = _given(value) if isinstance(value, BaseModel) else value
            return _phrases(scenario, given, between=", ")
        case tuple() if key == "interest":
            return interest_in_words(value)
        case tuple() | list():
            more = f", and {len(value) - MOST_FIGURES} more" if len(value) > MOST_FIGURES else ""
            return ", ".join(_value(scenario, key, each) for each in value[:MOST_FIGURES]) + more
        case bool():
            return "yes" if value else "no"
        case float():
            return (
                exact_rate(value)
                if key in RATE_KEYS or key.endswith(("_rate", "_share"))
                else f"{value:,.15g}"
            )
    return method_name(value) if key == "method" else str(value).replace("_", " ")


def interest_in_words(schedule: Schedule | str) -> str:
    if isinstance(schedule, str):
        return "Statutory, by year of issue and length of guarantee"
    return ", then ".join(
        f"{exact_rate(period.rate)} {_length(period.years, None)}".strip() for period in schedule
    )
