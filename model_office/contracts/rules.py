"""Finds the rules that match each policy."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from model_office.arrays import Integers
from model_office.grouping import distinct
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.scenario.basis import Matching


class Rules:
    def __init__(self, rules: Sequence[Matching], plans: Collection[str]) -> None:
        self._rules, self._lives = rules, [rule.life.items() for rule in rules]
        by_plan: dict[str, list[int]] = {name: [] for name in plans}
        for place, rule in enumerate(rules):
            for name in rule.plans or plans:
                by_plan[name].append(place)
        self._by_plan = list(by_plan.values())
        self.attributes = [name for name in ATTRIBUTES if any(name in r.life for r in rules)]
        """Those that some rule matches on."""
        starts = {rule.issued_from for rule in rules if rule.issued_from}
        starts |= {rule.issued_to + 1 for rule in rules if rule.issued_to}
        self._starts = np.array(sorted(starts), np.int64)

    def era(self, issue_year: Integers) -> Integers:
        """Issue years of one era come under the same rules."""
        return np.searchsorted(self._starts, issue_year, side="right")

    def applying(
        self, points: ModelPoints, *also_by: Integers
    ) -> tuple[Integers, list[tuple[int, ...]], Integers]:
        """A row of each kind that the rules tell apart, its rules, and the kind of every row."""
        lives = [points.column(name) for name in self.attributes]
        eras = [self.era(points.issue_year)] if len(self._starts) else []
        examples, kind = distinct([points.plan, *eras, *lives, *also_by])
        some = points[examples]
        words = some.lives(also=self.attributes)
        applying = [
            tuple(
                place
                for place in self._by_plan[plan]
                if (self._rules[place].issued_from or 0) <= year
                and year <= (self._rules[place].issued_to or year)
                and all(words[name][row] == value for name, value in self._lives[place])
            )
            for row, (plan, year) in enumerate(
                zip(some.plan.tolist(), some.issue_year.tolist(), strict=True)
            )
        ]
        return examples, applying, kind

    def changes(self, applying: tuple[int, ...]) -> dict[str, Any]:
        """Later rules win."""
        return {key: v for place in applying for key, v in self._rules[place].changes().items()}
