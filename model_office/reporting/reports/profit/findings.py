"""Profit, in sentences."""

from collections.abc import Iterator

from model_office.analysis.profit import Profit
from model_office.reporting.reports.profit.words import returns
from model_office.reporting.reports.strategies.words import SITUATIONS, earns, in_words, named
from model_office.scenario.settings import TOTAL
from model_office.tax.regime import BASELINE
from model_office.wording import dollars, label, listed, percent, sentence

MOST_PLANS_NAMED = 4


def headline(result: Profit) -> str:
    office = result.summary.xs(TOTAL, level="plan").T.to_dict()["office"]
    gain, tax = office["gain"], office["tax"]
    net = ", net of reinsurance" if result.scenario.settings.treaties else ""
    return (
        f"The company {earns(office['profit'])} after tax{net}, at present value with run-off: it "
        f"{earns(gain)} before tax, and {'pays' if tax > -0.5 else 'saves'} {dollars(abs(tax))} "
        "in tax."
    )


def finding(result: Profit) -> str:
    said, block = headline(result), result.summary.xs(TOTAL, level="plan").T.to_dict()["block"]
    if not block["premiums"]:
        return said
    measures = returns(block["margin"], block["rate_of_return"], block["payback_year"])
    return (
        f"{said} Business issued in {result.regime.first_year} {earns(block['profit'])} at "
        f"present value. {measures}"
    )


def details(result: Profit) -> list[str]:
    regime = result.regime
    return [
        *_losing_plans(result),
        *_strain_of_annuities(result),
        *_tax_by_cause(result),
        *_strategy(result),
        f"Assets earn {percent(regime.company.earnings_rate or 0)}. Present values are at "
        f"{percent(regime.discount_rate)}, at the start of {regime.decision_year}."
        + (f" Issues stop after {regime.last_year}." if result.scenario.mix is not None else ""),
    ]


def _losing_plans(result: Profit) -> Iterator[str]:
    plans = result.summary.loc["office"].drop(TOTAL)
    line, when = ("gain", "before") if result.regime.stands_alone else ("profit", "after")
    losses = plans[line][plans[line] <= -0.5].sort_values()
    if len(plans) > 1 and len(losses):
        each = (f"{label(str(plan))} {earns(loss)}" for plan, loss in losses.items())
        yield f"At present value {when} tax, {listed(each, MOST_PLANS_NAMED)}."


def _strain_of_annuities(result: Profit) -> Iterator[str]:
    """Much premium for a thin margin makes it the first thing that is asked about them."""
    first, plans = result.to_end.sel(view="block", year=1), result.scenario.settings.plans
    sold = [name for name in first["plan"].values if name in plans and plans[name].is_annuity]
    own = first.sel(plan=sold).sum("plan")
    if (premiums := own["premiums"].item()) and (strain := -own["profit"].item()) >= 0.5:
        yield (
            f"The annuities issued in {result.regime.first_year} take {dollars(strain)} from "
            f"surplus in that year, or {percent(strain / premiums)} of their premiums. That is "
            "their loss after tax, with no credit for deferred tax."
        )


def _tax_by_cause(result: Profit) -> Iterator[str]:
    regime, office = result.regime, result.to_end.sel(view="office", plan=TOTAL)
    weight = office["tax_rate"].values * regime.discount(office.sizes["year"])

    def tax_on(*lines: str) -> float:
        return float(sum(office[line].values @ weight for line in lines if line in office))

    on_reserves = tax_on("not_deducted")
    held = "holding reserves that are not" if on_reserves > 0 else "releasing reserves never"
    causes = {
        f"{held} deducted": on_reserves,
        "DAC (section 848)": tax_on("capitalised", "amortised"),
        "exempt interest": tax_on("exempt_interest"),
        "the change of basis": tax_on("change_of_basis"),
        "the wait to use losses": office["tax"].values @ regime.discount(len(weight))
        - tax_on("taxable_income"),
    }
    effects = [
        f"{cause} {'adds' if tax > 0 else 'saves'} {dollars(abs(tax))}"
        for cause, tax in sorted(causes.items(), key=lambda one: -abs(one[1]))
        if abs(tax) >= 0.5
    ]
    if situation := regime.has_election and regime.company.situation:
        yield f"This business is taxed as an addition to a company that is {SITUATIONS[situation]}."
    elif effects:
        yield f"In the tax at present value, {listed(effects)}."


def _strategy(result: Profit) -> Iterator[str]:
    among, name = result.strategies, result.strategy
    if name == BASELINE and result.regime.has_yardstick:
        yield "This full deduction of the statutory reserve is for comparison only."
        return
    if name != result.regime.today:
        yield f"The strategy is to {in_words(among.strategies[name], among)}."
    worth = result.by_strategy[TOTAL]
    if (more := worth.iloc[0] - worth[name]) >= 0.5:
        best = str(worth.index[0])
        action = in_words(among.strategies[best], among)
        yield (
            f'The strategy "{sentence(named(best))}" would earn {dollars(more)} more at present '
            f"value, before any limit or charge on surplus: {action}."
        )
