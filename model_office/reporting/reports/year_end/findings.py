"""What `year-end` says, in words and in the charts that they head."""

from collections.abc import Iterator, Mapping

from model_office.analysis.year_end import YearEnd
from model_office.reporting.chart_kinds import Axis, Bars, Chart, Series, Step, Waterfall
from model_office.reporting.reports.movement import by_cause
from model_office.reporting.reports.value.findings import HALF_A_DOLLAR
from model_office.wording import dollars, listed

_DOLLARS = Axis("Dollars", "dollars")


def _at(result: YearEnd, sheet: str, line: str, column: str = "amount") -> float:
    return result.sheets[sheet].at(line, column).value


def deduction(result: YearEnd) -> str:
    if (increase := _at(result, "F", "12")) <= -HALF_A_DOLLAR:
        return f"The fall in reserves adds {dollars(-increase)} to income for {result.year}."
    return f"The deduction for the increase in reserves is {dollars(increase)} for {result.year}."


def deferred_tax(result: YearEnd) -> str:
    closing, change = (_at(result, "provision", "gross", each) for each in ("closing", "change"))
    subject = "The gross deferred tax asset"
    if "G" not in result.sheets:
        has_losses = any(_at(result, "provision", "losses", end) for end in ("opening", "closing"))
        subject = f"The deferred tax asset on reserves{' and losses' if has_losses else ''}"
    if abs(change) < HALF_A_DOLLAR:
        return f"{subject} stayed at {dollars(closing)}."
    way = "rose" if change > 0 else "fell"
    return f"{subject} {way} by {dollars(abs(change))}, to {dollars(closing)}."


def in_surplus(result: YearEnd) -> str:
    if "admission" not in result.sheets:
        return ""
    net, owed = (_at(result, "admission", line) for line in ("net_admitted", "liabilities"))
    if net <= -HALF_A_DOLLAR:
        return f"Deferred tax liabilities exceed it, and take {dollars(-net)} from surplus."
    after = f"After {dollars(owed)} of liabilities" if owed else "Of that"
    return f"{after}, {dollars(net)} counts in surplus."


def left_out(result: YearEnd) -> str:
    parts = {"G": "DAC (section 848)", "admission": "the part that counts in surplus"}
    lacking = listed(words for name, words in parts.items() if name not in result.sheets)
    return f"For want of their inputs, the figures leave out {lacking}." if lacking else ""


def details(result: YearEnd) -> Iterator[str]:
    added, tax = (_at(result, "book_to_tax", "total", each) for each in ("amount", "tax"))
    yield (
        f"The book-to-tax adjustments {'raise' if added >= 0 else 'lower'} taxable income by "
        f"{dollars(abs(added))}, and this year's tax by {dollars(abs(tax))}."
    )
    if "G" in result.sheets:
        yield (
            f"Schedule G capitalizes {dollars(_at(result, 'G', '10'))} of DAC (section 848), and "
            f"deducts {dollars(_at(result, 'G', '20'))} of amortization."
        )
    if (rise := _at(result, "page_1", "11a")) >= HALF_A_DOLLAR:
        yield f"This year's change of basis gives a further deduction of {dollars(rise)}."
    if (income := _at(result, "page_1", "3a")) >= HALF_A_DOLLAR:
        yield f"Changes of basis that lowered reserves add {dollars(income)} to this year's income."


def charts(result: YearEnd) -> Iterator[Chart]:
    lines = result.sheets["F"].rows[:6]
    parts = {row.label: row.cells["closing"].value - row.cells["opening"].value for row in lines}
    parts["Policyholders' share of exempt income"] = -_at(result, "F", "11")
    about = "The year's change in each tax reserve on Schedule F"
    yield _adding_up("deduction", deduction(result), about, parts, "Net increase in reserves")

    *assets, _, _ = result.sheets["provision"].rows
    parts = {row.label: row.cells["change"].value for row in assets}
    if result.movement:
        steps = by_cause(result.movement)["deferred_tax_asset_net"][1:-1]
        del parts[assets[0].label]
        parts = {f"Reserves: {str(step).lower()}": each for step, each in steps.items()} | parts
    about = "What changed the asset in the year"
    yield _adding_up("deferred-tax", deferred_tax(result), about, parts, "Net change")

    if "admission" in result.sheets:
        gross = _at(result, "provision", "gross", "closing")
        admitted, owed = (_at(result, "admission", line) for line in ("admitted", "liabilities"))
        yield Waterfall(
            name="admitted",
            title=f"Of a gross asset of {dollars(gross)}, {dollars(admitted)} is admitted, and "
            f"the net effect on surplus is {dollars(admitted - owed)}",
            subtitle=f"Deferred tax at the end of {result.year}, under SSAP 101",
            axis=_DOLLARS,
            start=Step("Gross asset", gross),
            changes=[Step("Not admitted", admitted - gross), Step("Liabilities", -owed)],
            end=Step("Counts in surplus", admitted - owed),
        )


def _adding_up(name: str, title: str, about: str, parts: Mapping[str, float], total: str) -> Bars:
    shown = {words: each for words, each in parts.items() if abs(each) >= HALF_A_DOLLAR}
    return Bars(
        name=name,
        title=title.removesuffix("."),
        subtitle=about,
        axis=_DOLLARS,
        categories=[*shown, total],
        series=[Series("Change in the year", [*shown.values(), sum(parts.values())])],
    )
