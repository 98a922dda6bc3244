import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.office.business import Business
from model_office.valuation.quantities import exact
from tests.helpers import ROOT, cell, command, scenario

FIGURES = ["in_force", "statement", "exact", "approximate", "deficiency"]
LIFELIB = ROOT.parent / "shared" / "samples" / "lifelib_term_in_force.xlsx"
RULES = [{"issued_from": 1966, "mortality": "1958-cso", "interest": 0.035}]
FEE = {"kind": "life", "gross_premiums": 19, "policy_fee": 10, "fee_per_thousand": 3}


@pytest.fixture
def office_as_policies(tmp_path):
    """The office at the end of year 10, and its later issues as rows that are dated later."""
    office = scenario(valuation={"rules": RULES})
    block = mo.project(office).by_age["in_force"].to_series()
    rows = [
        (plan, age, f"{year}-07-01", block[plan, age, max(1972 - year, 1)])
        for plan, age in block.index.droplevel("policy_year").unique()
        for year in range(1962, 1987)
    ]
    policies = pd.DataFrame(rows, columns=["plan", "issue_age", "issue_date", "amount"])
    policies[policies["amount"] > 0].to_csv(tmp_path / "policies.csv", index=False)
    return office, tmp_path / "policies.csv"


def test_the_office_written_out_as_policies_is_valued_the_same(office_as_policies):
    office, file = office_as_policies
    result = mo.value(file, "1971-12-31", office)
    expected = mo.project(office).office.sel(year=10)
    assert_allclose(result.by_plan[FIGURES].to_dataarray(), expected[FIGURES].to_dataarray())
    assert result.control.set_index("item")["amount"]["not yet issued"] == 15 * 100_000_000


@pytest.mark.parametrize("as_of", ["1971-12-31", "1972-03-31"])
@pytest.mark.parametrize("new_issues_from", ["file", "mix"])
def test_and_is_projected_the_same(office_as_policies, as_of, new_issues_from):
    office, file = office_as_policies
    changes = {"first_year": 1972, "years": 15, "in_force": {"file": str(file), "as_of": as_of}}
    if new_issues_from == "file":
        changes["unset"] = ["issues.mix"]
    else:
        pd.read_csv(file).query("issue_date < '1972'").to_csv(file, index=False)
    reopened = office.with_changes(changes)
    expected = mo.project(office).office
    assert_allclose(
        mo.project(reopened).office.to_dataarray(),
        expected.sel(year=slice(11, 25)).to_dataarray(),
        atol=1e-5,
    )
    opening = Business.of(reopened).by_plan([exact], range(1), {"office": lambda *_: True})
    assert_allclose(opening["exact"].squeeze(), expected["exact"].sel(year=10))


def test_a_file_dated_after_year_one_says_which_first_year_to_set(office_as_policies):
    office, file = office_as_policies
    with pytest.raises(mo.InputError, match="first_year = 1972"):
        mo.project(office.with_changes({"in_force": {"file": str(file), "as_of": "1971-12-31"}}))


def random_policies(count=150):
    random = np.random.default_rng(7)
    policies = pd.DataFrame(
        {
            "plan": "fee",
            "issue_age": random.integers(34, 38, count),
            "issue_year": random.integers(1968, 1972, count),
            "amount": random.integers(1, 80, count) * 1000.0,
        }
    )
    return policies.assign(ceded=np.maximum(policies["amount"] - 25_000, 0))


def one_by_one(policies, plan, **valuation):
    """Each policy's deficiency reserve per dollar, from the one-cell command."""
    for row in policies.itertuples():
        own = (
            {"kind": "life", "gross_premiums": row.gross_premium / row.amount * 1000}
            if plan is None
            else plan
        )
        figures = cell(own, row.issue_age, size=row.amount, **valuation)
        yield figures["deficiency"][1972 - row.issue_year] / 1000


