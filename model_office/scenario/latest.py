"""The mix that sells again what an extract's last year of issue sold."""

import numpy as np

from model_office.errors import InputError
from model_office.inputs.in_force.file import InForceFile
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.notices import Notice, assumed
from model_office.wording import dollars

_SUMS = ("amount", "policies", "gross_premium")


def latest_mix(file: InForceFile) -> tuple[ModelPoints, Notice]:
    """Its modeled rows that still pay premiums, with their sizes and any premiums."""
    parts, last, left_out = list[ModelPoints](), 0, dict[int, float]()
    annuities = dict[int, float]()
    for batch in file.batches():
        rows = batch[(batch.policy_year >= 1) & (batch.issue_year > 0)]
        if not len(rows):
            continue
        rows = rows[rows.issue_year == (year := int(rows.issue_year.max()))]
        is_sold = ~rows.is_reported & (rows.paid_up == 0) & (rows.amount > 0) & (rows.policies > 0)
        left_out[year] = left_out.get(year, 0) + rows.policies[rows.is_reported].sum()
        is_annuity = ~rows.is_reported & (rows.account_value + rows.annual_income > 0)
        annuities[year] = annuities.get(year, 0) + rows.policies[is_annuity].sum()
        last, sold = max(last, year), rows[is_sold]
        figures = {"policies": sold.policies, "gross_premium": np.nan_to_num(sold.gross_premium)}
        sold = sold.only(["plan", "issue_age", "issue_year", *ATTRIBUTES, "amount"])
        parts.append(sold.assign(**figures, is_priced=figures["gross_premium"] > 0))
    if not (parts := [part for part in parts if (part.issue_year == last).any()]):
        raise InputError(
            f"{file.table.name}: its last year of issue has no life insurance on a modeled plan, "
            "so there is nothing to sell again. Map that year's plan codes to plans, or give a mix."
        )
    mix = ModelPoints.joined(parts).summed(_SUMS)
    premiums = np.where(mix.column("is_priced"), mix.gross_premium, np.nan)
    mix = mix.only(["plan", "issue_age", *ATTRIBUTES, "amount"]).assign(
        average_size=mix.amount / mix.policies,
        gross_premium=None if np.isnan(premiums).all() else premiums,
    )
    fact = (
        f"Each year sells again the {dollars(mix.amount.sum())} issued on modeled plans in {last} "
        "and still in force."
    )
    if left_out[last]:
        fact += f" The {left_out[last]:,.0f} policies that are not modeled are not sold again."
    if annuities[last]:
        fact += f" Its {annuities[last]:,.0f} annuities are not sold again: only a mix sells those."
    return mix, assumed("latest_mix", fact, dollars=float(mix.amount.sum()))
