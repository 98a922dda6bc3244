"""The one table of measures: the figures in which a what-if can be answered."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from model_office.analysis.measures.brought_forward import tax_brought_forward
from model_office.analysis.measures.calculator import MeasureCalculator, balance
from model_office.notices import Notice, missing_key
from model_office.office.business import Business
from model_office.scenario.digests import stamp_of
from model_office.scenario.scenario import Scenario
from model_office.tax.net import tax_reserve_net
from model_office.tax.regime import Regime
from model_office.valuation.quantities import approximate, exact
from model_office.valuation.reinsurance import statement_net


class Verdict(NamedTuple):
    """What a figure's sign means: alone, and with a place for its size."""

    plain: str
    sized: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Measure:
    name: str
    """As `--measure` gives it. Rows may share one, and a scenario takes the first that applies."""
    subject: str
    """As it reads within a sentence."""
    meaning: str
    verdicts: Mapping[int, Verdict]
    """By sign."""
    below_zero: str = "-{}"
    """How a sum below 0 is said."""
    discounted: bool
    """Whether it is a present value to date, which runs off, rather than a balance."""
    calculator: Callable[[Business], MeasureCalculator]
    of_profit: bool = False
    """Whether it rests on the cash flows, and so on the expenses and the earnings rate."""
    applies: Callable[[Regime], bool] = lambda _: True
    lacks: Callable[[Regime], Iterator[Notice]] = lambda _: iter(())
    """The keys that it needs and is not given, each with its cure."""


def _verdicts(above: tuple[str, str], level: str, below: tuple[str, str]) -> dict[int, Verdict]:
    return {1: Verdict(*above), 0: Verdict(level, level), -1: Verdict(*below)}


def _of_reserve(reserve: str) -> dict[int, Verdict]:
    return _verdicts(
        (f"{reserve} is above 0", f"{reserve} is {{}}"),
        f"{reserve} is 0",
        (f"{reserve} is below 0", f"{reserve} is {{}} below 0"),
    )


def _present_value_keys(regime: Regime) -> Iterator[Notice]:
    if regime.company.discount_rate is None:
        yield missing_key("company.discount_rate", "a present value needs it", "Give one", "0.04")
    else:
        yield from regime.faults()


def _one_situation(regime: Regime) -> Iterator[Notice]:
    company = regime.company
    yield from regime.faults()
    if not (company.situation or company.accounts or company.figures):
        words = "Give company.accounts; or phase_2_negative, phase_1, between or phase_2_positive"
        yield missing_key("company.situation", "the tax saved turns on it", words, '"phase_1"')


def _tax_saved(business: Business) -> MeasureCalculator:
    from model_office.analysis.measures.best_strategy import tax_saved  # slow to load

    return tax_saved(business)


def _of_profit(line: str) -> Callable[[Business], MeasureCalculator]:
    def calculator(business: Business) -> MeasureCalculator:
        from model_office.analysis.measures.whole_tax import line_to_date  # slow to load

        return line_to_date(line, business)

    return calculator


def _is_priced(scenario: Scenario) -> bool:
    settings, file = scenario.settings, scenario.settings.in_force.file
    is_given = any(plan.gross_premiums is not None for plan in settings.plans.values())
    if not (is_given or file or "gross_premium" in (scenario.mix or ())):
        return False
    key = (scenario, file and stamp_of(Path(file)))
    return scenario.kept.get("is priced", key, lambda: Business.of(scenario).has_premiums, most=32)


LEAD = Measure(
    name="lead",
    subject="approximate less exact",
    meaning="a difference between reserves at the year's end. It is not tax, and is not discounted",
    verdicts=_verdicts(
        ("approximate is ahead", "approximate is ahead by {}"),
        "the two methods are level",
        ("exact is ahead", "exact is ahead by {}"),
    ),
    discounted=False,
    calculator=balance(np.subtract, approximate, exact),
)
MEASURES = (
    LEAD,
    Measure(
        name="statement",
        subject="the statutory reserve",
        meaning="that at the year's end, without deficiency reserves. It is not discounted",
        verdicts=_of_reserve("the statutory reserve"),
        discounted=False,
        calculator=balance(np.asarray, statement_net),
    ),
    Measure(
        name="tax_reserve",
        subject="the tax reserve",
        meaning="that of section 807(d), at the year's end. It is not discounted",
        verdicts=_of_reserve("the tax reserve"),
        discounted=False,
        calculator=balance(np.asarray, tax_reserve_net),
        applies=lambda regime: not regime.has_election,
    ),
    Measure(
        name="tax_saved",
        subject="the tax saved",
        meaning="that of the best strategy against the baseline, at present value. "
        "Below 0, it is a cost",
        verdicts=_verdicts(
            ("the best strategy saves tax", "the best strategy saves {} of tax"),
            "the best strategy saves no tax",
            ("the best strategy costs tax", "the best strategy costs {} in tax"),
        ),
        below_zero="a cost of {}",
        discounted=True,
        calculator=_tax_saved,
        applies=lambda regime: regime.has_election,
        lacks=_one_situation,
    ),
    Measure(
        name="tax",
        subject="the whole tax",
        meaning="that on the company's gain, at present value",
        verdicts=_verdicts(
            ("the company pays tax", "the company pays {} in tax"),
            "the company pays no tax",
            ("the company saves tax", "the company saves {} of tax"),
        ),
        below_zero="{} saved",
        discounted=True,
        calculator=_of_profit("tax"),
        of_profit=True,
        applies=lambda regime: _is_priced(regime.scenario),
        lacks=lambda regime: regime.profit_faults(),
    ),
    Measure(
        name="tax",
        subject="the tax brought forward",
        meaning="that on the part of the statutory and deficiency reserves which cannot be "
        "deducted, less what comes back as they run off, at present value. "
        "It is not the company's whole tax",
        verdicts=_verdicts(
            ("the reserve rule costs tax", "the reserve rule costs {} in tax"),
            "the reserve rule costs no tax",
            ("the reserve rule gives tax back", "the reserve rule gives back {} of tax"),
        ),
        below_zero="{} given back",
        discounted=True,
        calculator=tax_brought_forward,
        applies=lambda regime: not regime.has_election,
        lacks=_present_value_keys,
    ),
    Measure(
        name="profit",
        subject="the profit",
        meaning="the company's gain less its tax, at present value. Below 0, it is a loss",
        verdicts=_verdicts(
            ("the company makes a profit", "the company earns {} after tax"),
            "the company breaks even",
            ("the company makes a loss", "the company loses {} after tax"),
        ),
        below_zero="a loss of {}",
        discounted=True,
        calculator=_of_profit("profit"),
        of_profit=True,
        lacks=lambda regime: regime.profit_faults(),
    ),
)