@pytest.mark.parametrize(
    ("plan", "valuation"),
    [
        (FEE, {}),
        (FEE | {"bands": [{"from_amount": 40_000, "discount": 0.5}]}, {"method": "graded"}),
        (FEE, {"minimum_standard": {"interest": 0.031}, "floor": "half_net_premium"}),
        (None, {}),
    ],
    ids=["fee", "bands and two premium levels", "not linear", "premiums from the file"],
)
def test_bruces_and_karups_groupings_equal_the_sum_policy_by_policy(plan, valuation):
    policies = random_policies(60)
    if plan is None:
        policies["gross_premium"] = policies["amount"] * np.linspace(0.018, 0.022, len(policies))
    office = scenario(plans={"fee": plan or {"kind": "life"}}, valuation=valuation)
    audited = []
    result = mo.value(policies, "1971-12-31", office, audit=audited.append)
    per_dollar = np.array(list(one_by_one(policies, plan, **valuation)))
    assert 0 < np.count_nonzero(per_dollar) < len(policies)
    assert_allclose(audited[0]["deficiency"], per_dollar * policies["amount"], atol=1e-6)
    assert result.by_plan["deficiency"].item() == pytest.approx(per_dollar @ policies["amount"])
    assert result.by_plan["deficiency_ceded"].item() == pytest.approx(
        per_dollar @ policies["ceded"]
    )
    assert result.attained_age["deficiency"].sum() == pytest.approx(per_dollar @ policies["amount"])


def test_karups_listing_goes_by_attained_age_alone():
    office = scenario(plans={"fee": FEE | {"premium_years": 30}})
    result = mo.value(random_policies(), "1971-12-31", office)
    assert result.attained_age["attained_age"].tolist() == list(range(34, 41))
    assert result.attained_age["deficiency"].sum() == pytest.approx(
        result.by_plan["deficiency"].item()
    )


def test_women_get_their_own_valuation_and_experience(tmp_path):
    (tmp_path / "p.csv").write_text(
        "plan,issue_age,issue_year,amount,sex\nwhole_life,43,1961,1000,F\n"
    )
    women = scenario(
        valuation={"rules": [{"sex": "female", "setback": 3}]},
        experience={"female_setback": 3},
        in_force={"file": str(tmp_path / "p.csv"), "as_of": "1961-12-31"},
        unset=["issues.mix"],
    )
    men = mo.project(scenario(issues={"mix": {"whole_life": {"40": 1000}}}, years=26)).block
    assert_allclose(mo.project(women).office["exact"], men["exact"].sel(year=slice(2, None)))


MIXED_FILE = """policy_id,plan,issue_age,issue_date,amount
A,whole_life,30,1961-03-14,10000
=B,20_pay_life,41,1962-11-25,250000
C,10_year_term,22,1950-01-02,5000
D,whole_life,50,1972-02-01,7000
E,life_paid_up_65,72,1960-01-02,300
"""


def test_a_bad_row_stops_the_run(tmp_path):
    (tmp_path / "p.csv").write_text(MIXED_FILE)
    outcome = command(
        "value", tmp_path / "p.csv", "--as-of", "1971-12-31", "--out", tmp_path / "out"
    )
    assert outcome.code == 2
    assert 'p.csv, row 6, column "issue_age": "72"' in outcome.err
    assert not (tmp_path / "out").exists()


