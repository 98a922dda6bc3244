"""The report of `reserves`."""

from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from model_office.analysis.cell_reserves import CellReserves
from model_office.analysis.leads import HALF_A_CENT
from model_office.methods import METHODS
from model_office.model_points import life_in_words
from model_office.reporting.assumptions import cell_basis, method_name
from model_office.reporting.chart_kinds import Axis, Lines, Series
from model_office.reporting.description import Column, Report, Table
from model_office.reporting.figures import LIMB_WORDS, TAX_RULE, columns_of, heading_of
from model_office.reporting.reports.completing import BUT_THE_BASIS, completed
from model_office.reporting.reports.leads import additions
from model_office.reporting.units import Unit
from model_office.tax import election_caveat, regime_of
from model_office.wording import dollars, label, percent, ranges

HEADINGS = {
    "terminal_reserve": "Terminal reserve",
    "formula_mean_reserve": "Formula mean",
    "cost_of_insurance": "Year's cost",
    "paid_up": "Paid-up cover",
    **{name: heading_of(name) for name in ("statement", "deferred_tax_asset")},
    "mean_cash_value": "Mean cash value",
    "share_of_commissioners": heading_of("share_of_commissioners"),
}
LIMB_COLUMNS = ("share_of_commissioners", "mean_cash_value", "cap", "tax_reserve")
STATES = ("both_alive", "first_only", "second_only", "jump_first_left", "jump_second_left")
SECTIONS = {
    "Deficiency reserve": ("gross_premium", "net_premium", "terminal_deficiency", "deficiency",
                           "deficiency_ceded", "deficiency_net", "total"),
    "Additional reserve": ("terminal_reserve", "additional", "terminal_held"),
    "Terminal reserve by who is alive": tuple(f"reserve_{state}" for state in STATES),
    "Cash value by who is alive": tuple(f"cash_value_{state}" for state in STATES),
}  # fmt: skip
FACTS: dict[str, tuple[str, Unit]] = {
    "single_premium": ("Single premium", "per_thousand"),
    "allowance": ("First-year allowance", "per_thousand"),
    "modified_years": ("Years modified", "count"),
    "revaluation_rate": ("R", "number"),
    "uniform_ratio": ("Uniform ratio", "ratio"),
    "critical_size": ("Critical size, $", "dollars"),
    "adjusted_premium": ("Adjusted premium", "per_thousand"),
    "additional_at_issue": ("Additional at issue", "per_thousand"),
    "crossover_year": ("Crossover year", "year"),
}


def describe(result: CellReserves) -> Report:
    cell, table = result.cell, result.table
    several = table.sizes["method"] > 1
    one = table.isel(method=0)
    regime = regime_of(result.scenario)
    on_one = _which_is_ahead if regime.has_election else _which_limb
    finding = _widest_gap(table) if several else on_one(one)
    summary = result.summary.drop_vars(
        [] if regime.has_election else ["revaluation_rate"], errors="ignore"
    )
    who = "".join(f", {word}" for word in life_in_words(cell.life))
    plan = result.scenario.settings.plans[cell.plan]
    per = [f"Figures are per 1,000 of {plan.amount_is}."] if plan.is_annuity else []
    report = Report(
        command="reserves",
        title=f"{label(cell.plan)}, issued at age {cell.age} in {cell.issue_year}{who}",
        finding=finding,
        details=[cell_basis(result.scenario, result.basis), *_remarks(result.summary), *per],
        charts=[_chart(table, several, finding)],
        tables=[*(_side_by_side(table) if several else _workings(one)), _summary(summary)],
    )
    caveat = election_caveat(result.scenario, cell.issue_year) * regime.has_election
    return completed(report, result, [cell.plan], caveat=caveat, unused=BUT_THE_BASIS)


def _table(title: str, figures: xr.Dataset, names: Iterable[str], note: str = "") -> Table:
    year = Column("Year", "year", figures["policy_year"].values, key=True)
    headings = {name: _heading(name) for name in names if name in figures}
    columns = [year, *columns_of(figures, headings, "per_thousand")]
    return Table(f"{title}, per 1,000", columns, note, sheet=title)


def _heading(name: str) -> str:
    if name in METHODS:
        return method_name(name)
    return HEADINGS.get(name, label(name.removeprefix("reserve_").removeprefix("cash_value_")))


