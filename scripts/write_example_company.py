"""Writes the premium rates and the extracts of the invented company of `company-2026`.

Run it from the project's root: python -m scripts.write_example_company
"""

from pathlib import Path

import numpy as np
import pandas as pd

import model_office as mo
from model_office.inputs.families import table_for

FOLDER = Path(__file__).resolve().parent.parent / "scenarios" / "company-2026"
AGES, EXPIRY_AGE, FEE, POLICIES = range(25, 56), 80, 60, 400
LIVES = [(sex, smoker) for sex in ("male", "female") for smoker in ("nonsmoker", "smoker")]
KEYS = ["sex", "smoker", "issue_age"]


def mortality(family: str, sex: str, smoker: str, age: int) -> np.ndarray:
    life = {"sex": sex, "smoker": smoker, "risk_class": "standard"}
    return table_for(family, life, age, "nearest", select=True, preferred=False).by_policy_year[
        :, age
    ]


def level_premium(rates: np.ndarray) -> float:
    """Net, per 1,000, at 4%."""
    reaching = np.cumprod(np.append(1, (1 - rates[:-1]) / 1.04))
    return 1000 * float(reaching @ rates / 1.04 / reaching.sum())


def term_rates(level_years: int) -> pd.DataFrame:
    """Level at first, and then twice the valuation table's rates, year by year."""
    rows = {}
    for life in LIVES:
        for age in AGES:
            level = 1.55 * level_premium(mortality("2015-vbt", *life, age)[:level_years]) + 0.55
            renewal = 2000 * mortality("2017-cso", *life, age)[level_years : EXPIRY_AGE - age]
            rising = np.maximum.accumulate(np.maximum(renewal, 1.5 * level))
            rows[*life, age] = dict(enumerate([*[level] * level_years, *rising], 1))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(KEYS).round(2)


def whole_life_rates() -> pd.DataFrame:
    rows = {
        (*life, age): 1.3 * level_premium(mortality("2017-cso", *life, age)) + 1.5
        for life in LIVES
        for age in AGES
    }
    return pd.Series(rows, name="rate").rename_axis(KEYS).round(2).to_frame()


def policies(random: np.random.Generator) -> pd.DataFrame:
    def draw(choices: dict[object, float]) -> np.ndarray:
        return random.choice(list(choices), POLICIES, p=list(choices.values()))

    plan = draw({"WL": 0.4, "T10": 0.15, "T20": 0.37, "UL": 0.08})
    days_sold = 365 * pd.Series(plan).map({"WL": 40, "T10": 11, "T20": 21, "UL": 25})
    days_ago = (days_sold * random.random(POLICIES) ** 1.3).round()
    is_term = np.char.startswith(plan, "T")
    book = pd.DataFrame(
        {
            "plan": plan,
            "issue_date": pd.Timestamp("2025-12-31") - pd.to_timedelta(days_ago, "D"),
            "issue_age": random.integers(AGES.start, AGES.stop, POLICIES),
            "sex": draw({"male": 0.55, "female": 0.45}),
            "smoker": draw({"nonsmoker": 0.88, "smoker": 0.12}),
            "amount": np.where(is_term, 50_000, 10_000) * random.integers(3, 21, POLICIES),
            "premium_mode": draw({"annual": 0.4, "quarterly": 0.1, "monthly": 0.5}),
            "status": np.where(
                (plan == "WL") & (days_ago > 4000),
                draw({"active": 0.93, "reduced paid-up": 0.07}),
                "active",
            ),
        }
    ).sort_values("issue_date", ignore_index=True)
    book.insert(0, "policy_id", [f"P{100_001 + number}" for number in book.index])
    return book


def extract(book: pd.DataFrame, rates: dict[str, pd.DataFrame], year: int) -> pd.DataFrame:
    """Older issues pay more. Its reported reserves are the model's own, a little disturbed."""
    rows = book[book["issue_date"].dt.year <= year].reset_index(drop=True)
    elapsed, is_modeled = year - rows["issue_date"].dt.year, rows["plan"] != "UL"
    per_thousand = [
        np.nan if plan == "UL" else rates[plan].loc[sex, smoker, age].iloc[years * (plan != "WL")]
        for plan, sex, smoker, age, years in rows[["plan", *KEYS]].assign(years=elapsed).to_numpy()
    ]
    fund = (rows["amount"] * 0.012 * (elapsed + 0.5)).where(~is_modeled).round(2)
    issued = rows["issue_date"].dt.year
    is_level = elapsed < rows["plan"].map({"T10": 10, "T20": 20, "WL": 100})
    dearer = 1 + is_level * np.select([issued < 2009, issued < 2020], [0.35, 0.2])
    rows = rows.assign(
        gross_premium=(rows["amount"] / 1000 * per_thousand * dearer + FEE).round(2),
        cash_value=(fund * np.minimum(0.7 + 0.03 * elapsed, 1)).round(2),
        reported_reserve=fund,
    )
    listings: list[pd.DataFrame] = []
    mo.value(rows, f"{year}-12-31", "company-2026", audit=listings.append)
    ours = pd.concat(listings, ignore_index=True)["statement"]
    noise = np.random.default_rng(year).normal(1, 0.004, len(rows))
    return rows.assign(reported_reserve=(ours * np.where(is_modeled, noise, 1)).round(2))


def with_riders(book: pd.DataFrame) -> pd.DataFrame:
    """Whole life of the last 19 years takes a term rider or a waiver of premium, by turns."""
    base = book[
        (book["plan"] == "WL") & (book["status"] == "active") & (book["issue_date"] > "2007")
    ]
    term = base[::2].assign(plan="TR", amount=100_000, gross_premium=900, reported_reserve=np.nan)
    waiver = base[1::2].assign(plan="WP", amount=0, gross_premium=np.nan, reported_reserve=150)
    rows = pd.concat([book, term, waiver]).sort_values("policy_id", kind="stable")
    return rows.assign(cash_value=rows["cash_value"].mask(rows["plan"] == "WP", 0))


def main() -> None:
    rates = {"T10": term_rates(10), "T20": term_rates(20), "WL": whole_life_rates()}
    for code, scale in rates.items():
        scale.to_csv(FOLDER / f"rates-{code.lower()}.csv")
    random = np.random.default_rng(2026)
    book = policies(random)
    fate = random.choice(
        ["stays", "ends", "dies", "halved"], POLICIES, p=[0.925, 0.055, 0.01, 0.01]
    )
    ending = np.where(book["plan"].isin(["WL", "UL"]), "surrendered", "lapsed")
    later = book.assign(
        status=np.select([fate == "ends", fate == "dies"], [ending, "death"], book["status"]),
        amount=book["amount"] // np.where(fate == "halved", 2, 1),
    )
    for year, rows in ((2024, book), (2025, later)):
        extract(rows, rates, year).to_csv(FOLDER / f"policies-{year}.csv", index=False)
    riders = with_riders(pd.read_csv(FOLDER / "policies-2025.csv"))
    riders.to_csv(FOLDER / "policies-2025-with-riders.csv", index=False)


if __name__ == "__main__":
    main()
