import doctest
import shutil
import subprocess
from functools import cache
from io import BytesIO, StringIO

import numpy as np
import openpyxl
import pytest
import xarray as xr

import model_office as mo
from model_office.reporting import workbook
from model_office.reporting.reports.project import describe, tables
from model_office.reporting.reports.project.findings import finding
from model_office.reporting.reports.project.views import View
from model_office.reporting.terminal import print_report

FIGURES = ["in_force", "statement", "exact", "approximate"]
LATER_BASIS = [{"issued_from": 1966, "mortality": "1958-cso", "interest": 0.035}]


def projected(changes):
    return mo.project(mo.load_scenario("rosser-1962", changes))


@cache
def rosser():
    return describe(projected({}))


def titles(report):
    return {chart.name: chart.title for chart in report.charts}


def test_table_4_fits_100_columns_in_one_piece():
    print_report(rosser(), stream := StringIO(), width=100)
    lines = stream.getvalue().splitlines()
    assert max(map(len, lines)) <= 100
    last_rows = [line.split()[-1] for line in lines if line.startswith("  25 ")]
    # The published unrounded values for the office in year 25.
    assert last_rows == ["1,372,732,205", "260,499,737", "266,329,319", "1.0224"]
    year, *_, block, office = rosser().tables[0].columns
    assert list(year.values) == [1, 2, 5, 10, 15, 20, 25]
    assert (block.heading, office.heading) == ("Block total", "Equal annual issues")


def test_rossers_finding_and_chart_titles():
    # 266,329,319 less 260,499,737; and each less the statement reserve of 245,592,524.
    assert rosser().finding == (
        "Approximate revaluation gives the office the larger reserve in all 25 years; "
        "in year 25 (1986) approximate is $5.8 million, or 2.24%, above exact."
    )
    found = titles(rosser())
    assert list(found) == ["ratio", "addition", "difference-by-plan", "run-off", "ratio-by-age"]
    assert "from 1.209 in year 1 to 1.022 in year 25" in found["ratio"]
    assert "adds $20.7 million to statutory reserves, and exact adds $14.9" in found["addition"]


@pytest.mark.parametrize(
    ("gaps", "lead", "margin"),
    [
        ([5], "Approximate {} in year 1", "in year 1 (1962) approximate is $5, or 5%, above"),
        (
            [-5, -6, -7],
            "Exact {} in all 3 years",
            "in year 3 (1964) approximate is $7, or 7%, below",
        ),
        (
            [-5, -1, 2, 3, 4],
            "Exact {} in years 1 and 2, and approximate in years 3 to 5",
            "in year 5 (1966) approximate is $4, or 4%, above",
        ),
        (
            [2, 9, 4, 0],
            "Approximate {} in years 1 to 3",
            "at the widest, in year 2 (1963), approximate is $9, or 9%, above",
        ),
        (
            [1, -1] * 4,
            "Approximate {} in 4 of the 8 years, and exact in 4 of the 8 years",
            "in year 8 (1969) approximate is $1, or 1%, below",
        ),
    ],
)
def test_the_finding_follows_the_figures(gaps, lead, margin):
    exact = xr.DataArray(
        np.full((1, len(gaps)), 100.0), {"plan": ["a"], "year": np.arange(1, len(gaps) + 1)}
    )
    office = View("", xr.Dataset({"exact": exact, "approximate": exact + np.array(gaps)}), 1962)
    words = lead.format("revaluation gives the office the larger reserve")
    assert finding(office) == f"{words}; {margin} exact."


def test_no_title_claims_a_lead_on_a_net_level_basis():
    report = describe(projected({"valuation.method": "net_level"}))
    assert "same reserve in every year" in report.finding
    assert not [title for title in titles(report).values() if "lead" in title or "ahead" in title]


def test_short_term_earns_nothing_under_approximate_so_exact_leads():
    report = describe(projected({"issues.mix": {"10_year_term": {"40": 1e6}}, "years": 12}))
    found = titles(report)
    assert report.finding.startswith("Exact revaluation")
    assert found["ratio"].startswith("Exact stays ahead")
    assert "approximate revaluation adds $0 " in found["addition"]
    assert found["difference-by-plan"].startswith("10-year term favors exact")
    assert found["run-off"].endswith("none after year 10")
    assert found["ratio-by-age"] == "Exact leads at issue age 40"


