"""The workbooks of `strategies` and `profit`, worked out again by LibreOffice."""

from io import BytesIO

import openpyxl
import pytest

import model_office as mo
from model_office.reporting import workbook
from model_office.reporting.reports import profit, strategies
from tests.helpers import formula_cells, recalculated
from tests.priced import priced

AWKWARD = "=a'b{gain}"
OWN = {AWKWARD: {"election": "exact", "rules": [{"method": "net_level"}]}}
RESTATED = {"moved": {"restate_in": 2029, "rules": [{"interest": 0.04}]}}


def of_1959(name, rates, **changes):
    changes |= {
        "years": 4,
        "strategies": OWN,
        "company": rates,
        "issues.mix": {"10_year_term": {"60": 9e6}},
    }
    return mo.load_scenario(name, changes)


def today(rates, **company):
    mix = {"issues.mix": {"20_year_endowment": {"40": 5e6}, "20_year_term": {"45": 6e7}}}
    return priced(company=rates | company | {"decision_year": 2027}, strategies=RESTATED, **mix)


CASES = {
    "strategies": lambda rates: strategies.describe(mo.strategies(of_1959("rosser-1962", rates))),
    "choices": lambda rates: strategies.describe(mo.strategies(today(rates))),
    "profit": lambda rates: profit.describe(mo.profit(today(rates), "moved"), 2030),
    "alone": lambda rates: profit.describe(mo.profit(today(rates, stand_alone=True))),
    "of-1959": lambda rates: profit.describe(mo.profit(of_1959("rosser-profit", rates), AWKWARD)),
    "test": lambda rates: profit.describe(mo.profit(today(rates), plan="20_year_term", age=45)),
}
BEFORE = {"discount_rate": 0.05, "tax_rate": 0.21, "cost_of_capital": 0.002}
AFTER = {"discount_rate": 0.055, "tax_rate": 0.3, "cost_of_capital": 0.003}


def opened(report, **options):
    return openpyxl.load_workbook(BytesIO(workbook.render(report)), **options)


def test_with_other_rates_every_formula_gives_what_another_run_does(tmp_path):
    books = {name: opened(report(BEFORE)) for name, report in CASES.items()}
    for book in books.values():
        summary = book["Summary"]
        (top,) = (cell.row for cell in summary["A"] if cell.value == "Rates to change")
        for heading, rate in zip(*summary[top + 2 : top + 3], strict=True):
            if heading.value:
                rate.value = AFTER[heading.value.lower().replace(" ", "_")]
    for name, worked in recalculated(books, tmp_path).items():
        expected = opened(CASES[name](AFTER), data_only=True)
        live = formula_cells(books[name])
        assert len(live) > 40
        for sheet, cell in live:
            found, wanted = worked[sheet][cell].value, expected[sheet][cell].value
            close = wanted if isinstance(wanted, str) else pytest.approx(wanted, rel=1e-9, abs=1e-5)
            assert found == close, (name, sheet, cell)


def test_tax_from_accounts_is_plain_and_says_so():
    book = opened(
        strategies.describe(mo.strategies(mo.load_scenario("full-accounts", {"years": 4})))
    )
    assert "too involved for a formula" in book["Yearly lines"]["A2"].value
    assert book["Ranking"]["B4"].value.startswith("=SUMPRODUCT('Yearly lines'!")
