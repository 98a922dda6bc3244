"""The dials and settings beside the page, read as changes to the scenario's keys."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any, get_args

import streamlit as st

from model_office.reporting.reports.strategies.words import SITUATIONS
from model_office.reporting.wording import label, sentence
from model_office.scenario.company import Position
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.scenario import Scenario
from model_office.tax import regime_of

Keys = dict[str, Any]


@dataclass(frozen=True)
class Controls:
    """A control that is left alone changes nothing. The library checks every entry."""

    scenario: Scenario
    key: str

    def changes(self) -> Keys:
        """As `Scenario.with_changes` takes them."""
        st.subheader("Dials")
        changes = self._dials()
        st.subheader("Assumptions")
        with st.expander("Basis"):
            settings = self._basis()
        with st.expander("Company"):
            settings |= self._company()
        changes |= {key: value for key, value in settings.items() if value is not None}
        if cleared := [key for key, value in settings.items() if value is None]:
            changes["unset"] = cleared
        return changes

    def _dials(self) -> Keys:
        dials: dict[str, tuple[str, Callable[[], Keys]]] = {
            "scale": ("Sell more or less", self._scale),
            "move": ("Move to another plan", self._move),
            "ages": ("Shift the ages", self._ages),
            "volume": ("Set the volume", self._volume),
            "growth": ("Set the growth", self._growth),
            "stop": ("Stop issuing", self._stop),
        }
        changes = {}
        for name, (heading, action) in dials.items():
            with st.expander(heading, expanded=name == "scale"):
                turned, reach = action(), self._reach(name)
            if turned:
                changes[f"dials.{self._unused(name)}"] = turned | reach
        return changes

    def _scale(self) -> Keys:
        times = st.slider("Times the amount", 0.0, 3.0, 1.0, 0.05, key=self._key("scale"))
        return {"scale": times} if times != 1 else {}

    def _move(self) -> Keys:
        share = st.slider("Share to move", 0, 100, 0, 5, format="%d%%", key=self._key("move"))
        plans = self.scenario.plan_names
        plan = st.selectbox("To", plans, len(plans) - 1, label, key=self._key("move_to"))
        return {"move_to": plan, "share": f"{share}%"} if share else {}

    def _ages(self) -> Keys:
        years = st.slider("Years older", -20, 20, 0, key=self._key("ages"))
        return {"age_shift": years} if years else {}

    def _volume(self) -> Keys:
        dollars = st.number_input("Dollars a year", value=None, step=10**6, key=self._key("volume"))
        return {} if dollars is None else {"volume": dollars}

    def _growth(self) -> Keys:
        rate = st.number_input("Per cent a year", value=None, step=1.0, key=self._key("growth"))
        return {} if rate is None else {"growth": f"{rate:.10g}%"}

    def _stop(self) -> Keys:
        return {"stop": True} if st.toggle("Issue no more", key=self._key("stop")) else {}

    def _reach(self, dial: str) -> Keys:
        plans = st.multiselect(
            "Of these plans",
            self.scenario.plan_names,
            format_func=label,
            placeholder="All plans",
            key=self._key(f"{dial}_plans"),
        )
        left, right = st.columns(2)
        first_year = self.scenario.settings.first_year
        start = left.number_input("From year", value=first_year, key=self._key(f"{dial}_from"))
        years = right.number_input("Over years", value=1, key=self._key(f"{dial}_over"))
        return ({"plans": plans} if plans else {}) | {"from_year": start, "grade_years": years}

    def _basis(self) -> Keys:
        settings = self.scenario.settings
        years = st.number_input("Years", 1, MOST_YEARS, settings.years, key=self._key("years"))
        changes: Keys = {"years": years} if years != settings.years else {}
        if isinstance(schedule := settings.valuation.interest, tuple) and len(schedule) == 1:
            changes |= self._percent("Valuation interest", "valuation.interest", schedule[0].rate)
        expected = settings.experience
        for heading, key, multiple in (
            ("Deaths", "experience.mortality_multiple", expected.mortality_multiple),
            ("Withdrawals", "experience.withdrawal_multiple", expected.withdrawal_multiple),
        ):
            changes |= self._percent(f"{heading} against the table", key, multiple, step=10)
        return changes

    def _company(self) -> Keys:
        company = self.scenario.settings.company
        changes: Keys = {}
        if "position" not in regime_of(self.scenario).unused_keys:
            positions = {position: label(position) for position in get_args(Position)}
            changes |= self._choice("Position", "company.position", company.position, positions)
            situation = company.situation
            changes |= self._choice("Tax situation", "company.situation", situation, SITUATIONS)
            changes |= self._percent("Earnings", "company.earnings_rate", company.earnings_rate)
        changes |= self._percent("Tax rate", "company.tax_rate", company.tax_rate, step=1)
        return changes | self._percent("Discount", "company.discount_rate", company.discount_rate)

    def _percent(self, heading: str, key: str, rate: float | None, step: float = 0.25) -> Keys:
        shown = None if rate is None else round(rate * 100, 8)
        # Only a box with no default of its own can be left blank.
        st.session_state.setdefault(self._key(key), shown)
        given = st.number_input(
            f"{heading}, %", value=None, step=float(step), format="%g", key=self._key(key)
        )
        return {} if given == shown else {key: None if given is None else f"{given:.10g}%"}

    def _choice(self, heading: str, key: str, now: str | None, names: dict[str, str]) -> Keys:
        choices = [None, *names]
        given = st.selectbox(
            heading,
            choices,
            choices.index(now),
            lambda choice: sentence(names[choice]) if choice else "Not stated",
            placeholder="Not stated",
            key=self._key(key),
        )
        return {} if given == now else {key: given}

    def _unused(self, dial: str) -> str:
        """A name that none of the scenario's own dials has, so that theirs stay as they are."""
        names = (dial if number == 1 else f"{dial}_{number}" for number in count(1))
        return next(name for name in names if name not in self.scenario.settings.dials)

    def _key(self, name: str) -> str:
        return f"{self.key}-{name}"
