"""Jobs on extracts like a real company's: decades of issues, each with its own premium."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
from numpy.testing import assert_allclose

from benchmarks.timing import MEBIBYTE, PRODUCT, Process, Run, race, verdict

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
_GROUP = """
import sys, polars as pl
keys = ["plan", "issue_age", "sex", "smoker", pl.col("issue_date").str.slice(0, 4)]
sums = pl.scan_csv(sys.argv[1]).group_by(keys).agg(pl.col("amount").sum())
print(sums.collect(engine="streaming")["amount"].sum())
"""
_READ = """
import sys, polars as pl
rows = pl.read_csv(sys.argv[1], try_parse_dates=True)
print(rows["reported_reserve"].sum())
"""
_REWRITE = """
import sys, polars as pl
figures = {f"figure_{n}": pl.col("amount") / (n + 2.7183) for n in range(int(sys.argv[2]))}
pl.scan_csv(sys.argv[1]).with_columns(**figures).sink_csv("copy/rewritten.csv")
"""
_FIGURES_A_ROW = "9"
"""So many make polars' file about the size of ours."""
_OFFICE = """
extends = "{}"
years = 50
experience = {{ mortality = {{ family = "2015-vbt", select = true }}, withdrawal = 0.05 }}
expenses = {{ per_policy = [300, 40], commission = [0.8, 0.04] }}
company = {{ earnings_rate = 0.05, discount_rate = 0.06 }}
in_force = {{ file = "half.csv", as_of = 2025-12-31 }}
"""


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


def jobs(scenario: str, run: Run) -> None:
    rows, folder = run.size(2_000_000), run.folder
    old, new = map(str, write_books(scenario, rows, folder))
    pl.read_csv(new, n_rows=rows // 2).write_csv(folder / "half.csv")
    (folder / "office.toml").write_text(_OFFICE.format(scenario))

    def ours(name: str, *arguments: str, writes: str = "") -> Process:
        return Process(name, [*PRODUCT, *arguments, "--format", "csv"], folder, writes)

    dated = ("--as-of", "2025-12-31", "--scenario", scenario)
    between = ("--from", "2024-12-31", "--to", *dated[1:])
    by_policy, rewrite = ("--per-policy", "--out", "out"), ["-c", _REWRITE, new, _FIGURES_A_ROW]
    contenders = value, grouping, listing, rewriting, movement, half, profit = (
        ours("value", "value", new, *dated),
        Process("polars, streaming and grouping", ["-c", _GROUP, new], folder),
        ours("value --per-policy", "value", new, *dated, *by_policy, writes="out"),
        Process("polars, reading and writing", rewrite, folder, "copy"),
        ours("movement", "movement", old, new, *between),
        ours("value, on half", "value", "half.csv", *dated),
        ours("profit on that half, for 50 years", "profit", "office.toml"),
    )
    title = f"{rows:,} policies with their own premiums on {scenario}, whole process"
    race(title, contenders, run.rounds, warm_up=run.shrink == 1)

    valued, bridged = (pd.read_csv(io.StringIO(one.result)).iloc[-1] for one in (value, movement))
    listed, rewritten = folder / "out" / "value-policies.csv", folder / "copy" / "rewritten.csv"
    sums = pl.scan_csv(listed).select(pl.col("amount", "tax_reserve").sum()).collect().row(0)
    assert_allclose(sums, [float(grouping.result), valued["tax_reserve"]], rtol=1e-9)
    assert_allclose(bridged["tax_reserve"], valued["tax_reserve"], rtol=1e-9)
    most = 4.5 if scenario == LEVEL else 7
    verdict("value, times polars' time", value.seconds / grouping.seconds, at_most=most)
    verdict("GiB at its peak", value.peak / 1024 / MEBIBYTE, at_most=1)
    verdict("--per-policy, times polars' time", listing.seconds / rewriting.seconds, at_most=5)
    verdict("its file, times the size of polars'", listed.stat().st_size / rewritten.stat().st_size)
    verdict("movement, times value", movement.seconds / value.seconds, at_most=3)
    verdict("profit, times value", profit.seconds / half.seconds, at_most=3)


def reported(run: Run) -> None:
    """The last tenth of the rows are riders, on policies anywhere before them."""
    rows, random = run.size(2_000_000), np.random.default_rng(1)
    policies = book(LEVEL, rows - rows // 10).drop("gross_premium", "sex", "smoker")
    riders = policies.sample(rows // 10, seed=0, shuffle=True).with_columns(plan=pl.lit("rider"))
    reserve = (pl.col("amount") * random.uniform(0.01, 0.4, rows)).round(2)
    cash = (reserve * random.uniform(0.8, 1, rows) * (pl.col("plan") != "rider")).round(2)
    extract = pl.concat([policies, riders]).with_columns(reported_reserve=reserve, cash_value=cash)
    extract.write_csv(file := run.folder / "reported.csv")
    arguments = ["value", str(file), "--as-of", "2025-12-31", "--reserves", "reported"]
    value = Process("value", [*PRODUCT, *arguments, "--format", "csv"], run.folder)
    reading = Process("polars, reading", ["-c", _READ, str(file)], run.folder)
    race(f"{rows:,} reported rows, whole process", [value, reading], run.rounds)
    valued = pd.read_csv(io.StringIO(value.result)).iloc[-1]
    held, cash = (pl.col(name).sum() for name in ("reported_reserve", "cash_value"))
    by_rule = pl.min_horizontal(held, pl.max_horizontal(cash, 0.9281 * held))
    expected = extract.group_by("policy_id").agg(tax=by_rule)["tax"].sum()
    assert_allclose([valued["statement"], valued["tax_reserve"]], [float(reading.result), expected])
    verdict("times polars' time", value.seconds / reading.seconds, at_most=4)
    verdict("GiB at its peak", value.peak / 1024 / MEBIBYTE, at_most=1)
