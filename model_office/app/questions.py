"""The questions that the page starts from, and the command that answers each.

The page draws whatever report a command describes, so a new one needs only a `Command` here.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

import model_office as mo
from model_office.analysis.measures.asking import NAMES
from model_office.app import display, extract, forms, grids
from model_office.app.cases import get
from model_office.app.schema import at, entries, single_values
from model_office.app.schema import heading_of as part
from model_office.app.session import SessionState, has_been
from model_office.errors import InputError
from model_office.model_points import ATTRIBUTES
from model_office.rates import OLDEST_AGE
from model_office.reporting.figures import heading_of
from model_office.reporting.reports.strategies.words import SITUATIONS
from model_office.scenario.document import MIX, PLANS
from model_office.scenario.keys import spell
from model_office.scenario.settings import TOTAL
from model_office.tax import regime_of
from model_office.wording import dollars, label, listed, percent

Arguments = dict[str, Any]
Panel = Callable[[SessionState], object]


class IncompleteError(InputError):
    """The user has yet to give something. It is the next step, and no mistake."""


@dataclass(frozen=True)
class Command:
    name: str
    """That of its module in `reporting.reports`."""
    heading: str
    run: Callable[..., Any]
    """Takes `scenario`, its arguments and, if it has that parameter, `progress`."""
    arguments: Callable[[SessionState], Arguments] = lambda _: {}
    """Draws any choices of its own."""
    figures: Callable[[Any], Mapping[str, float]] = lambda _: {}
    """The few sums, by heading, whose change from the base is shown."""
    gaps: Callable[[Any], Mapping[str, str]] = lambda _: {}
    """By plan, how far its reserve is from the one reported."""
    meanwhile: "Command | None" = None
    """What can be shown while its own arguments are incomplete."""
    is_long: bool = False
    """Whether it waits for a button."""
    needs_election: bool = False
    compares: bool = False
    """Whether the answer sets cases side by side already."""


@dataclass(frozen=True)
class Question:
    heading: str
    about: str
    start: str
    """The bundled scenario to begin on."""
    commands: tuple[Command, ...]
    panels: Mapping[str, Panel]
    usual: tuple[str, ...]
    """The keys that its form puts first."""
    usual_with_election: tuple[str, ...] = ()
    first_panel: str = "Assumptions"
    values_a_file: bool = False


def _policies(session: SessionState) -> Arguments:
    file, as_of = extract.dated_file(session, extract.LATEST)
    if file is None or as_of is None:
        step = "Give the valuation date" if file else "Upload an extract of your policies"
        raise IncompleteError(f"{step}, under Policies.")
    return {"policies": file, "as_of": as_of}


def _two_files(session: SessionState) -> Arguments:
    new, to_date = _policies(session).values()
    old, from_date = extract.dated_file(session, extract.EARLIER)
    if old is None or from_date is None:
        raise IncompleteError("Upload last year's extract and give its date, under Policies.")
    return {"old": old, "new": new, "from_date": from_date, "to_date": to_date}


def _a_policy(session: SessionState) -> Arguments:
    wanted = st.text_input("Policy number", key="policy number").strip()
    arguments = _policies(session)
    if not wanted:
        raise IncompleteError("Type the policy's number, on the left, to see its working.")
    return arguments | {"policy_id": wanted}


def _year(session: SessionState) -> Arguments:
    old, new, opening, closing = _two_files(session).values()
    if (opening, closing) != (date(closing.year - 1, 12, 31), date(closing.year, 12, 31)):
        raise IncompleteError(
            f"The extracts are dated {opening} and {closing}. A year end needs December 31 of two "
            "years in a row. Correct the dates, under Policies."
        )
    return {"old": old, "new": new, "year": closing.year}


def _measure() -> Arguments:
    left, right = st.columns(2)
    return {
        "measure": left.selectbox(
            "Answer in", NAMES, None, label, "measure", placeholder="The law's usual figure"
        ),
        "year": right.number_input("For the year", 1, value=None, placeholder="The last"),
    }


def _others(session: SessionState) -> Arguments:
    known = {
        name if case.is_own else f"Example: {case.title}": case.path
        for name, case in session.cases.by_name().items()
        if name != session.case.name
    }
    base = session.case.base.paths[-1:] if session.case.is_own else ()
    if not any(get(session.case.base.content, key) for key in (MIX, (*extract.OPENING, "file"))):
        base = ()  # it has no business to project
    known = {f"The base, {path.stem}": path for path in base} | known
    chosen = st.multiselect("Compare with", list(known), list(known)[: len(base)])
    measure = _measure()
    if not chosen:
        raise IncompleteError(
            "Choose a case to compare with. Or start a new case from this one, under Cases, and "
            "change an assumption."
        )
    return {"others": [known[name] for name in chosen], **measure}


def _compare(scenario: mo.Scenario, others: list[Path], **choices: Any) -> mo.Comparison:
    return mo.compare(others[0], scenario, *others[1:], **choices)


def _variations(session: SessionState) -> Arguments:
    keys = {
        spell(each.key): " > ".join(map(part, each.key)) for each in single_values(session.content)
    }
    vary: dict[str, str] = {}
    for heading, blank in (("Vary", "The usual assumptions, in turn"), ("And also", "Nothing")):
        left, right = st.columns(2)
        key = left.selectbox(
            heading, list(keys), None, keys.__getitem__, key=heading, placeholder=blank
        )
        if key is None:
            break
        vary[key] = right.text_input(
            "Over these values", key=f"{heading} over", placeholder="3%, 3.5%, 4% or 3%:5%:0.5%"
        )
    measure = _measure()
    if not all(vary.values()):
        raise IncompleteError("Give the values: a list, or the first, last and step.")
    return {"vary": vary, **measure}


def _ask_for_experience(session: SessionState) -> None:
    """A profit with no lapses, true deaths or expenses is far from any that will be earned."""
    expected = [session[("experience",)], *(session[("experience", "rules")] or ())]
    given = {
        "lapse rates": any(get(each, ("withdrawal",)) is not None for each in expected),
        "expected deaths": any(get(each, ("mortality",)) for each in expected),
        "expenses": session[("expenses",)],
    }
    lacking = [words for words, found in given.items() if not found]
    if has_been(f"experience of {session.case.name}", bool(lacking)):
        asked = [setting for key in FOR_PROFIT if (setting := at(*key.split(".")))]
        forms.form(session, asked, "profit", in_full=True)
    if lacking and not st.checkbox("Show the profit without them"):
        raise IncompleteError(f"Profit turns on the {listed(lacking)}. Give them, on the left.")


def _strategy(session: SessionState) -> Arguments:
    _ask_for_experience(session)
    own = entries(session[("strategies",)])
    return (
        {"strategy": st.selectbox("Under the strategy", own, None, placeholder="Today's")}
        if own
        else {}
    )


def _one_policy(session: SessionState) -> Arguments:
    _ask_for_experience(session)
    plan, age, size = st.columns(3)
    policy = {
        "plan": plan.selectbox("Plan", list(session[PLANS] or ()), format_func=label),
        "age": age.number_input("Issue age", 0, OLDEST_AGE, None),
        "size": size.number_input("Size", 1, value=None, placeholder="Average"),
    }
    usual = _usual_life(session, str(policy["plan"]))
    for column, (name, place) in zip(st.columns(len(usual)), usual.items(), strict=True):
        policy[name] = column.selectbox(label(name), ATTRIBUTES[name].values, place, label)
    if policy["age"] is None:
        raise IncompleteError("Give the policy's issue age.")
    return policy


def _usual_life(session: SessionState, plan: str) -> dict[str, int]:
    """That to which the mix sells most of the plan, since its premiums may cover no other."""
    places = dict.fromkeys(("sex", "smoker", "risk_class"), 0)
    with suppress(InputError):  # which the answer explains
        scenario = session.scenario
        if (mix := scenario.mix) is not None and plan in scenario.plan_names:
            sold = mix.amount * (mix.plan == scenario.plan_names.index(plan))
            return {name: int(getattr(mix, name)[sold.argmax()]) for name in places}
    return places


def _reserves(total: Any, has_election: bool, when: str = "") -> dict[str, float]:
    names = ("exact", "approximate") if has_election else ("tax_reserve", "deferred_tax_asset")
    known = [name for name in ("statement", *names) if np.isfinite(total.get(name, np.nan))]
    net = {name: total.get(f"{name}_net", total[name]) for name in known}
    if all(net[name] == total[name] for name in known):
        return {f"{heading_of(name)}{when}": total[name] for name in known}
    return {f"{heading_of(f'{n}_net')}{when}": net[n] for n in known if f"{n}_net" in total}


def _valued(result: mo.InForceValue) -> dict[str, float]:
    regime = regime_of(result.scenario, result.as_of.year)
    return _reserves(result.to_frame().iloc[-1], regime.has_election)


def _gaps(result: mo.InForceValue) -> dict[str, str]:
    modeled = result.lines[result.lines["method"] != ""]
    sums = modeled.groupby("plan")[["compared_statement", "reported_reserve"]].sum()
    return dict.fromkeys(result.lines["plan"], "As reported") | {
        str(plan): f"{dollars(abs(ours - theirs))} ({percent(abs(ours / theirs - 1))}) "
        f"{'above' if ours > theirs else 'below'} reported"
        if theirs
        else "Modeled"
        for plan, ours, theirs in sums.itertuples()
    }


def _projected(result: mo.Projection) -> dict[str, float]:
    rows, settings = result.to_frame(), result.scenario.settings
    last = rows[(rows["view"] == "office") & (rows["plan"] == TOTAL)].iloc[-1]
    when = f", {settings.first_year + settings.years - 1}"
    return _reserves(last, regime_of(result.scenario).has_election, when)


def _ranked(result: mo.Strategies) -> dict[str, float]:
    if (
        result.regime.has_yardstick
    ):  # A saving against a rule that nobody may follow is no headline.
        return {}
    best = {
        situation: ranking.summary.sel(strategy=ranking.recommended)
        for situation, ranking in result.outlooks.items()
    }
    if len(best) > 1:
        return {f"Saved, {SITUATIONS[at]}": float(row["present_value"]) for at, row in best.items()}
    (row,) = best.values()
    return {
        "Tax saved, at present value": float(row["present_value"]),
        "Peak surplus strain": float(row["peak_strain"]),
    }


def _earned(result: mo.Profit) -> dict[str, float]:
    office = result.summary.to_dict("index")[("office", TOTAL)]
    return {
        f"{label(name)}, at present value": float(office[name])
        for name in ("gain", "tax", "profit")
    }


def _entries_of(key: str, about: str) -> Panel:
    def panel(session: SessionState) -> None:
        display.note(about)
        if setting := at(key):
            forms.section(session, setting, key)

    return panel


BASIS = ("title", "valuation.method", "valuation.mortality", "valuation.interest")
PERIOD = ("first_year", "years")
EXPERIENCE = ("experience.mortality_multiple", "experience.withdrawal_multiple", "issues.growth")
TAX = ("company.tax_rate", "company.discount_rate", "company.earnings_rate")
FOR_PROFIT = (
    "experience.withdrawal",
    "experience.mortality",
    "expenses.per_policy",
    "expenses.commission",
    "company.earnings_rate",
    "company.discount_rate",
)
POSITION = ("company.position", "company.situation")
IN_FORCE = {
    "Policies": extract.policies,
    "Plans": grids.plans,
    "Treaties": _entries_of(
        "treaties", "Reinsurance ceded. Where several treaties match a policy, the last wins."
    ),
}
NEW_BUSINESS = {
    "Mix": grids.mix,
    "Dials": _entries_of(
        "dials", "A dial is a dated change to sales: more, less, other plans or ages."
    ),
    **IN_FORCE,
    "Forecast": _entries_of("forecast", "How business that is held as reported grows and earns."),
}
VALUE = Command("value", "Reserves", mo.value, _policies, _valued, _gaps)
PROFIT = Command("profit", "Profit", mo.profit, _strategy, _earned)
QUESTIONS = {
    "value": Question(
        "Value my policies",
        "Upload an extract. See its statutory and tax reserves, and how they moved.",
        "us-minimum",
        (
            VALUE,
            Command("movement", "Movement", mo.movement, _two_files),
            Command("policy", "One policy's working", mo.value_policy, _a_policy),
        ),
        IN_FORCE,
        (*BASIS, "valuation.claims", "company.tax_rate"),
        first_panel="Policies",
        values_a_file=True,
    ),
    "year_end": Question(
        "Close the year",
        "Upload two year-end extracts. Get the reserve lines of Form 1120-L, and the deferred tax.",
        "us-minimum",
        (Command("year_end", "Return and provision", mo.year_end, _year, meanwhile=VALUE),),
        {
            **IN_FORCE,
            "Return": _entries_of("year_end", "What the return needs that no extract holds."),
        },
        (*BASIS, "company.tax_rate", "company.unamortised_costs"),
        first_panel="Policies",
        values_a_file=True,
    ),
    "project": Question(
        "Project new business",
        "Give a year's sales. See the reserves, tax and profit that follow, year by year.",
        "company-2026",
        (
            Command("project", "Reserves", mo.project, figures=_projected),
            PROFIT,
            Command("profit", "One policy's profit", mo.profit, _one_policy),
            Command("outcomes", "Range of outcomes", mo.outcomes, is_long=True),
            Command("criteria", "Criteria", mo.criteria, needs_election=True),
        ),
        NEW_BUSINESS,
        (*BASIS, *PERIOD, *EXPERIENCE, *TAX),
    ),
    "compare": Question(
        "Compare cases",
        "Set cases side by side and see why they differ, or sweep one assumption.",
        "company-2026",
        (
            Command("compare", "Side by side", _compare, _others, compares=True),
            Command("sweep", "Sweep", mo.sweep, _variations, is_long=True),
        ),
        NEW_BUSINESS,
        (*BASIS, *PERIOD, *EXPERIENCE, *TAX),
        POSITION,
    ),
    "strategies": Question(
        "Choose a strategy",
        "Rank reserve bases and elections by the tax saved, with their cost in surplus.",
        "company-2026",
        (Command("strategies", "Ranking", mo.strategies, figures=_ranked), PROFIT),
        {
            "Strategies": _entries_of(
                "strategies", "With none of your own, the lawful ones are ranked."
            ),
            **NEW_BUSINESS,
        },
        (
            *TAX,
            "company.cost_of_capital",
            "company.strain_limit",
            "company.decision_year",
            *BASIS,
            *PERIOD,
        ),
        POSITION,
    ),
}
