"""What-ifs on a workbook as an administration system writes it: riders, codes and bad rows."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from io import StringIO
from pathlib import Path
from random import Random
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter
from numpy.testing import assert_allclose

from benchmarks.timing import PRODUCT, Process, Run, race, verdict


class Code(NamedTuple):
    plan: str
    """Blank where it is not modeled."""
    weight: int
    years: tuple[int, int]
    ages: tuple[int, int]
    rate: float
    """A usual premium per 1,000 at 35."""


_TERM = {f"T{n}": f"{n}_year_renewable_term" for n in (10, 15, 20, 30)}
CODES = {
    "WL58": Code("whole_life", 130, (1968, 1988), (0, 45), 14),
    "WL80": Code("whole_life", 310, (1989, 2008), (0, 60), 13),
    "WL01": Code("whole_life", 225, (2009, 2019), (0, 70), 12),
    "WL17": Code("whole_life", 190, (2020, 2025), (0, 70), 12),
    "FE01": Code("whole_life", 200, (2006, 2025), (50, 80), 13),
    "20PL": Code("20_pay_life", 175, (1985, 2025), (0, 55), 20),
    "10PL": Code("10_pay_life", 75, (2005, 2025), (20, 65), 34),
    "LP65": Code("life_paid_up_65", 130, (1980, 2025), (0, 50), 17),
    "SPWL": Code("single_premium_life", 35, (1995, 2025), (45, 75), 0),
    "E65": Code("endowment_65", 15, (1985, 2005), (0, 25), 24),
    "T10": Code(_TERM["T10"], 200, (2012, 2025), (25, 65), 1.0),
    "T15": Code(_TERM["T15"], 100, (2010, 2025), (25, 60), 1.2),
    "T20": Code(_TERM["T20"], 450, (2005, 2025), (25, 60), 1.5),
    "T30": Code(_TERM["T30"], 225, (2003, 2025), (25, 50), 2.3),
    "ART": Code("annual_renewable_term", 30, (2000, 2025), (25, 55), 1.8),
    "ROP20": Code("20_year_return_of_premium", 70, (2007, 2025), (25, 55), 5),
    "ROP30": Code("30_year_return_of_premium", 55, (2005, 2025), (25, 48), 5),
    "UL85": Code("universal_life", 155, (1985, 2008), (20, 55), 9),
    "GUL": Code("universal_life", 75, (2005, 2019), (40, 70), 7),
    "IUL1": Code("universal_life", 135, (2012, 2025), (20, 65), 11),
    "SPDA": Code("annuity", 110, (2005, 2025), (50, 80), 0),
    "FIA7": Code("annuity", 65, (2015, 2025), (50, 80), 0),
    "SPIA": Code("", 40, (2005, 2025), (60, 80), 0),
}
RIDERS = {"PUA": 0.14, "CTR": 0.03, "ADB": 0.025, "WPR": 0.02}
"""The share of policies that have each. Only permanent plans have additions."""
STATUSES = {
    "22": ("active", 900),
    "32": ("waiver", 4),
    "41": ("paid up", 0),
    "44": ("reduced paid-up", 20),
    "45": ("extended term", 20),
    "51": ("lapsed", 20),
    "52": ("surrendered", 25),
    "53": ("death", 17),
}
CLASSES = {
    "SPN": ("super preferred nonsmoker", 4),
    "PN": ("preferred nonsmoker", 7),
    "NS": ("standard nonsmoker", 14),
    "SM": ("standard smoker", 3),
    "AG": ("standard", 8),
}
HEADINGS = (
    "CO_CD POL_NBR COV_SEQ PLAN_CD PLAN_DESC ISS_DT ISS_AGE SEX_CD RISK_CLS STAT_CD FACE_AMT "
    "ANNL_PREM BILL_MODE PD_TO_DT ACCT_VAL CSV_AMT STAT_RSV TAX_RSV VAL_INT VAL_MORT REINS_PCT "
    "ISS_ST"
)
_BASES = ((2020, "17CSO", 3.5), (2009, "01CSO", 4.0), (1989, "80CSO", 4.5), (0, "58CSO", 4.0))


def _table(pairs: dict[str, str]) -> str:
    return "{ " + ", ".join(f'"{code}" = "{word}"' for code, word in pairs.items() if word) + " }"


SCENARIO = f"""
extends = "us-minimum"
years = 30
expenses = {{ per_policy = [300, 40], commission = [0.8, 0.04] }}
company = {{ earnings_rate = 0.05, discount_rate = 0.06 }}
treaties.quota = {{ kind = "coinsurance", allowances = [0.8, 0.1] }}
forecast = {{ growth = -0.04, margin = 0.01, premiums = 0.05 }}

