"""Settles the measure that a what-if answers in, and reads it for a projection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from model_office.analysis.measures import LEAD, MEASURES, Measure
from model_office.analysis.measures.gauge import Gauge
from model_office.analysis.projection import Projection
from model_office.arrays import Floats
from model_office.errors import InputError, refuse, suggestion
from model_office.names import plain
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
    notices: tuple[str, ...]

    def read(self, projection: Projection) -> tuple[Gauge, Floats]:
        """The office's figures, from year 1."""
        refuse(_faults(self.measure.name, [self.regime, regime_of(projection.scenario)]))
        gauge = self.measure.gauge(projection.business)
        if self.measure.discounted:
            return gauge, gauge.read(projection.business)
        return gauge, gauge.formula(projection.office).sum(axis=0)  # a balance is there already

    def answer(self, by_year: Floats, year: int) -> float:
        return float(by_year[-1 if self.with_run_off else year - 1])

    def rows(self, projection: Projection, by_year: Floats) -> pd.DataFrame:
        """Those of `project`, with the measure beside the office's totals."""
        rows, name = projection.to_frame(), self.measure.name
        is_total = (rows["view"] == "office") & (rows["plan"] == TOTAL)
        if name not in rows and (self.is_given or self.measure is not LEAD):
            rows[name] = np.where(is_total, by_year[rows["year"].to_numpy() - 1], np.nan)
        if self.measure.discounted:
            is_last = is_total & (rows["year"] == rows["year"].max())
            rows[f"{name}_with_run_off"] = np.where(is_last, by_year[-1], np.nan)
        return rows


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


def _default(regimes: Sequence[Regime]) -> tuple[str, list[str]]:
    name, *others = dict.fromkeys(regime.measure for regime in regimes)
    fault = "The scenarios fall under different laws." if others else None
    if not (fault := fault or next(_faults(name, regimes), None)):
        return name, []
    name = next(each for each in _STAND_INS if not any(_faults(each, regimes)))
    return name, [f"{fault} The answer here is {_rows(name, regimes[0])[0].subject} instead."]


def _rows(name: str, regime: Regime) -> list[Measure]:
    return [each for each in MEASURES if each.name == name and each.applies(regime)]


def _faults(name: str, regimes: Sequence[Regime]) -> Iterator[str]:
    def is_shared(each: str) -> bool:
        return len(kinds := _kinds(each, regimes)) == 1 and None not in kinds

    if is_shared(name):
        for regime in regimes:
            lacking = _rows(name, regime)[0].lacks(regime)
            yield from (f"{regime.scenario.where()}, {fault}" for fault in lacking)
        return
    without = [regime for regime in regimes if not _rows(name, regime)]
    reason = "it does not mean the same with premiums as without, and only some scenarios have them"
    if without:
        reason = (
            f"{without[0].scenario.name} falls under {without[0].name}, which has no such figure"
        )
    yield f"--measure {name}: {reason}. Choose among {', '.join(filter(is_shared, NAMES))}."


def _kinds(name: str, regimes: Sequence[Regime]) -> set[Measure | None]:
    return {next(iter(_rows(name, regime)), None) for regime in regimes}
