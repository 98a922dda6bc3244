"""The year end, against the regulation's example, sums worked by hand, and other commands."""

from io import BytesIO

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import model_office as mo
from model_office.notices import Weight
from model_office.reporting import workbook
from model_office.reporting.reports import movement, value, year_end
from tests.helpers import ROOT, command, formula_cells, recalculated

KEYS = {
    "unearned_premiums": [120_000, 130_000],
    "exempt_interest": 80_000,
    "variable_appreciation": 700,
    "basis_changes": {"2021": -9e6, "2022": -40_000, "2023": -400_000, "2024": 5e4, "2026": -1e6},
    "premiums": {"annuity": 200e6, "group_life": 10e6, "other": 92e6},
    "reinsurance_premiums": {"other": 2e6},
    "general_deductions": 60e6,
    "negative_carryover": -705_000,
    "losses": [50_000, 20_000],
    "surplus": 40e6,
    "rbc_ratio": 6.5,
    "other_liabilities": 300_000,
    "reversal": [0.12, 0.10, 0.09],
}
COSTS = {"2016": 20e6, "2020": 1e6, "2024": 8e6}
PLANS = {
    "funds": {"kind": "reported", "tax_class": "deposit"},
    "income": {"kind": "reported", "tax_class": "certain"},
}


def company(costs=COSTS, **keys):
    changes = {"in_force.reserves": "reported", "plans": PLANS, "company.unamortized_costs": costs}
    return mo.load_scenario("us-minimum", changes | {"year_end": KEYS | keys})


def reported(*rows):
    names = ["policy_id", "plan", "issue_year", "reported_reserve", "cash_value"]
    return pd.DataFrame(rows, columns=names)


OLD = reported(("1", "=WL", 2010, 1e6, 0), ("2", "funds", 2024, 5e4, 0), ("3", "T", 2020, 1e4, 0))
NEW = reported(
    ("1", "=WL", 2010, 1.2e6, 0), ("2", "funds", 2024, 6e4, 0), ("4", "income", 2025, 3e4, 0)
)
BOOK = pd.DataFrame(
    {
        "policy_id": ["a", "b", "c", "d"],
        "plan": ["whole_life", "20_year_term", "20_year_term", "whole_life"],
        "issue_age": [35, 45, 40, 50],
        "issue_date": ["2004-03-01", "2008-09-01", "2019-02-01", "2025-05-01"],
        "amount": [1e5, 5e5, 4e5, 2e5],
    }
)
TREATY = {"treaties.pool": {"kind": "coinsurance", "share": 0.4, "plans": ["20_year_term"]}}


def run(scenario=None, year=2025, old=OLD, new=NEW, **options):
    return mo.year_end(old, new, year, scenario or company(), **options)


def lines(result, schedule, column=""):
    rows = result.to_frame().query("schedule == @schedule and column == @column")
    return dict(zip(rows["line"], rows["amount"], strict=True))


def kinds(result):
    return {notice.kind: notice for notice in result.notices}


def test_the_example_of_regulation_1_807_4_d():
    """Earlier issues are 110 on the old basis and 120 on the new, and the year's issues are 15."""
    old = reported(("1", "WL", 2010, 100, 100))
    new = reported(("1", "WL", 2010, 120, 120), ("2", "WL", 2025, 15, 15))
    changed = mo.load_scenario("us-minimum", {"year_end.basis_changes.2025": 10})
    result = run(changed, old=old, new=new, reserves="reported")
    assert result.amount("F", "1", "closing") == approx(125)
    assert lines(result, "page_1") == approx({"2": 0, "3a": 0, "10": 25, "11a": 10})