def test_control_totals_tie_to_the_file_and_the_policies_to_the_totals(tmp_path):
    (tmp_path / "p.csv").write_text(MIXED_FILE)
    options = ["--skip-bad-rows", "--per-policy", "--format", "csv", "--out", tmp_path]
    rows = command("value", tmp_path / "p.csv", "--as-of", "1971-12-31", *options).rows()
    assert list(rows)[:7] == [
        "plan",
        "policies",
        "in_force",
        "statement",
        "exact",
        "approximate",
        "ratio",
    ]
    assert pd.read_csv(tmp_path / "value-control.csv").to_numpy().tolist() == [
        ["read", 5, 272_300],
        ["valued", 2, 260_000],
        ["expired", 1, 5000],
        ["not yet issued", 1, 7000],
        ["set aside", 1, 300],
    ]
    policies = pd.read_csv(tmp_path / "value-policies.csv")
    assert policies["policy_id"].tolist() == ["A", "'=B", "C", "D"]
    assert_allclose(policies[FIGURES].sum(), rows[FIGURES].iloc[-1])
    assert policies["statement"][0] == pytest.approx(
        10 * cell({"kind": "life"}, 30)["statement"][11]
    )
    assert pd.read_csv(tmp_path / "value-set-aside.csv")["policy_id"].tolist() == ["E"]
    assert (tmp_path / "p.csv").read_text() == MIXED_FILE


def test_a_date_before_all_issues_values_nothing_and_says_so(tmp_path):
    (tmp_path / "p.csv").write_text("plan,issue_age,issue_year,amount\nwhole_life,43,1961,1000\n")
    outcome = command("value", tmp_path / "p.csv", "--as-of", "1950-12-31", "--out", tmp_path)
    assert outcome.code == 0
    assert "No policy is in force" in outcome.err


@pytest.mark.skipif(not LIFELIB.exists(), reason="the sample files are not beside the project")
def test_lifelibs_model_points_are_valued_as_they_are():
    points = pd.read_excel(LIFELIB, engine="calamine")
    issued = points.query("0 < duration_mth <= 12 * policy_term")
    result = mo.value(LIFELIB, "2021-12-31", mo.load_scenario("lifelib-term")).to_frame().iloc[-1]
    expected = 0
    for (term, age, sex), rows in issued.groupby(["policy_term", "age_at_entry", "sex"]):
        table = {"M": "2017-cso", "F": "2017-cso-female"}[sex]
        factors = cell(
            {"kind": "term", "cover_years": int(term)}, age, mortality=table, interest=0.035
        )
        per_thousand = factors["statement"][(rows["duration_mth"] + 11) // 12].to_numpy()
        expected += per_thousand @ (rows["sum_assured"] * rows["policy_count"]) / 1000
    assert result["policies"] == issued["policy_count"].sum()
    assert result["statement"] == pytest.approx(expected)


def priced(plan, issue_year, premium):
    row = {
        "plan": plan,
        "issue_age": 35,
        "issue_year": issue_year,
        "amount": 1000,
        "gross_premium": premium,
    }
    falling = {"kind": "term", "cover_years": 10, "gross_premiums": [30] * 5 + [10] * 5}
    return mo.value(pd.DataFrame([row]), "1971-12-31", scenario(plans={"falling": falling}))


@pytest.mark.parametrize(("plan", "premium"), [("whole_life", 0), ("falling", 15)])
def test_a_premium_that_leaves_nothing_to_pay_is_refused(plan, premium):
    with pytest.raises(mo.InputError, match="0 or less"):
        priced(plan, 1970, premium)


def test_a_paid_up_policy_may_pay_nothing_and_a_blank_premium_is_noticed():
    assert priced("20_pay_life", 1945, 0).by_plan["deficiency"] == 0
    assert "blank gross premium" in priced("whole_life", 1970, np.nan).notices[0]


def test_flags_settle_an_ambiguous_file(tmp_path):
    (tmp_path / "p.csv").write_text(
        "plan;issue_age;issue_date;amount\nwhole_life;30;03/04/1961;1.000\n"
    )
    value = ["value", tmp_path / "p.csv", "--as-of", "1962-03-15", "--format", "csv"]
    assert "ambiguous" in command(*value).err
    assert "--date-order" in command(*value, "--date-order", "us").err
    per_thousand = cell({"kind": "life"}, 30)["statement"]
    for order, year in (("dmy", 1), ("mdy", 2)):
        rows = command(*value, "--decimal", ",", "--date-order", order).rows()
        assert rows["statement"][0] == pytest.approx(per_thousand[year])
