"""Extracts like a real company's: decades of issues, and every policy with its own premium."""

from pathlib import Path

import numpy as np
import polars as pl

LEVEL, RENEWING = "us-minimum", "company-2026"
BOOKS = {
    # By plan: its share, the years for which it has been sold, and a usual premium per 1,000 at 35.
    LEVEL: {
        "whole_life": (0.35, 45, 13.0),
        "20_pay_life": (0.10, 45, 19.0),
        "10_year_term": (0.15, 9, 2.2),
        "20_year_term": (0.30, 19, 3.2),
        "30_year_term": (0.10, 29, 4.8),
    },
    RENEWING: {
        "whole_life": (0.45, 45, 13.0),
        "10_year_term": (0.20, 9, 2.2),
        "20_year_term": (0.35, 19, 3.2),
    },
}
AGES = {LEVEL: range(20, 61), RENEWING: range(25, 56)}


def book(scenario: str, rows: int) -> pl.DataFrame:
    """At the end of 2025."""
    random, plans = np.random.default_rng(0), BOOKS[scenario]
    share, years_sold, rate = np.array(list(plans.values())).T
    plan, age = random.choice(len(plans), rows, p=share), random.choice(AGES[scenario], rows)
    is_female, smokes = random.random(rows) < 0.45, random.random(rows) < 0.15
    amount = random.integers(10, 1000, rows) * 1000
    rate = rate[plan] * np.where(rate[plan] < 10, 1.08, 1.045) ** (age - 35)
    rate *= (1 - 0.15 * is_female) * (1 + 0.6 * smokes) * random.uniform(0.85, 1.25, rows)
    days_ago = (365 * years_sold[plan] * random.random(rows)).astype(np.int64)
    return pl.select(
        policy_id="P" + pl.int_range(rows).cast(pl.String).str.zfill(9),
        plan=pl.Series(list(plans)).gather(plan),
        issue_age=age,
        issue_date=np.datetime64("2025-12-31") - days_ago,
        amount=amount,
        sex=pl.Series(["M", "F"]).gather(is_female.astype(np.int64)),
        smoker=pl.Series(["N", "Y"]).gather(smokes.astype(np.int64)),
        gross_premium=np.round(amount / 1000 * rate + 60, 2),
    )


def write_books(scenario: str, rows: int, folder: Path) -> tuple[Path, Path]:
    """For the ends of 2024 and 2025. One policy in twenty leaves between them."""
    paths = folder / "2024.csv", folder / "2025.csv"
    policies = book(scenario, rows * 20 // 19)
    policies.filter(pl.col("issue_date").dt.year() < 2025).write_csv(paths[0])
    policies.sample(rows, seed=0, shuffle=True).write_csv(paths[1])
    return paths
