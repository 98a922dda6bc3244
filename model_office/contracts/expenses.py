"""The expenses that each cell bears, by the scenario's keys and their rules."""

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rules import Rules
from model_office.model_points import ModelPoints
from model_office.scenario.expenses import Costs
from model_office.scenario.settings import Settings


class ExpenseRates:
    def __init__(self, settings: Settings) -> None:
        self._given = given = settings.expenses
        self._rules = Rules(given.rules, settings.plans)
        self.turning_years = self._rules.turning_years
        self.inflation_rates = sorted(
            {given.inflation, *(r.changes().get("inflation", given.inflation) for r in given.rules)}
        )

    def by_year(self, key: str, cells: ModelPoints, years: int) -> Floats:
        """By policy year and cell, before inflation."""
        kinds, kind = self._kinds(cells)
        by_kind = [
            costs.multiple * np.take(getattr(costs, key), np.arange(years), mode="clip")
            for costs in kinds
        ]
        return np.stack(by_kind, axis=1)[:, kind]

    def inflation(self, cells: ModelPoints) -> Floats:
        kinds, kind = self._kinds(cells)
        return np.array([costs.inflation for costs in kinds])[kind]

    def _kinds(self, cells: ModelPoints) -> tuple[list[Costs], Integers]:
        """Each set of keys among the cells, and which of them each cell has."""
        if not self._given.rules:
            return [self._given], np.zeros(len(cells), np.int64)
        kinds, kind = cells.only(["plan", "experience_year", *self._rules.attributes]).cells()
        applying = self._rules.applying(kinds.assign(issue_year=kinds.experience_year))
        return [self._given.model_copy(update=self._rules.changes(own)) for own in applying], kind