def _workings(figures: xr.Dataset) -> Iterator[Table]:
    benefit = ("death_benefit",) if (figures["death_benefit"] != 1000).any() else ()
    own = [name for name in ("annuity_income", "mean_fund") if name in figures]
    main = (
        *(own or ["cost_of_insurance"]),
        "net_premium",
        "terminal_reserve",
        "formula_mean_reserve",
    )
    note = "The statutory reserve is the formula mean after any floor."
    if "tax_reserve" in figures:
        yield _table("Reserves", figures, (*benefit, *main, "statement"), note)
        yield _table("Tax reserve", figures, (*LIMB_COLUMNS, "deferred_tax_asset"), TAX_RULE)
    else:
        held = ("statement", "exact", "approximate", "ratio")
        note += " Exact and approximate restate it."
        yield _table("Reserves", figures, (*benefit, *main, *held), note)
    for title, names in SECTIONS.items():
        if names[2] in figures:
            yield _table(title, figures, names)
    if "cash_value" in figures:
        note = "At the year's end, by formula. The value payable is at least 0."
        yield _table("Cash value", figures, ("cash_value", "paid_up"), note)


def _side_by_side(table: xr.Dataset) -> Iterator[Table]:
    shown = {"net_premium": "Net premium", "statement": "Statutory reserve"}
    if table["deficiency"].any():
        shown |= {"deficiency": "Deficiency reserve", "total": "Total reserve"}
    if "tax_reserve" in table:
        shown["tax_reserve"] = "Tax reserve"
    for name, title in shown.items():
        yield _table(title, table[name].to_dataset("method"), table["method"].values.tolist())


def _summary(summary: xr.Dataset) -> Table:
    columns = [Column("Method", "text", [*map(method_name, summary["method"].values)], key=True)]
    columns += [Column(*FACTS[str(name)], figure.values) for name, figure in summary.items()]
    return Table("At issue", columns)


def _remarks(summary: xr.Dataset) -> Iterator[str]:
    if summary.sizes["method"] > 1:
        return
    if "uniform_ratio" in summary:
        yield f"The gross premiums are worth {percent(summary['uniform_ratio'].item())} of the net."
    if "critical_size" in summary:
        size = summary["critical_size"].item()
        which = "Every policy" if size == 0 else "No policy"
        if size > 0:
            which = f"A policy above {dollars(size)}"
        yield f"{which} is deficient at this basic rate."


def _which_is_ahead(figures: xr.Dataset) -> str:
    lead, years = (figures["approximate"] - figures["exact"]).values, figures["policy_year"].values
    ahead, behind = years[lead > 1e-9], years[lead < -1e-9]
    if len(ahead) and len(behind):
        return (
            f"Approximate revaluation gives more in {ranges(ahead)}, and exact in {ranges(behind)}."
        )
    if len(ahead) or len(behind):
        which = "Approximate" if len(ahead) else "Exact"
        return f"{which} revaluation gives more in {ranges([*ahead, *behind])}, and never less."
    return "Exact and approximate revaluation give the same reserve in every year."


def _which_limb(figures: xr.Dataset) -> str:
    years = figures["policy_year"].values
    spells = {words: years[figures[limb].values > 0] for limb, words in LIMB_WORDS.items()}
    in_turn = sorted(
        (own[0], f"{words} in {ranges(own)}") for words, own in spells.items() if len(own)
    )
    return f"The tax reserve is {'; '.join(said for _, said in in_turn) or '0 in every year'}."


def _widest_gap(table: xr.Dataset) -> str:
    total = table["total"].values
    year = int(np.ptp(total, axis=0).argmax())
    if np.ptp(total[:, year]) < HALF_A_CENT:
        return "These methods give the same total reserve in every year."
    high, low = (
        f"{method_name(table['method'].values[place])} holds {total[place, year]:,.2f}"
        for place in (total[:, year].argmax(), total[:, year].argmin())
    )
    return f"The methods differ most in year {year + 1}: per 1,000, {high} and {low}."


def _chart(table: xr.Dataset, several: bool, finding: str) -> Lines:
    if several:
        subtitle = "Mean reserve held, with any deficiency reserve"
        by_method = table["total"].to_dataset("method")
        series = [Series(method_name(str(name)), held.values) for name, held in by_method.items()]
    elif "tax_reserve" in table:
        one = table.isel(method=0)
        subtitle = "The part of the statutory and deficiency reserves that cannot be deducted"
        series = [Series(heading_of("undeducted"), (one["cap"] - one["tax_reserve"]).values, True)]
    else:
        subtitle, series = "Addition to the statutory reserve", additions(table.isel(method=0))
    return Lines(
        name="by-year",
        title=finding.removesuffix("."),
        subtitle=subtitle,
        x_axis=Axis("Policy year", "year"),
        y_axis=Axis("Dollars per 1,000", "per_thousand"),
        x=table["policy_year"].values,
        series=series,
    )
