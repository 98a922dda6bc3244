import io
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import command
from tests.policy_by_policy import random_book

MINIMUM = mo.load_scenario("us-minimum")
NET = ["statement_net", "tax_reserve_net", "deferred_tax_asset_net"]
FIGURES = ["policies", "in_force", "statement", "tax_reserve"]
FROM, TO = "2024-12-31", "2026-03-31"


def value(book, as_of):
    return mo.value(book, as_of, MINIMUM).to_frame().set_index("plan")[FIGURES]


def test_the_steps_add_up_and_each_is_a_valuation():
    book, random = random_book(400), np.random.default_rng(3)
    fate = random.choice(["same", "changed", "lapsed", "missing"], len(book))
    book.loc[book["plan"] == "universal_life", "issue_date"] = date(2001, 1, 1)
    is_old = (pd.to_datetime(book["issue_date"]) <= FROM).to_numpy()
    new = book.assign(
        amount=book["amount"] * np.where(fate == "changed", 0.5, 1),
        plan=book["plan"].mask((fate == "changed") & (book["plan"] == "whole_life"), "10_pay_life"),
        status=book["status"].mask(fate == "lapsed", "lapsed"),
    )[fate != "missing"].sample(frac=1, random_state=1)
    rows = mo.movement(book, new, FROM, TO, MINIMUM).to_frame().set_index(["step", "plan"])
    stays = np.isin(fate, ["same", "changed"])
    expected = {
        "opening": value(book, FROM),
        "ended": -value(book[~stays], FROM),
        "ageing": value(book[stays & is_old], TO) - value(book[stays], FROM),
        "new": value(new[pd.to_datetime(new["issue_date"]) > FROM], TO),
        "closing": value(new, TO),
    }
    for step, figures in expected.items():
        assert_allclose(
            rows.loc[step].loc[figures.index, FIGURES], figures, atol=1e-5, err_msg=step
        )
    steps = rows.drop("closing", level="step").groupby("plan", sort=False).sum()
    assert_allclose(steps, rows.loc["closing"], atol=1e-5)


HEADER = "policy_id,coverage,plan,issue_age,issue_date,amount,status\n"
OLD = """A,1,whole_life,40,2015-06-01,1,active
A,2,20_year_term,40,2015-06-01,2,active
B,1,whole_life,40,2015-06-01,4,active
B,1,20_year_term,40,2015-06-01,8,active
C,1,10_year_term,40,2015-06-01,16,active
D,1,whole_life,40,2015-06-01,32,active
E,1,whole_life,40,2015-06-01,64,lapsed
F,1,whole_life,40,2015-06-01,128,active
"""
NEW = """A,1,whole_life,40,2015-06-01,1,active
A,2,20_year_term,40,2015-06-01,2,lapsed
B,1,20_year_term,40,2015-06-01,8,active
B,1,whole_life,40,2015-06-01,4,surrendered
C,1,10_year_term,40,2015-06-01,16,active
E,1,whole_life,40,2015-06-01,64,active
F,1,,,,,death
G,1,whole_life,40,2025-06-01,256,active
H,1,whole_life,40,2011-06-01,512,active
"""


def frames(*texts):
    return [pd.read_csv(io.StringIO(HEADER + text)) for text in texts]


def test_each_ending_and_each_arrival_has_its_cause():
    lines = mo.movement(*frames(OLD, NEW), FROM, TO, MINIMUM).lines
    assert lines[lines["cause"] != ""].groupby("cause")["in_force"].sum().to_dict() == {
        "lapse": -2,
        "surrender": -4,
        "expiry": -16,
        "missing from the file": -32,
        "death": -128,
        "reinstated": 64,
        "issued": 256,
        "issued earlier": 512,
    }
    assert_allclose(lines[lines["step"] == "changed"][FIGURES], 0, atol=1e-12)


def test_the_command_writes_a_waterfall_and_has_no_tax_reserve_under_the_1959_act(tmp_path):
    for name, text in (("old", OLD), ("new", NEW)):
        (tmp_path / f"{name}.csv").write_text(
            HEADER + re.sub(r"20\d\d", lambda year: str(int(year[0]) - 50), text)
        )
    dates = ["--from", "1974-12-31", "--to", "1975-12-31", "--format", "csv", "--out", tmp_path]
    rows = command("movement", tmp_path / "old.csv", tmp_path / "new.csv", *dates).rows()
    assert list(rows) == ["step", "plan", *FIGURES, *NET]
    assert rows["tax_reserve"].isna().all()
    assert rows.query("plan == 'all'")["in_force"].tolist() == [191, -182, 0, 0, 832, 841]
    assert (tmp_path / "movement-statement.png").exists()


def test_files_that_cannot_be_matched_say_why():
    old, new = frames(OLD, NEW)
    with pytest.raises(mo.InputError, match="Give the earlier file first"):
        mo.movement(old, new, TO, FROM, MINIMUM)
    with pytest.raises(mo.InputError, match="Add a column headed policy_id"):
        mo.movement(old.drop(columns="policy_id"), new, FROM, TO, MINIMUM)
    with pytest.raises(mo.InputError, match="has no id"):
        mo.movement(old, new.replace("G", ""), FROM, TO, MINIMUM)
    renamed = mo.movement(old, new.assign(policy_id="0" + new["policy_id"]), FROM, TO, MINIMUM)
    assert "write their ids alike" in " ".join(renamed.notices)


def test_a_book_that_has_all_ended():
    old, new = frames(OLD, NEW)
    rows = mo.movement(old, new.assign(status="lapsed"), FROM, TO, MINIMUM).to_frame()
    assert rows.query("plan == 'all'")["in_force"].tolist() == [191, -191, 0, 0, 0, 0]
