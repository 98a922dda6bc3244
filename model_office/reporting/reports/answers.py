"""How a what-if words, labels and draws its answer, in whichever measure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from model_office.analysis.leads import side_of
from model_office.analysis.measures import LEAD, Measure
from model_office.analysis.measures.asking import Asked
from model_office.reporting.assumptions import (
    company_assumptions,
    company_keys,
    expense_assumptions,
)
from model_office.reporting.chart_kinds import YEAR, Axis, Lines, Reference, Series
from model_office.reporting.description import Assumption, Column
from model_office.scenario.scenario import Scenario
from model_office.tax import regime_of
from model_office.wording import counted, dollars, sentence

if TYPE_CHECKING:
    from model_office.analysis.measures.calculator import BestStrategy


@dataclass(frozen=True)
class Wording:
    asked: Asked
    year: str
    """That in which a balance is read, in words."""

    @property
    def measure(self) -> Measure:
        return self.asked.measure

    @property
    def label(self) -> str:
        return sentence(self.measure.subject.removeprefix("the "))

    @property
    def definition(self) -> str:
        return f"{sentence(self.measure.subject)} is {self.measure.meaning}."

    @property
    def when(self) -> str:
        if not self.measure.discounted:
            return f"in {self.year}"
        until = "with run-off" if self.asked.with_run_off else f"up to {self.year}"
        return f"at present value {until}"

    @property
    def unused(self) -> list[str]:
        """The scenario's tables that do not bear on the answer."""
        if self.measure.of_profit:
            return []
        return ["expenses"] if self.measure.discounted else ["company"]

    @property
    def axis(self) -> Axis:
        return Axis(
            self.label + (", at present value" if self.measure.discounted else ""), "dollars"
        )

    @property
    def axis_by_year(self) -> Axis:
        return Axis(self.axis.label + (" to date" if self.measure.discounted else ""), "dollars")

    def verdict(self, side: int) -> str:
        return self.measure.verdicts[side].plain

    def standing(self, figure: float) -> str:
        return self.measure.verdicts[int(side_of(figure))].sized.format(dollars(abs(figure)))

    def amount(self, figure: float) -> str:
        return (self.measure.below_zero if figure <= -0.5 else "{}").format(dollars(abs(figure)))

    def spread(self, figures: Sequence[float]) -> str:
        least, most = self.amount(min(figures)), self.amount(max(figures))
        about = "about " if np.ptp(figures) >= 0.5 else ""
        return f"is {about}{least}" if least == most else f"runs from {least} to {most}"

    def heading(self, figures: ArrayLike) -> str:
        """It says what a minus sign means, where one is shown."""
        meaning = self.measure.below_zero.removesuffix(" of {}").removeprefix("{} ")
        is_needed = "{}" not in meaning and np.min(figures) <= -0.5
        return self.label + (f", or {meaning} (-)" if is_needed else "")

    def column(self, figures: ArrayLike) -> Column:
        return Column(self.heading(figures), "dollars", np.asarray(figures), total=True)

    def turns_on_sign(self, figures: ArrayLike) -> bool:
        """Whether the news is which side of 0 they are on, rather than their size."""
        return self.measure is LEAD or bool(np.ptp(side_of(figures)) == 2)

    def level(self, figures: ArrayLike) -> Reference | None:
        label = "No gap" if self.measure is LEAD else "Break-even"
        return Reference(0, label) if self.turns_on_sign(figures) else None

    def by_year(self, name: str, subtitle: str, series: Sequence[Series], noun: str) -> Lines:
        """A line for each scenario or value. One that ends early is padded with NaN."""
        lines = [np.asarray(each.values)[np.isfinite(each.values)] for each in series]
        if self.measure is not LEAD:
            end = "with run-off" if self.measure.discounted else "in the last year"
            title = f"{end}, {self.measure.subject} {self.spread([line[-1] for line in lines])}"
        elif behind := sum(bool((side_of(line) < 0).any()) for line in lines):
            title = f"exact is ahead at some time for {behind} of {counted(len(lines), noun)}"
        else:
            title = "exact is never ahead"
        return Lines(
            name=name,
            title=sentence(title),
            subtitle=subtitle + (", until all has run off" if self.measure.discounted else ""),
            x_axis=YEAR,
            y_axis=self.axis_by_year,
            x=np.arange(1, len(series[0].values) + 1),
            series=series,
            reference=self.level(np.concatenate(lines)),
        )


def stated(asked: Asked, scenario: Scenario) -> Iterator[Assumption]:
    """What the measure rests on, beyond the projection."""
    if asked.measure.of_profit:
        regime = regime_of(scenario)
        yield from (*company_keys(regime, regime.profit_defaults()), *expense_assumptions(scenario))
    elif asked.measure.discounted:
        yield from company_assumptions(regime_of(scenario))


def course_of(best: BestStrategy, rival: str | None = None) -> str:
    """What the company would do, under the best strategy or one ranked with it."""
    from model_office.reporting.reports.strategies.words import in_words  # slow to load

    return in_words(best.strategy if rival is None else best.among.strategies[rival], best.among)
