"""Settles the measure that a what-if answers in, and reads it for a projection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from model_office.analysis.measures import LEAD, MEASURES, Measure
from model_office.analysis.measures.calculator import MeasureCalculator
from model_office.analysis.measures.reading import Offices
from model_office.analysis.projection import Projected
from model_office.analysis.rows import Columns
from model_office.arrays import Floats
from model_office.errors import InputError, refuse, suggestion
from model_office.names import plain
from model_office.notices import Cure, Notice, assumed, fault
from model_office.office.business import on_tax_or_profit
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.tax import election_caveat, regime_of
from model_office.tax.regime import Regime

NAMES = tuple(dict.fromkeys(measure.name for measure in MEASURES))
_STAND_INS = ("tax_reserve", "statement")
"""For a default that cannot be had. The last needs no key, and is the same under every law."""


@dataclass(frozen=True)
class Asked:
    measure: Measure
    is_given: bool
    """If not, released rows and members keep to the lead, whatever the report is in."""
    with_run_off: bool
    regime: Regime
    """The first scenario's."""
    caveat: str
    notices: tuple[Notice, ...]

    def read(
        self, projection: Projected, among: Offices | None = None
    ) -> tuple[MeasureCalculator, Floats]:
        """The office's figures, from year 1."""
        refuse(
            _faults(
                self.measure.name, [self.regime, regime_of(projection.business.rate_book.scenario)]
            )
        )
        calculator = self.measure.calculator(projection.business)
        if self.measure.discounted:
            return calculator, (among or Offices([projection.business])).read(
                calculator, projection.business
            )
        return calculator, calculator.formula(projection.of_office())  # a balance is there already

    def notices_on(self, projection: Projected, calculator: MeasureCalculator) -> list[Notice]:
        notices = [*projection.notices, *calculator.notices]
        return (
            on_tax_or_profit(notices, projection.business) if self.measure.discounted else notices
        )

    def answer(self, by_year: Floats, year: int) -> float:
        return float(by_year[-1 if self.with_run_off else year - 1])

    def columns(self, projection: Projected, by_year: Floats) -> Columns:
        """Those of `project`, with the measure beside the office's totals."""
        rows, name = projection.columns(), self.measure.name
        is_total = (rows["view"] == "office") & (rows["plan"] == TOTAL)
        if name not in rows and (self.is_given or self.measure is not LEAD):
            rows[name] = np.where(is_total, by_year[rows["year"] - 1], np.nan)
        if self.measure.discounted:
            is_last = is_total & (rows["year"] == rows["year"].max())
            rows[f"{name}_with_run_off"] = np.where(is_last, by_year[-1], np.nan)
        later = ("statement_net", "tax_reserve_net")  # the measure's columns were released first
        return {name: rows[name] for name in sorted(rows, key=later.__contains__)}


def asked(given: str | None, scenarios: Sequence[Scenario], year: int | None = None) -> Asked:
    """The measure given; or else the law's own, where every scenario can answer in it."""
    expect(str | None, "the name of a measure", measure=given)
    regimes = list(map(regime_of, scenarios))
    name, notices = _default(regimes) if given is None else (plain(given), [])
    if name not in NAMES:
        raise InputError(f'--measure: none is called "{given}". {suggestion(name, NAMES)}')
    refuse(dict.fromkeys(_faults(name, regimes)))
    measure = _rows(name, regimes[0])[0]
    caveats = (
        election_caveat(r.scenario, r.year) if measure is LEAD else r.caveat for r in regimes
    )
    return Asked(
        measure,
        is_given=given is not None,
        with_run_off=measure.discounted and year is None,
        regime=regimes[0],
        caveat=next(filter(None, caveats), ""),
        notices=tuple(notices),
    )


def _default(regimes: Sequence[Regime]) -> tuple[str, list[Notice]]:
    name, *others = dict.fromkeys(regime.measure for regime in regimes)
    why = "The scenarios fall under different laws." if others else None
    if not (why := why or next(_faults(name, regimes), None)):
        return name, []
    name = next(each for each in _STAND_INS if not any(_faults(each, regimes)))
    fact = f"The answer here is {_rows(name, regimes[0])[0].subject} instead of the usual one."
    return name, [assumed("other_measure", fact, detail=why)]


def _rows(name: str, regime: Regime) -> list[Measure]:
    return [each for each in MEASURES if each.name == name and each.applies(regime)]


def _faults(name: str, regimes: Sequence[Regime]) -> Iterator[str]:
    if _is_shared(name, regimes):
        for regime in regimes:
            lacking = _rows(name, regime)[0].lacks(regime)
            yield from (each.under(regime.scenario.where()) for each in lacking)
        return
    without = [regime for regime in regimes if not _rows(name, regime)]
    reason = "it does not mean the same with premiums as without, and only some scenarios have them"
    if without:
        reason = (
            f"{without[0].scenario.name} falls under {without[0].name}, which has no such figure"
        )
    shared = [each for each in NAMES if _is_shared(each, regimes)]
    cure = Cure(f"Choose among {', '.join(shared)}")
    yield fault("other_measure", f"{reason}.", cure=cure).under(f"--measure {name}")


def _is_shared(name: str, regimes: Sequence[Regime]) -> bool:
    kinds = {next(iter(_rows(name, regime)), None) for regime in regimes}
    return len(kinds) == 1 and None not in kinds
