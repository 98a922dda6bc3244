"""Files that could be read without a fault and still give a wrong answer, and their near kin."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import model_office as mo
from model_office.errors import InputError
from model_office.inputs.accounts import read_accounts
from model_office.inputs.mix import read_mix
from model_office.inputs.reader.vocabulary import PlanNames, life_in
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality
from model_office.notices import Weight
from model_office.reporting.attachments import Attachments
from model_office.scenario.plan_sheet import sheet_of_plans
from tests.inputs.files import text_file


@pytest.fixture
def source(tmp_path):
    """A file of these lines, parted by " / "."""
    return lambda text, **settings: Source(
        file=str(text_file(tmp_path, text.replace(" / ", "\n"))), **settings
    )


def kinds(notices):
    return {notice.kind for notice in notices}


@pytest.mark.parametrize("code", ["WL+", "WL-", "WL*", "WL#", "+WL"])
def test_a_sign_makes_another_plan(code):
    assert PlanNames(["whole_life"], {"WL": "whole_life"}).position(code) is None
    assert PlanNames(["WL", code]).position(code.lower()) == 1


@pytest.mark.parametrize(
    ("text", "life"),
    [
        ("Preferred+", "super_preferred"),
        ("Pref+ NT", "super_preferred nonsmoker"),
        ("PPNT", "super_preferred nonsmoker"),
        ("PREFNS", "preferred nonsmoker"),
        ("StdTob", "standard smoker"),
        ("SNS", "standard nonsmoker"),
        ("Std T", "standard smoker"),
        ("MT", "male smoker"),
        ("FPT", "female preferred smoker"),
        ("Std Non-Tob Table B", "standard nonsmoker table_2"),
    ],
)
def test_a_class_code_gives_all_that_it_holds(text, life):
    found, rest = life_in(text)
    assert (set(found.values()), rest) == (set(life.split()), "")


@pytest.mark.parametrize(
    ("ratings", "heading", "tables"),
    [
        (["0", "50", "100"], "Rating", [0, 2, 4]),
        (["0%", "150%"], "Rating", [0, 6]),
        (["0", "0.5", "1"], "Rating", [0, 2, 4]),
        (["100", "150"], "Rating (% extra)", [4, 6]),
        (["100", "150", "200"], "Rating", [0, 2, 4]),
        (["Standard", "Std Table 4"], "Class", [0, 4]),
    ],
)
def test_a_column_of_ratings_shows_its_own_unit(source, ratings, heading, tables):
    rows = "".join(f" / a,{30 + at},1000,{cell}" for at, cell in enumerate(ratings))
    mix = read_mix(source(f"plan,issue_age,amount,{heading}{rows}"), ["a"])
    assert mix.points.table_rating.tolist() == tables


@pytest.mark.parametrize(
    ("key", "figures", "is_doubted"),
    [
        ("cash_values", np.linspace(0, 1000, 90), False),
        ("cash_values", np.linspace(0, 25_000, 90), True),
        ("cash_values", np.linspace(0, 100, 90), True),
        ("cash_values", np.linspace(0, 1, 90), True),
        ("death_benefits", 1000 * 1.05 ** np.arange(90), False),
        ("death_benefits", np.linspace(100, 50, 90), True),
        ("death_benefits", np.linspace(50_000, 1000, 90), True),
        ("dividends", np.linspace(0, 40, 90), False),
        ("dividends", np.linspace(0, 0.04, 90), True),
        ("gross_premiums", np.full(90, 25.0), False),
        ("gross_premiums", np.full(90, 250.0), True),
    ],
)
def test_a_scale_in_another_unit_changes_the_answer(key, figures, is_doubted):
    scenario = mo.load_scenario("rosser-1962", {f"plans.whole_life.{key}": figures.tolist()})
    notices = mo.reserves(scenario, plan="whole_life", age=35).notices
    doubts = [one for one in notices if getattr(one, "weight", None) is Weight.CHANGES]
    assert any("per 1,000" in one for one in doubts) == is_doubted


@pytest.mark.parametrize(
    ("text", "part", "at_30_and_31"),
    [
        ("Plan,Issue age,Rate / A,30,5 / A,31,6 / A+,30,7 / A+,31,8", "A+", [7, 8]),
        ("Plan,Issue age,Male,Female / A,30,5,4 / B,30,7,6 / B,31,8,7", "B female", [6, 7]),
        ("Plan,Issue age,Rate / A,30,5 / ,31,6 / B,30,7 / ,31,8", "A", [5, 6]),
        ("Issue age,Term,Rate / 30,10,5 / 30,20,7 / 31,20,8", 20, [7, 8]),
        ("Issue age,Mode,Rate / 30,Annual,5 / 30,Monthly,0.5 / 31,Annual,6", "annual", [5, 6]),
        ("Issue age,Non-Smoker,Smoker / 30,5,9 / 31,6,10", "nonsmoker", [5, 6]),
        ("Issue age,Per,Rate / 30,1000,5 / 31,1000,6", None, [5, 6]),
        ("Issue age,Rate,,Issue age,Rate / 29,4,,31,6 / 30,5,,,", None, [5, 6]),
        ("Issue age,Year,Cash value / 30,0,0 / ,1,5 / 31,0,0 / ,1,-", None, [5, 0]),
        ("Issue age,0,1,2 / 30,0,5,9 / 31,0,6,9", None, [5, 6]),
    ],
)
def test_scales_as_rate_books_lay_them_out(source, text, part, at_30_and_31):
    assert read_scale(source(text, part=part)).per_thousand[30:32, 0].tolist() == at_30_and_31


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Issue age,Per,Rate / 30,10000,50", '"Per" gives units'),
        ("Issue age,Unit,Rate / 30,$100,0.5", '"Unit" gives units'),
        ("Issue age,Premium mode,Rate / 30,Monthly,0.5", '"Monthly"'),
        ("Plan,Issue age,Rate / A,30,5 / B,31,6", "several plans"),
        ("Duration,Premium / 0,5 / 1,6", "add 1"),
    ],
)
def test_a_scale_that_would_be_misread_is_refused(source, text, message):
    with pytest.raises(InputError, match=message):
        read_scale(source(text))


def test_ages_merged_down_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Issue age", "Sex", "Rate"], [30, "M", 5], [None, "F", 4]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(path := tmp_path / "rates.xlsx")
    assert read_scale(Source(file=str(path))).by_life[:, 30, 0].tolist() == [5, 4]


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (",Our 2010 table, / Age,Men,Women / 40,0.004,0.002 / 41,0.005,0.003", "female"),
        ("Age,Male qx,,Age,Female qx / 40,0.004,,40,0.002 / 41,0.005,,41,0.003", "women"),
        ("Age,Male,Age,Female / 39,0.004,40,0.002 / 40,0.005,41,0.003 / 41,0.006,,", "female"),
        ("Age,qx,Age,qx / 39,0.001,41,0.003 / 40,0.002,42,0.004", None),
        ("age:int,qx:float / 40,0.002 / 41,0.003", None),
        ("Age,Male Non-Smoker,Male Smoker / 40,0.001,0.002 / 41,0.002,0.003", "smoker"),
    ],
)
def test_rate_tables_as_they_are_published(source, text, part):
    assert load_mortality(source(text, part=part)).ultimate[40:42].tolist() == [0.002, 0.003]


def test_a_fault_in_a_block_at_the_side_keeps_its_row(source):
    with pytest.raises(InputError, match='row 3, column "qx": "x"'):
        load_mortality(source("Age,qx,Age,qx / 39,0.001,41,0.003 / 40,0.002,42,x"))


@pytest.mark.parametrize(
    ("text", "plan"),
    [
        ("plan,kind,Premium Paying Period / A,20-Pay Life,20 years", {"premium_years": 20}),
        ("plan,Plan type,Paid-up age / A,Whole Life,65", {"premium_to_age": 65}),
        ("plan,kind,Pay period,gross_premiums,policy_fee / A,life,Life,N/A,-", {}),
        ("plan,kind,cash_values / A,life,None / * From the rate book,,", {"cash_values": False}),
        ("plan;kind;gross_premiums / A;life;1,5 2,25", {"gross_premiums": [1.5, 2.25]}),
        ("plan,kind,Term / A,Level term,10", {"kind": "term", "cover_years": 10}),
        # These words say more than the row does, so they are left to be refused.
        ("plan,kind / A,20-Pay Life", {"kind": "20-Pay Life"}),
        ("plan,kind / A,Decreasing term", {"kind": "Decreasing term"}),
    ],
)
def test_a_sheet_of_plans_in_a_planner_s_words(source, text, plan):
    assert sheet_of_plans({"file": source(text).file})[1] == {"A": {"kind": "life"} | plan}


def test_an_unused_column_that_may_decide_the_figures_is_named_apart(source):
    sheet, _ = sheet_of_plans({"file": source("plan,kind,Rate mode,Owner / A,life,M,Al").file})
    (notice,) = (one for one in sheet.notices if one.weight is Weight.ASSUMED)
    assert '"Rate mode"' in notice


LEDGER = "Year,Investment yield,Mean assets,Premiums,Benefits and expenses"


def test_accounts_in_a_ledger_s_signs(source):
    rows = "1962,500 CR,9000,2000 CR,(900),(70) / 1963,600 CR,9500,2100 CR,(950),30"
    accounts = read_accounts(source(f"{LEDGER},Other reserve increase / {rows}"))
    firsts = {name: figures[0] for name, figures in accounts.given.items()}
    assert list(firsts.values()) == [500, 9000, 2000, 900, 70]
    assert kinds(accounts.notices) == {"signs_reversed"}
    with pytest.raises(InputError, match=r"row 3.*other sign"):
        read_accounts(source(f"{LEDGER} / 1962,500,9000,2000,(900) / 1963,600,9500,2100,50"))


def test_a_share_among_the_accounts_is_pointed_out(source):
    accounts = read_accounts(source(f"{LEDGER},Exempt interest / 1962,5e5,9e6,2e6,9e5,0.04"))
    assert kinds(accounts.notices) == {"implausible"}


def test_sizes_in_thousands_are_pointed_out(source):
    mix = read_mix(source("plan,issue_age,amount,average_size / a,30,1000000,25"), ["a"])
    assert kinds(mix.notices) == {"implausible"}


@pytest.mark.parametrize(("rows", "is_told"), [(1_048_575, False), (1_048_576, True)])
def test_a_listing_too_long_for_excel_is_pointed_out(rows, is_told):
    with Attachments() as attachments:
        attachments.appender("policies.csv")(pd.DataFrame({"a": np.zeros(rows, np.int8)}))
        assert bool(attachments.notices) == is_told