def test_every_schedule_by_hand():
    result = run()
    opening, closing = 0.9281 * 1.01e6, 0.9281 * 1.2e6 - 700
    increase = closing + 130_000 + 9e4 - (opening + 120_000 + 5e4)
    assert list(lines(result, "F", "closing").values())[:6] == approx(
        [closing, 13e4, 3e4, 6e4, 0, 0]
    )
    assert lines(result, "F")["12"] == approx(increase - 24_000)
    # 4,180,000 + 245,000 + 8,280,000, less the carryover, is 12 million: 2 into the phase-out.
    earlier = 2e6 + 1e5 + (1e6 + 3e6 / 15)
    balance = 20e6 * 0.15 + 1e5 + (4.5e6 + 3e6 * 0.9666)
    deducted = 3e5 + 9e6 * 0.0334 + earlier
    assert lines(result, "G") == approx(
        {"6": 12_705_000, "7": -705_000, "8": 12e6, "9": 60e6, "10": 12e6, "11": 48e6, "12": 0}
        | {"13": balance, "14": 0, "15a": 5e6, "15b": 10e6, "16": 2e6, "17a": 3e6, "17b": 3e5}
        | {"18a": 9e6, "18b": 300_600, "19": earlier, "20": deducted}
    )
    page = {"2": 0, "3a": 110_000, "10": increase - 24_000, "11a": 0, "16": deducted}
    assert lines(result, "page_1") == approx(page)
    reserves, costs = 0.21 * 0.0719 * 1.2e6, 0.21 * (balance + 12e6 - deducted)
    reversing = 0.31 * reserves + 0.21 * (1e6 + 3 * (1.2e6 + 6e5 + 6e5))
    assert lines(result, "provision", "closing") == approx(
        {"reserves": reserves, "acquisition_costs": costs, "losses": 4200}
        | {"gross": reserves + costs + 4200, "basis_changes": 21_000, "liabilities": 321_000}
        | {"reversing": reversing, "realized": reversing}
        | {"admitted": reversing + 321_000, "net_admitted": reversing}
    )
    assert lines(result, "provision", "opening")["basis_changes"] == approx(0.21 * 210_000)


@pytest.mark.parametrize(("ratio", "limit"), [(3.01, 150), (3, 100), (2, 100), (1.99, 0)])
def test_the_capital_ratio_sets_the_limit(ratio, limit):
    closing = lines(run(company(rbc_ratio=ratio, surplus=1000)), "provision", "closing")
    assert closing["realized"] == approx(limit)
    if limit == 100:
        assert closing["reversing"] == approx(0.12 * closing["reserves"] + 0.21 * 3.4e6)


def test_the_adjustments_tax_is_the_change_in_deferred_tax():
    result = run(company(basis_changes={"2023": -4e5, "2025": -8e4}, losses=[0, 0]))
    opening, closing = (lines(result, "provision", end) for end in ("opening", "closing"))
    change = (
        closing["gross"] - closing["basis_changes"] - opening["gross"] + opening["basis_changes"]
    )
    assert result.sheets["book_to_tax"].at("total", "tax").value == approx(change)


@pytest.mark.parametrize("other", [92e6, -90e6, -300e6])
def test_one_years_closing_is_the_next_years_opening(other):
    """With what the report says to carry forward, even where line 14 has cut the balance."""
    first = company(premiums={"other": other}, basis_changes={"2023": -4e5, "2025": -8e4})
    result = run(first)
    carried = {row.line: row.cells["amount"].value for row in result.sheets["next"].rows}
    balances = {"year_end.unearned_premiums": [130_000, 0], "year_end.losses": [20_000, 0]}
    after = run(first.with_changes(carried | balances), 2026, NEW, NEW)
    held = lines(result, "F", "closing")["7"] + 700 - 8e4
    assert lines(after, "F", "opening")["7"] == approx(held)
    opening, closing = lines(after, "provision", "opening"), lines(result, "provision", "closing")
    assert opening == approx({line: closing[line] for line in opening}, abs=1e-6)
    g = lines(result, "G")
    assert closing["acquisition_costs"] == approx(0.21 * (g["13"] + g["10"] - g["20"]), abs=1e-6)
    unused = 0 if other > 0 else -705_000 - (g["12"] - g["14"])
    assert carried["year_end.negative_carryover"] == approx(unused)


def test_a_negative_year_comes_off_the_latest_costs_first():
    """It takes all 900 left of 2024, and half the 700 of 2023, which then amortizes by half."""
    premiums = {"premiums": {"other": -1250 / 0.092}, "reinsurance_premiums": {}}
    g = lines(run(company({"2023": 1000, "2024": 1000}, **premiums)), "G")
    assert [g[line] for line in ("7", "10", "13", "14", "19")] == approx([0, 0, 1600, 1250, 100])


