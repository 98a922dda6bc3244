"""A company's accounts by year, as the full tax computation needs them."""

from pydantic import Field

from model_office.inputs.source import Section

MOST_DOLLARS = 1e15


def _dollars(description: str, *, least: float = 0) -> float | None:
    return Field(None, ge=least, le=MOST_DOLLARS, description=description)


class Figures(Section):
    """One year's accounts, in dollars. The names are also the columns of an accounts file."""

    investment_yield: float | None = _dollars("Investment income less its expenses. Required.")
    mean_assets: float | None = _dollars("The mean of opening and closing assets. Required.")
    premiums: float | None = _dollars("Premiums and other income. Required.")
    benefits_and_expenses: float | None = _dollars(
        "Claims, surrenders and expenses, without reserve increases or dividends. Required."
    )
    exempt_interest: float | None = _dollars("The part of the yield that is tax-exempt interest.")
    dividends_received: float | None = _dollars("The part of the yield that is dividends.")
    interest_paid: float | None = _dollars("Interest paid on debt and on deposits.")
    other_reserves: float | None = _dollars("Mean life reserves on business outside the office.")
    pension_reserves: float | None = _dollars("Mean pension plan reserves.")
    other_reserve_increase: float | None = _dollars(
        "The year's growth in other and pension reserves.", least=-MOST_DOLLARS
    )
    policyholder_dividends: float | None = _dollars("Dividends to policyholders.")
    nonparticipating_premiums: float | None = _dollars("Premiums on nonparticipating contracts.")
    group_premiums: float | None = _dollars("Group life and accident and health premiums.")
    phase_3: float | None = _dollars("The amount taken from the policyholders' surplus account.")
