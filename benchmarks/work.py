"""The policies and assumptions that every contender is given."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

import model_office as mo
from model_office.arrays import Floats

YEARS = 25
INTEREST = 0.03
YOUNGEST, OLDEST = 20, 60
AGES = OLDEST - YOUNGEST + 1
PLANS = {
    "whole_life": {"kind": "life"},
    "20_pay_life": {"kind": "life", "premium_years": 20},
    "20_year_endowment": {"kind": "endowment", "cover_years": 20},
    "20_year_term": {"kind": "term", "cover_years": 20},
}
AS_OF = "1971-12-31"
_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Rates:
    valuation: Floats
    experience: Floats
    withdrawal: Floats


def scenario() -> mo.Scenario:
    return mo.load_scenario("rosser-1962", {"valuation.method": "fpt", "valuation.floor": "none"})


def rates() -> Rates:
    office = scenario()
    expected = office.settings.experience
    assert expected.mortality is not None and expected.withdrawal is not None
    return Rates(
        office.mortality(office.settings.valuation.mortality).ultimate,
        office.mortality(expected.mortality).ultimate,
        office.withdrawal(expected.withdrawal).over(YEARS),
    )


def policies(count: int, seed: int = 0) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "plan": pd.Categorical.from_codes(random.integers(0, len(PLANS), count), list(PLANS)),
            "issue_age": random.integers(YOUNGEST, OLDEST + 1, count),
            "amount": random.integers(1, 100, count) * 1000.0,
        }
    )


def different_cells(count: int) -> pd.DataFrame:
    """Every plan at every age, at as many interest rates as it takes."""
    interest = np.linspace(0.02, 0.06, -(-count // (len(PLANS) * AGES)))
    grid = [interest, pd.Categorical(list(PLANS), list(PLANS)), range(YOUNGEST, OLDEST + 1)]
    cells = pd.MultiIndex.from_product(grid, names=["interest", "plan", "issue_age"])
    return cells.to_frame(index=False)[:count].assign(amount=policies(count)["amount"])


def scenario_for(cells: pd.DataFrame) -> tuple[mo.Scenario, pd.DataFrame]:
    """A scenario in which each plan at each rate is a plan of its own, and its mix."""
    rate, interest = pd.factorize(cells["interest"])
    names = [[f"{plan}_{place}" for plan in PLANS] for place in range(len(interest))]
    plans = {
        name: terms for some in names for name, terms in zip(some, PLANS.values(), strict=True)
    }
    rules = [{"plans": some, "interest": i} for some, i in zip(names, interest, strict=True)]
    codes = rate * len(PLANS) + cells["plan"].cat.codes
    mix = cells[["issue_age", "amount"]].assign(plan=pd.Categorical.from_codes(codes, list(plans)))
    return scenario().with_changes({"plans": plans, "valuation.rules": rules}), mix


def write_in_force_file(path: Path, rows: int) -> None:
    """Ids, plans, ages, issue dates over twenty years, amounts and sexes."""
    with path.open("wb") as file:
        for start in range(0, rows, _ROWS_AT_ONCE):
            count = min(_ROWS_AT_ONCE, rows - start)
            some, random = policies(count, seed=start), np.random.default_rng(start + 1)
            pl.select(
                policy_id="P" + pl.int_range(start, start + count).cast(pl.String).str.zfill(9),
                plan=pl.Series(list(PLANS)).gather(some["plan"].cat.codes.to_numpy()),
                issue_age=some["issue_age"].to_numpy(),
                issue_date=np.datetime64(AS_OF) - random.integers(0, 20 * 365, count),
                amount=some["amount"].to_numpy().astype(np.int64),
                sex=pl.Series(["M", "F"]).gather(random.integers(0, 2, count)),
            ).write_csv(file, include_header=start == 0)