[experience]
mortality = {{ family = "2015-vbt", select = true }}
withdrawal = 0.05

[in_force]
file = "extract.xlsx"
as_of = 2025-12-31
reserves = "either"
skip_bad_rows = true
plans = {_table({code: one.plan for code, one in CODES.items()})}
statuses = {_table({code: word for code, (word, _) in STATUSES.items()})}
risk_classes = {_table({code: word for code, (word, _) in CLASSES.items()})}
smokers = {{ AG = "composite" }}
sexes = {{ 1 = "male", 2 = "female" }}
premium_modes = {{ 01 = "monthly", 03 = "quarterly", 12 = "annual" }}
"""


def _drawn(random: Random, weights: dict[str, Any]) -> str:
    return random.choices(list(weights), [each[1] for each in weights.values()])[0]


def _policy(random: Random, number: int) -> Iterator[list[Any]]:
    """Its own row, and then its riders'. The company's reserves are only plausible."""
    code = CODES[name := _drawn(random, CODES)]
    age, year = random.randint(*code.ages), random.randint(*code.years)
    issued = date(year, 1, 1) + timedelta(random.randrange(365))
    is_term, is_annuity = 0 < code.rate <= 5, code.plan in ("annuity", "")
    is_permanent = not (is_term or is_annuity or code.plan == "universal_life")
    face = 1000 * random.choice([100, 250, 500, 1000] if is_term else [10, 25, 50, 100, 250])
    status, risk = _drawn(random, STATUSES), _drawn(random, CLASSES) if age > 17 else "AG"
    status = "22" if status in ("44", "45") and not is_permanent else status
    rate = code.rate * (1.08 if is_term else 1.04) ** (age - 35) * random.uniform(0.9, 1.3)
    premium = round(face * rate / 1000 * (1 + (risk == "SM")) + 60, 2) if code.rate else 0
    reserve = premium * 1.5 if is_term else face * min(0.012 * (2026 - year) + age / 900, 0.9)
    _, table, interest = next(basis for basis in _BASES if year >= basis[0])
    sex, mode = random.choice("12"), random.choice(["01", "01", "03", "12"])
    ceded, state = random.choice([0, 50, 80]) if is_term else 0, random.choice(["IN", "OH", "TX"])
    paid_to = date(2026, 1, min(issued.day, 28))

    def row(place: int, name: str, face: float, premium: float, reserve: float) -> list[Any]:
        reserve *= status < "50"
        cash = 0 if is_term or name in ("CTR", "ADB", "WPR") else round(0.93 * reserve, 2)
        account = 0 if is_term or is_permanent else round(reserve, 2)
        return [
            *("01", f"{1_000_000 + 7 * number:09}", place, name, f"Plan {name}", issued, age, sex),
            *(risk, status, face, premium, mode, paid_to, account, cash, round(reserve, 2)),
            *(round(max(0.9281 * reserve, cash), 2), interest, table, ceded, state),
        ]

    own = row(1, name, 0 if is_annuity else face, premium, reserve)
    if number % 200 == 7:  # to be set aside
        own[HEADINGS.split().index("FACE_AMT")] = "see file"
    yield own
    for place, (rider, share) in enumerate(RIDERS.items(), start=2):
        if random.random() < share and not is_annuity and (is_permanent or rider != "PUA"):
            is_bought = rider == "PUA"
            yield row(
                place, rider, face / 10, 60 * (not is_bought), reserve / 10 if is_bought else 30
            )


def write_extract(folder: Path, rows: int) -> float:
    """With its scenario, `office.toml`. Gives the face amount of the rows that can be valued."""
    random, lines = Random(0), list[list[Any]]()
    for number in range(rows):
        lines += _policy(random, number) if len(lines) < rows else ()
    with xlsxwriter.Workbook(folder / "extract.xlsx", {"default_date_format": "m/d/yyyy"}) as book:
        sheet = book.add_worksheet("Inforce")
        above = [["Valuation Extract"], ["As of 12/31/2025"], [], HEADINGS.split()]
        total = ["TOTAL", *[None] * 15, sum(line[16] for line in lines)]
        for place, line in enumerate([*above, *lines, total]):
            sheet.write_row(place, 0, line)
    (folder / "office.toml").write_text(SCENARIO)
    return sum(line[10] for line in lines if line[9] < "50" and line[10] != "see file")


_READ = """
import xarray, python_calamine as calamine
print(len(calamine.CalamineWorkbook.from_path("extract.xlsx").get_sheet_by_index(0).to_python()))
"""
TWO_KEYS = ("--set", "experience.withdrawal=0.07", "--set", "expenses.multiple=1.1")
_PAGE = """
import gc, json, sys, time
from streamlit import config
from streamlit.testing.v1 import AppTest