def test_two_scenarios_measure_the_change_on_older_issues_alone():
    earlier = mo.load_scenario("us-minimum", TREATY)
    now = earlier.with_changes({"valuation.interest": 0.02, "year_end.basis_changes.2025": 1})
    result = run(now, old=BOOK[:3], new=BOOK.drop(1), earlier_scenario=earlier)

    def held(rows, year, scenario, figure="tax_reserve_net"):
        return mo.value(BOOK.iloc[rows], f"{year}-12-31", scenario).to_frame()[figure].iloc[-1]

    assert lines(result, "F", "opening")["1"] == approx(held([0, 1, 2], 2024, earlier))
    closing = held([0, 2], 2025, earlier) + held([3], 2025, now)
    assert lines(result, "F", "closing")["1"] == approx(closing)
    rise = held([0, 2], 2025, now) - held([0, 2], 2025, earlier)
    assert lines(result, "page_1")["11a"] == approx(rise) and rise > 1000
    asset = held([0, 2, 3], 2025, now, "deferred_tax_asset_net")
    steps = result.movement.lines.query("step != 'closing'")["deferred_tax_asset_net"]
    assert lines(result, "provision", "closing")["reserves"] == approx(asset) == steps.sum()
    assert kinds(result)["two_basis_changes"].weight is Weight.CHANGES


def test_without_shares_modeled_plans_reverse_as_project_has_them(tmp_path):
    rows = BOOK.assign(reported_reserve=None)
    rows.loc[4] = ["e", "annuity", 60, "2020-01-01", 0, 1e4]
    keys = {"year_end": {"surplus": 1e9, "rbc_ratio": 9}, "experience.withdrawal": 0.05}
    scenario = mo.load_scenario("us-minimum", TREATY | keys)
    result = run(scenario, old=rows.drop(3), new=rows)
    BOOK.to_csv(tmp_path / "book.csv", index=False)
    opened = {"in_force": {"file": str(tmp_path / "book.csv"), "as_of": "2025-12-31"}}
    projected = mo.project(scenario.with_changes(opened | {"first_year": 2025, "years": 4}))
    asset = projected.net[1]["deferred_tax_asset"]
    fall = (asset.sel(year=1) - asset.sel(year=4)).clip(min=0).sum().item()
    assert lines(result, "provision", "closing")["reversing"] == approx(fall) and fall > 10
    assert kinds(result)["not_reversing"].dollars == approx(0.21 * 719)


def test_what_is_missing_is_left_out_or_listed():
    bare = [each.drop(columns=["policy_id", "issue_year"]) for each in (OLD, NEW)]
    result = mo.year_end(*bare, 2025, reserves="reported")
    assert lines(result, "F")["8"] == approx(0.9281 * 230_000)
    assert list(lines(result, "provision", "closing")) == [
        "reserves",
        "losses",
        "gross",
        "basis_changes",
    ]
    assert not lines(result, "G") and result.movement is None
    said = " ".join(notice for notice in result.notices if notice.weight is Weight.ASSUMED)
    for key in (
        "premiums",
        "general_deductions",
        "surplus",
        "rbc_ratio",
        "losses",
        "basis_changes",
    ):
        assert f"year_end.{key}" in said
    report = year_end.describe(result)
    assert "leave out DAC" in report.finding and not report.caveats


def test_the_caveats_of_both_extracts_stand_beside_the_finding():
    old = OLD.assign(ceded_share=0.5)
    new = pd.concat(
        [NEW.assign(amount=1e6), reported(("9", "T", 2020, None, 0)).assign(amount=1e6)]
    )
    scenario = company().with_changes({"in_force.skip_bad_rows": True})
    caveats = year_end.describe(run(scenario, old=old, new=new)).caveats
    dated = {(each.kind, each.fact[3:7]) for each in caveats if each.kind != "column_in_one"}
    assert dated == {("before_reinsurance", "2024"), ("set_aside", "2025")}


@pytest.mark.parametrize(
    ("files", "year", "words"),
    [
        ((NEW, OLD), 2025, "wrong order"),
        *(((OLD, NEW), y, "fit the year 2025") for y in (2024, 2026)),
    ],
)
def test_dates_that_do_not_fit_are_refused(files, year, words):
    with pytest.raises(mo.InputError, match=words):
        mo.year_end(*files, year, company())
    assert mo.year_end(*files, year, company(check_dates=False)).year == year


