"""The charts of `value`."""

import numpy as np
import pandas as pd

from model_office.analysis.value.by_basis import REPORTED
from model_office.reporting.chart_kinds import Axis, Bars, Series
from model_office.reporting.figures import heading_of
from model_office.reporting.reports import leads
from model_office.reporting.reports.plans import largest_plans
from model_office.reporting.reports.value.findings import HALF_A_DOLLAR
from model_office.tax.tax_reserve import LIMBS
from model_office.wording import dollars, label, percent, sentence

_DOLLARS = Axis("Dollars", "dollars")
_SET_BY = (
    "92.81% of the NAIC's reserve",
    "The cash value",
    "The statutory reserve, as a cap",
    "The reserve, in full",
)


def _largest(rows: pd.DataFrame) -> pd.DataFrame:
    figures = rows.select_dtypes("number")
    names, shown = largest_plans(
        list(map(label, rows["plan"])), figures.to_numpy(), rows["statement"].to_numpy()
    )
    return pd.DataFrame(shown, columns=figures.columns).assign(plan=names)


def additions(rows: pd.DataFrame) -> Bars:
    lead = (rows["approximate"] - rows["exact"]).to_numpy()
    widest = int(np.abs(lead).argmax())
    plan, ahead = label(rows["plan"].iloc[widest]), "approximate" if lead[widest] > 0 else "exact"
    title = f"{plan} has the widest gap: {ahead} adds {dollars(abs(lead[widest]))} more"
    if abs(lead[widest]) < HALF_A_DOLLAR:
        title = "Both methods add the same on every plan"
    shown = _largest(rows)
    return Bars(
        name="additions",
        title=title,
        subtitle="Addition to the statutory reserve, by plan",
        axis=_DOLLARS,
        categories=shown["plan"].tolist(),
        series=leads.additions(shown),
    )


def gap_to_ledger(by_plan: pd.DataFrame) -> list[Bars]:
    """In the statutory reserve; or, where that is the company's own, in the tax reserve."""
    for what, ours, theirs in (
        ("statutory", "compared_statement", "reported_reserve"),
        ("tax", "compared_tax_reserve", "reported_tax_reserve"),
    ):
        gaps = (by_plan[ours] - by_plan[theirs]).fillna(0).to_numpy()
        if (differs := np.abs(gaps) >= HALF_A_DOLLAR).any():
            plans = list(map(label, by_plan["plan"][differs]))
            names, shown = largest_plans(plans, gaps[differs, None], np.abs(gaps[differs]))
            side = f"{dollars(abs(gaps.sum()))} {'above' if gaps.sum() > 0 else 'below'}"
            chart = Bars(
                name="gap-to-ledger",
                title=f"Our {what} reserve is {side} the company's own",
                subtitle="Ours less the reserve reported, by plan, before reinsurance",
                axis=_DOLLARS,
                categories=names,
                series=[Series("Ours less reported", shown[:, 0])],
            )
            return [chart]
    return []


def tax_reserves(by_plan: pd.DataFrame) -> Bars:
    shown, is_net = _largest(by_plan), by_plan["statement_ceded"].any()
    names = ("statement_net", "tax_reserve_net") if is_net else ("statement", "tax_reserve")
    statement, tax = (by_plan[name].sum() for name in names)
    share = f", {percent(tax / statement)} of the statutory reserve" if statement > 0 else ""
    return Bars(
        name="reserves",
        title=f"The tax reserve is {dollars(tax)}{share}",
        subtitle="Reserves by plan" + (", net of reinsurance" if is_net else ""),
        axis=_DOLLARS,
        categories=shown["plan"].tolist(),
        series=[Series(heading_of(name), shown[name].to_numpy(float)) for name in names],
    )


def limbs(by_plan: pd.DataFrame) -> Bars:
    amounts = np.array([by_plan[limb.name].sum() for limb in LIMBS])
    amounts = amounts if amounts[-1] else amounts[:-1]
    title = "There is no tax reserve"
    if amounts.sum() > 0:
        share = percent(amounts.max() / amounts.sum())
        title = f"{_SET_BY[amounts.argmax()].partition(',')[0]} sets {share} of the tax reserve"
    return Bars(
        name="limbs",
        title=title,
        subtitle="The tax reserve before reinsurance, by what sets it on each contract",
        axis=_DOLLARS,
        categories=_SET_BY[: len(amounts)],
        series=[Series(heading_of("tax_reserve"), amounts)],
    )


def by_table(tables: pd.DataFrame) -> Bars:
    largest = tables.sort_values("statement").iloc[-1]
    where = "taken" if largest["family"] == REPORTED else "on"
    return Bars(
        name="tables",
        title=f"The largest part of the reserve, {dollars(largest['statement'])}, is {where} "
        f"{largest['family']}",
        subtitle="Statutory reserve by mortality table, in order of issue",
        axis=_DOLLARS,
        categories=[sentence(name) for name in tables["family"]],
        series=[Series(heading_of("statement"), tables["statement"].to_numpy())],
    )
