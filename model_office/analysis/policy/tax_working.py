"""One row's tax reserve under section 807(d), step by step."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import numpy as np

from model_office.analysis.policy.working import RowWorking, WorkingStep, cents, share_of
from model_office.arrays import Floats
from model_office.tax import tax_reserve as tax
from model_office.tax.net import cap_net, deferred_tax_asset_net, tax_reserve_net
from model_office.valuation import quantities as of
from model_office.valuation.reinsurance import coinsured, yrt_credit

if TYPE_CHECKING:
    from model_office.valuation.valuation import Valuation

_IN_FULL = {
    "certain": "Section 807(c)(3): the greater of the reserve and the cash value.",
    "deposit": "Section 807(c)(4): the reserve in full.",
}


def tax_steps(own: RowWorking) -> Iterator[WorkingStep]:
    valuation, place = cast("Valuation", own.valuation), own.place
    held, short, deferred = (
        cents(own[q]) for q in (of.statement, of.deficiency, of.deferred_premium)
    )
    words = "The statutory and deficiency reserves less the deferred premium, at least 0"
    cap = own.step(tax.cap, f"{words}: {held} + {short} - {deferred}")
    in_full = [words for name, words in _IN_FULL.items() if tax.of_class(valuation, name)[place]]
    yield from [cap, own.step(tax.tax_reserve, in_full[0])] if in_full else _compared(own, cap)
    reserve, rate = own[tax.tax_reserve], share_of(tax.tax_rate(own.rate_book.scenario))
    if own.is_ceded:
        kept = f"× (1 - {share_of(own[coinsured])})"
        on_cap = on_reserve = f"Less the share coinsured: {{}} {kept}"
        if credit := own[yrt_credit]:
            share = share_of(float(tax.deductible_share(valuation)))
            on_cap = f"Less the credit, at least 0: {{}} - {cents(credit)}"
            on_reserve = f"Less {share} of the credit, from 0 up to the net cap: {{}} - "
            on_reserve += f"{share} × {cents(credit)}"
        yield own.step(cap_net, on_cap.format(cents(own[tax.cap])))
        yield own.step(tax_reserve_net, on_reserve.format(cents(reserve)))
    numbers = f"{rate} × ({cents(own[cap_net])} - {cents(own[tax_reserve_net])})"
    working = f"The tax rate times the cap less the tax reserve: {numbers}"
    yield own.step(deferred_tax_asset_net, working, "Deferred tax asset on reserves")


def _compared(own: RowWorking, cap: WorkingStep) -> Iterator[WorkingStep]:
    """The three amounts. Those of a policy and its riders are added up before they are compared."""
    valuation, place, row = cast("Valuation", own.valuation), own.place, own.row
    total, share = tax.on_contract(valuation), share_of(float(tax.deductible_share(valuation)))
    is_joined = total(np.eye(1, len(valuation.cells), place)[0]) > 0

    def summed(figures: Floats) -> str:
        terms = " + ".join(map(cents, figures[is_joined]))
        return f"({terms})" if is_joined.sum() > 1 else terms

    method = "The reported reserve"
    if not own.is_reported:
        basis = own.rate_book.bases[row.basis[0]]
        method = f"The reserve by the NAIC's method ({(basis.for_tax or basis).traits.name})"
    deferred = own[of.commissioners_premium] * own.deferred_share
    numbers = f"{cents(own[of.commissioners])} - {cents(deferred)}"
    working = f"{method}, less its deferred premium, at least 0 on the contract: {numbers}"
    yield own.step(tax.by_tax_method, working, "Reserve by the tax method")
    yield cap
    amounts = tax.compared(valuation, total)
    most, least, by_method = (float(each[place]) for each in amounts)
    whose = " of the policy and its riders" if is_joined.sum() > 1 else ""
    reserve, cash = summed(tax.by_tax_method(valuation)), summed(of.cash_value(valuation))
    on_least = f"The cash value{whose}: {cash}"
    on_share = f"{share} of the reserve by the tax method{whose}: {share} × {reserve}"
    if tax.of_class(valuation, "variable")[place]:
        account = summed(valuation.cells.separate_account)
        on_least = f"The greater of the cash value and the separate account{whose}: "
        on_least += f"max({cash}, {account})"
        on_share = (
            f"Amount 1, plus {share} of any reserve by the tax method above it: {cents(least)} + "
            f"{share} × max(0, {reserve} - {cents(least)})"
        )
    yield WorkingStep("compared_cash_value", "1. Net surrender value", least, on_least)
    yield WorkingStep("compared_share", f"2. The {share} amount", by_method, on_share)
    on_cap = f"The statutory cap{whose}: {summed(tax.cap(valuation))}"
    yield WorkingStep("compared_cap", "3. The cap", most, on_cap)
    numbers = f"min({cents(most)}, max({cents(least)}, {cents(by_method)}))"
    working = f"The greater of amounts 1 and 2, up to amount 3: {numbers}"
    if whose:
        whole, alone = float(amounts.tax_reserve[place]), tax.compared(valuation).tax_reserve
        yield WorkingStep("contract_tax_reserve", "Tax reserve of the contract", whole, working)
        weight = alone if alone[is_joined].sum() > 0 else tax.compared(valuation).cap
        numbers = f"{cents(whole)} × {cents(weight[place])} / {summed(weight)}"
        working = f"This row's part, in proportion to what each would have alone: {numbers}"
    yield own.step(tax.tax_reserve, working)