@pytest.mark.parametrize(
    ("changes", "year", "words"),
    [
        ({}, 2017, "from 2018"),
        ({}, "2025", "a calendar year"),
        ({"company.law": "818c"}, 2025, "1959 Act"),
        ({"year_end.losses": 5}, 2025, "opening and the closing"),
        ({"year_end.rbc_ratio": 650}, 2025, '"650%"'),
        ({"year_end.negative_carryover": 5}, 2025, "negative_carryover"),
        ({"year_end.reversal": [0.4, 0.7]}, 2025, "110%"),
        ({"year_end.basis_changes.2016": 5}, 2025, "ten years"),
    ],
)
def test_bad_input_is_refused(changes, year, words):
    with pytest.raises(mo.InputError, match=words):
        run(mo.load_scenario("us-minimum", changes), year, reserves="reported")


def test_the_sample_extracts_need_one_command():
    files = sorted((ROOT.parent / "shared" / "samples").glob("admin_extract_*"))
    if not files:
        pytest.skip("the sample extracts are not here")
    rows = command(
        "year-end", *files, "--year", 2025, "--reserves", "reported", "--format", "csv"
    ).rows()
    rows = rows.set_index(["schedule", "line", "column"])["amount"].sort_index()
    for file, year, end in zip(files, (2024, 2025), ("opening", "closing"), strict=True):
        total = mo.value(file, f"{year}-12-31", reserves="reported").to_frame().iloc[-1]
        assert rows["F", "1", end] == approx(total["tax_reserve_net"])
        assert rows["provision", "reserves", end] == approx(total["deferred_tax_asset_net"])


def opened(content, **options):
    return openpyxl.load_workbook(BytesIO(content), **options)


def test_recalculated_with_other_inputs_each_workbook_gives_what_another_run_does(
    tmp_path, monkeypatch
):
    # On a shared sheet, a table with one more row would move those under it.
    monkeypatch.setattr("model_office.reporting.workbook.book.FEWEST_CELLS", 0)
    other = company(
        COSTS | {"2024": 11e6},
        premiums={"other": -130e6},
        basis_changes=KEYS["basis_changes"] | {"2025": -6e4},
        rbc_ratio=2.5,
    ).with_changes({"company.tax_rate": 0.25})
    ceded = mo.load_scenario("us-minimum", TREATY)
    measured = run(
        ceded.with_changes({"valuation.interest": 0.02}),
        2025,
        BOOK[:3],
        BOOK,
        earlier_scenario=ceded,
    )
    reports = {
        "changed": year_end.describe(run(other)),
        "measured": year_end.describe(measured),
        "value": value.describe(mo.value(BOOK.assign(reported_reserve=9e3), "2025-12-31", ceded)),
        "movement": movement.describe(
            mo.movement(BOOK[:3], BOOK[1:], "2024-12-31", "2025-12-31", ceded)
        ),
    }
    made = {name: workbook.render(report) for name, report in reports.items()}
    expected = {name: opened(made[name], data_only=True) for name in made}
    made["changed"] = workbook.render(year_end.describe(run()))
    books = {name: opened(made[name]) for name in made}
    for row in expected["changed"]["Inputs"].iter_rows():
        for cell in row:
            books["changed"]["Inputs"][cell.coordinate] = cell.value
    for name, worked in recalculated(books, tmp_path).items():
        live = formula_cells(books[name])
        if name == "changed":  # these two follow the run, and not the sheet of inputs
            live = [at for at in live if at[0] not in ("Causes", "Next year")]
        assert len(live) > 20
        found, wanted = (
            {at: b[at[0]][at[1]].value for at in live} for b in (worked, expected[name])
        )
        assert found == approx(wanted, abs=1e-5), name
    for sheet in ("Page 1", "Schedule F", "Schedule G", "Provision", "Admitted", "Tie"):
        cells = [cell for row in books["changed"][sheet].iter_rows() for cell in row]
        assert [cell for cell in cells if isinstance(cell.value, int | float)] == []
    assert [cell.value for cell in expected["measured"]["Tie"][6]][1:] == approx([0, 0], abs=1e-6)