def test_a_growing_office_is_not_called_equal_issues():
    report = describe(projected({"issues.growth": 0.05}))
    assert report.tables[0].columns[-1].heading == "Office, 5% growth"
    assert "Growth" in report.what_if.note


def test_a_dial_that_changes_only_ages_still_ends_equal_issues():
    older = {"plans": ["whole_life"], "age_shift": 5, "from_year": 1967}
    assert (
        describe(projected({"dials.older": older})).tables[0].columns[-1].heading == "Office total"
    )


def test_an_office_with_no_new_business_has_no_block(tmp_path):
    policies = tmp_path / "policies.csv"
    policies.write_text("plan,amount,issue_age,issue_year\nwhole_life,1000000,30,1955\n")
    (tmp_path / "closed.toml").write_text(
        'extends = "rosser-1962"\nunset = ["issues.mix"]\n'
        '[in_force]\nfile = "policies.csv"\nas_of = 1961-12-31\n'
    )
    report = describe(mo.project(mo.load_scenario(tmp_path / "closed.toml")))
    headings = [column.heading for column in report.tables[0].columns]
    assert headings == ["Year", "Whole life", "Office total"]
    assert report.what_if is None
    assert titles(report)["run-off"].startswith("The office has")
    assert "ratio-by-age" not in titles(report)


def test_deficiency_is_shown_only_where_there_is_some():
    cheap = describe(projected({"plans.whole_life.gross_premiums": 5}))
    assert "Deficiency" in [table.sheet for table in cheap.tables]
    assert "Deficiency" not in [table.sheet for table in rosser().tables]


def test_the_roll_forward_adds_up():
    figures = {column.heading: column.values for column in rosser().tables[-1].columns}
    gone = figures["Deaths"] + figures["Lapses and surrenders"] + figures["Expiries"]
    assert figures["Opening"] + figures["Issues"] - gone == pytest.approx(figures["Closing"])


def test_years_shown():
    assert doctest.testmod(tables) == (0, 1)
    for horizon in range(1, 201):
        years = tables.shown_years(horizon)
        assert (years[0], years[-1]) == (1, horizon)
        assert len(years) <= 12


def test_a_cell_with_no_amount_is_offered_on_the_what_if_sheet():
    what_if = describe(projected({"issues.mix": {"whole_life": {"30": 1000, "45": 0}}})).what_if
    assert (what_if.issue_ages, what_if.amounts) == ([30, 45], [1000, 0])


def what_if_results(file):
    sheet = openpyxl.load_workbook(file, data_only=True)["What-if"]
    assert sheet["D3"].value == pytest.approx(sheet["Q29"].value)
    return np.array([[cell.value for cell in row] for row in sheet["G5:R29"]], dtype=float)


def engine_results(projection):
    columns = []
    for view in (projection.block.sum("plan"), projection.office.sum("plan")):
        exact, approximate = view["exact"], view["approximate"]
        columns += [*(view[name] for name in FIGURES), approximate - exact, approximate / exact]
    return np.column_stack(columns)


def test_the_what_if_sheet_shows_results_before_any_recalculation():
    shown = what_if_results(BytesIO(workbook.render(rosser())))
    assert shown == pytest.approx(engine_results(projected({})), rel=1e-10)


def test_the_what_if_sheet_follows_a_change_as_the_engine_does(tmp_path):
    program = shutil.which("soffice") or pytest.skip("LibreOffice (soffice) is not on PATH")
    mix = {"whole_life": {"30": 24e6, "60": 2e6}, "20_year_term": {"40": 1e6}}
    changed = mix | {"whole_life": {"30": 24e6, "60": 75e6}}
    cases = {"one-basis.xlsx": {}, "two-bases.xlsx": {"valuation.rules": LATER_BASIS}}
    for name, changes in cases.items():
        report = describe(projected({"issues.mix": mix, **changes}))
        book = openpyxl.load_workbook(BytesIO(workbook.render(report)))
        plan, age, amount = book["What-if"]["A6:C6"][0]
        assert (plan.value, age.value, amount.value) == ("Whole life", 60, 2e6)
        amount.value = 75e6
        book.save(tmp_path / name)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *cases]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    for name, changes in cases.items():
        expected = engine_results(projected({"issues.mix": changed, **changes}))
        assert what_if_results(tmp_path / "out" / name) == pytest.approx(expected, rel=1e-10)
