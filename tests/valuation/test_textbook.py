"""Values from outside the papers, on tables built from their own formulas."""

import numpy as np
import pandas as pd
import pytest

import model_office as mo
from tests.helpers import cell, scenario

A, B, C = 0.00022, 2.7e-6, 1.124
AGES = np.arange(20, 131)


def makeham_rate(age, years_since_selection=2):
    """Integrates the force of mortality over a year; in the select period it is times 0.9^(2-s)."""
    points, weights = np.polynomial.legendre.leggauss(20)
    within = (points + 1) / 2
    selection = 0.9 ** np.maximum(2 - years_since_selection - within, 0)
    force = selection * (A + B * C ** (age[:, None] + within))
    return 1 - np.exp(-force @ weights / 2)


def test_the_standard_ultimate_life_table(tmp_path):
    """The Society of Actuaries' table at 5%: an annuity-due at age 20 is 19.966."""
    pd.DataFrame({"age": AGES, "rate": makeham_rate(AGES)}).to_csv(tmp_path / "t.csv", index=False)
    basis = {"mortality": str(tmp_path / "t.csv"), "interest": 0.05, "method": "net_level"}
    result = mo.reserves(scenario(valuation=basis), "whole_life", 20)
    annuity = result.summary["single_premium"].item() / result.to_frame()["net_premium"][0]
    assert annuity == pytest.approx(19.966, abs=0.0005)


def test_full_preliminary_term_on_the_standard_select_model(tmp_path):
    """Dickson, Hardy and Waters: whole life of 100,000 at select age 50, at 4%, after 10 years."""
    rates = {
        "1": makeham_rate(AGES, 0),
        "2": makeham_rate(AGES + 1, 1),
        "ultimate": makeham_rate(AGES + 2),
    }
    table = pd.DataFrame({"issue_age": AGES, **rates, "attained_age": AGES + 2})
    table[:-2].to_csv(tmp_path / "t.csv", index=False)
    figures = cell(
        {"kind": "life"}, 50, mortality=str(tmp_path / "t.csv"), interest=0.04, method="fpt"
    )
    assert 100 * figures.loc[10, "terminal_reserve"] == pytest.approx(13_313.34, abs=0.005)