# As the command `app` runs it.
gc.set_threshold(500_000)
config.set_option("runner.postScriptGC", False)

def timed(step):
    start = time.perf_counter()
    step.run()
    assert not page.exception and any("after tax" in each.proto.body for each in page.get("html"))
    return time.perf_counter() - start

script = '''
from pathlib import Path
from model_office.app.cases import Cases
from model_office.app.page import show_page
show_page(Cases(Path("cases").resolve(), Path("office.toml").resolve()))
'''
page = AppTest.from_string(script, default_timeout=300).run()
page.query_params["question"], page.session_state["show project"] = "project", "Profit"
times = [timed(page)]
for key, _, text in (edit.partition("=") for edit in sys.argv[1:]):
    times.append(timed(page.text_input(key=f"usual:{key}").set_value(text)))
print(json.dumps(times))
"""
EDITS = (
    "experience.withdrawal_multiple=1.2",
    "company.discount_rate=7%",
    "experience.mortality_multiple=0.9",
)
OF_BASIS = "valuation.interest=3.5%"


def jobs(run: Run) -> None:
    rows, folder = run.size(21_000), run.folder
    face = write_extract(folder, rows)

    def ours(name: str, *arguments: str) -> Process:
        return Process(name, [*PRODUCT, *arguments, "--format", "csv"], folder, "reports")

    dated = ("--as-of", "2025-12-31", "--scenario", "office.toml")
    contenders = reading, value, profit, compare, sweep = (
        Process("import xarray, and read it with calamine", ["-c", _READ], folder),
        ours("value", "value", "extract.xlsx", *dated),
        ours("profit", "profit", "office.toml"),
        ours("compare, with two keys changed", "compare", "office.toml", *TWO_KEYS),
        ours("the default sweep", "sweep", "office.toml"),
    )
    title = f"A workbook of {rows:,} rows from an administration system, whole process"
    race(title, contenders, min(run.rounds, 2), warm_up=False)
    valued, earned, compared, swept = (pd.read_csv(StringIO(one.result)) for one in contenders[1:])
    assert valued["in_force"].iloc[-1] == face
    tax = earned.query("view == 'office' and plan == 'all'")["tax"].to_numpy()
    for what_if in (compared, swept):  # each starts with the scenario as it stands
        to_date = what_if["tax"].dropna().to_numpy()[: len(tax)]
        assert_allclose(to_date, np.cumsum(tax * 1.06 ** -np.arange(1.0, len(tax) + 1)), rtol=1e-9)
    verdict("value, times reading", value.seconds / reading.seconds, at_most=2)
    verdict("compare, times profit", compare.seconds / profit.seconds, at_most=1.5)
    verdict("sweep, times profit", sweep.seconds / profit.seconds, at_most=3)

    page = Process("profit, and four edits", ["-c", _PAGE, *EDITS, OF_BASIS], folder, "cases")
    race("The same on the page, with its charts", [page], 1, warm_up=False)
    first, *edits, of_basis = json.loads(page.result)
    verdict("seconds for the first profit", first)
    verdict("an edit to an assumption, times that", median(edits) / first, at_most=0.25)
    verdict("an edit to the valuation interest, times that", of_basis / first)
