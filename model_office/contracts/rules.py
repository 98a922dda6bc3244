"""Finds the rules that match each policy."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.scenario.basis import Matching


class Rules:
    def __init__(self, rules: Sequence[Matching], plans: Collection[str]) -> None:
        lives = [rule.life for rule in rules]
        self._rules, self._lives = rules, [life.items() for life in lives]
        by_plan: dict[str, list[int]] = {name: [] for name in plans}
        for place, rule in enumerate(rules):
            for name in rule.plans or plans:
                by_plan[name].append(place)
        self._by_plan = list(by_plan.values())
        self.attributes = [name for name in ATTRIBUTES if any(name in life for life in lives)]
        """Those that some rule matches on."""
        self.turning_years = {rule.issued_from for rule in rules if rule.issued_from}
        self.turning_years |= {rule.issued_to + 1 for rule in rules if rule.issued_to}
        self._changes = [rule.changes() for rule in rules]

    def applying(self, points: ModelPoints) -> list[tuple[int, ...]]:
        """The places of each row's rules. Ask about one row of each kind."""
        if not self._rules:
            return [()] * len(points)
        words = points.lives(also=self.attributes) if self.attributes else {}
        return [
            tuple(
                place
                for place in self._by_plan[plan]
                if (self._rules[place].issued_from or 0)
                <= year
                <= (self._rules[place].issued_to or year)
                and all(words[name][row] == value for name, value in self._lives[place])
            )
            for row, (plan, year) in enumerate(
                zip(points.plan.tolist(), points.issue_year.tolist(), strict=True)
            )
        ]

    def changes(self, applying: Iterable[int]) -> dict[str, Any]:
        """Later rules win."""
        return {key: v for place in applying for key, v in self._changes[place].items()}
