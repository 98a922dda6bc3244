"""A quantity is one function, and it is right at a date as it is in a projection."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.analysis.quantities import all_quantities
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.office.at_date import SeriatimValuation
from model_office.office.holding import with_bases
from model_office.valuation.quantities import Quantity, in_force, statement
from model_office.valuation.valuation import Valuation

TERMS = {"plans.whole_life.gross_premiums": 9, "treaties.y": {"kind": "yrt", "share": 0.5}}


def declared(formula):
    return Quantity("mine", "Mine", formula, "balance", "dollars", per_policy=False)


def at_a_date(**columns):
    rate_book = RateBook(mo.load_scenario("us-minimum", TERMS))
    usual = {"issue_age": 45, "issue_year": 2012, "policy_year": 14, "amount": 100_000.0}
    rows = ModelPoints(plan=np.zeros(3, int)).assign(**usual | columns)
    return SeriatimValuation(rate_book, with_bases(rate_book, rows), ())


def test_the_amount_at_risk_takes_a_policys_own_cash_value_and_a_reported_reserve():
    at_risk = declared(lambda valuation: in_force(valuation) - statement(valuation))
    own = {"cash_value": np.array([60e3, 0, 0]), "held": np.array([0, 2, 2])}
    found = at_a_date(**own, reported_reserve=np.array([1, 25e3, 0]))[at_risk]
    assert found.tolist() == [40_000, 75_000, 100_000]


def test_one_that_cannot_be_right_at_a_date_is_refused():
    with pytest.raises(TypeError, match="mixes a cell's arrays"):
        at_a_date()[statement.times_interest()]
    with pytest.raises(mo.InputError, match="held as reported"):
        at_a_date(held=2, reported_reserve=1.0)[declared(lambda v: v.contract.death_benefit)]


@pytest.mark.parametrize(
    "name", [n for n, one in all_quantities().items() if one.when == "balance"]
)
def test_every_balance_is_the_same_by_row_as_for_each_policy_alone(name):
    quantity, valuation = all_quantities()[name], at_a_date(gross_premium=np.array([5e2, 7e2, 3e3]))
    per_unit = quantity(Valuation(valuation.rate_book, valuation.cells))[13]
    size = 1 if quantity.unit == "rate" or quantity.per_policy else 100_000
    assert_allclose(valuation[quantity], size * per_unit, atol=1e-7)


def test_the_order_of_imports_decides_no_quantity():
    code = (
        "import pkgutil, importlib, model_office as mo;"
        "from model_office.analysis.quantities import all_quantities as known;"
        "first = set(known());"
        "names = [m.name for m in pkgutil.walk_packages(mo.__path__, 'model_office.')];"
        "[importlib.import_module(n) for n in names"
        " if n.split('.')[1] not in ('app', 'cli', 'reporting', '__main__')];"
        "assert first == set(known())"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
