"""One policy's profit test, by policy year and on terminal reserves."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from model_office.analysis.arguments import checked
from model_office.analysis.cell_reserves import ChosenCell, cell_valuation
from model_office.analysis.profit.returns import payback, rate_of_return
from model_office.arrays import Floats
from model_office.contracts.checks import check_cells
from model_office.contracts.rate_book import RateBook
from model_office.errors import refuse
from model_office.notices import Cure, Notice, fault
from model_office.office.business import Business, notices_on_experience, on_tax_or_profit
from model_office.office.gain import ADDED, GAIN, missing_rates, notices_on_flows
from model_office.scenario.scenario import Scenario
from model_office.valuation import cash_flows
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import terminal_held
from model_office.valuation.reinsurance import (
    reinsurance_premiums,
    reinsurance_recoveries,
    retained,
)
from model_office.valuation.valuation import Valuation


@dataclass(frozen=True, eq=False, repr=False)
class ProfitTest:
    """Dollars per policy issued, before tax."""

    scenario: Scenario
    cell: ChosenCell
    size: float
    by_year: pd.DataFrame
    """By `policy_year` from 0, which holds the first year's expenses."""
    present_value: float
    margin: float
    rate_of_return: float
    """NaN where there is no single one."""
    payback_year: float
    """NaN where it never pays back."""
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        return self.by_year.reset_index()

    def __repr__(self) -> str:
        return self.by_year.to_string(float_format="{:,.2f}".format)


def profit_test(scenario: Scenario, policy: Mapping[str, Any]) -> ProfitTest:
    company, first_year = scenario.settings.company, scenario.settings.first_year
    given = {"issue_year": first_year, "size": None, "method": (), **policy}
    cell, rate_book = checked(ChosenCell, scenario, **given), RateBook(scenario)
    cells = cell_valuation(rate_book, cell).cells
    cells = cells.assign(average_size=rate_book.sizes(cells), issue_year=first_year)
    check_cells(rate_book, cells)
    size = float(cells.average_size[0])
    cure = Cure("Give one", f"plans.{cell.plan}.average_size", flag="--size")
    no_size = fault("no_size", "A profit test needs the policy's size.", cure=cure)
    lacking = [no_size] if np.isnan(size) else []
    refuse([*missing_rates(scenario), *cash_flows.missing_premiums(rate_book, cells), *lacking])

    valuation = Valuation(rate_book, cells)
    lines = _lines(valuation, size, company.earnings_rate or 0, cell.issue_year - first_year)
    discount = (1 + (company.discount_rate or 0)) ** -np.arange(len(lines["gain"]), dtype=float)
    present_value = float(lines["gain"] @ discount)
    one = Business(rate_book, None, cells.assign(amount=size), ())
    notices = on_tax_or_profit(notices_on_experience(rate_book, one.held), one)
    notices += notices_on_flows(rate_book)
    return ProfitTest(
        scenario,
        cell,
        size,
        pd.DataFrame(lines).rename_axis("policy_year"),
        present_value,
        margin=present_value / float(lines["premiums"][1:] @ discount[:-1]),
        rate_of_return=rate_of_return(lines["gain"]),
        payback_year=payback(lines["gain"] * discount),
        notices=(*scenario.notices, *notices, *cautions(valuation)),
    )


def _lines(valuation: Valuation, size: float, rate: float, years_on: int) -> dict[str, Floats]:
    surviving = np.cumprod(np.append(1, valuation.persistency[:-1]))

    def expected(per_unit: Floats) -> Floats:
        return np.append(0, size * surviving * per_unit[:, 0])

    flows = (cash_flows.premiums, *cash_flows.BENEFITS)
    lines = {flow.name: expected(flow(valuation)) for flow in flows}
    inflation = valuation.rate_book.expenses.inflation(valuation.cells)
    prices = (1 + inflation) ** (years_on + valuation.policy_year - 1)
    on_policies = cash_flows.policy_expenses(valuation) * prices
    expenses = expected(on_policies + cash_flows.premium_expenses(valuation))
    expenses[:2] = expenses[1], 0
    closing = expected(valuation.persistency * retained(valuation, terminal_held(valuation)))
    closing[-1] = 0
    opening = np.append(0, closing[:-1])
    ceded, recovered = (
        expected(q(valuation)) for q in (reinsurance_premiums, reinsurance_recoveries)
    )
    early, late = (expected(paid(valuation)) for paid in cash_flows.ANNUITY_PAYMENTS)
    invested = opening + lines["premiums"] - expenses - ceded - early
    interest = rate * invested
    interest[0] = 0
    benefits = late + sum(lines[benefit.name] for benefit in cash_flows.BENEFITS)
    lines |= {
        "investment_income": interest,
        "expenses": expenses,
        "reserve_increase": closing - opening,
        "gain": invested + interest - benefits + recovered - closing,
        "reinsurance": ceded - recovered,
        "annuity_payments": early + late,
    }
    order = [*(name for name in GAIN if name not in ADDED), *ADDED]
    return {
        "surviving": np.append(1, surviving),
        **{name: lines[name] for name in order if name in lines},
    }
