import json
import subprocess
import sys

import pandas as pd
import pytest

import model_office as mo
from tests.helpers import ROOT, command

PROJECT_COLUMNS = ["view", "year", "plan", "in_force", "statement", "exact", "approximate", "ratio"]
RESERVES_COLUMNS = [
    "policy_year", "death_benefit", "gross_premium", "net_premium", "terminal_reserve",
    "formula_mean_reserve", "statement", "deficiency", "total", "exact", "approximate", "ratio",
]  # fmt: skip


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_project_prints_the_table_and_writes_a_report_that_repeats_it(tmp_path):
    outcome = command("project")
    assert "266,329,319" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 100
    assert "rosser-1962" in outcome.out.splitlines()[-1]
    folder = tmp_path / "reports" / "rosser-1962"
    assert len(list(folder.glob("*.png"))) == len(list(folder.glob("*.svg"))) == 5
    repeated = command("project", folder / "scenario.toml", "--format", "csv").rows()
    pd.testing.assert_frame_equal(repeated, pd.read_csv(folder / "results.csv"))


def test_rows_for_programs_write_no_file(tmp_path):
    rows = command("project", "--format", "csv").rows()
    assert list(rows)[:8] == PROJECT_COLUMNS
    assert (rows["ratio"].isna() == (rows["in_force"] == 0)).all()
    as_json = pd.DataFrame(json.loads(command("project", "--format", "json").out))
    blank = {"tax_reserve": float, "tax_reserve_net": float}
    pd.testing.assert_frame_equal(as_json.astype(blank), rows, rtol=1e-14)
    assert not list(tmp_path.iterdir())


def test_reserves_has_its_columns():
    rows = command("reserves", "--plan", "20-Pay Life", "--age", 30, "--format", "csv").rows()
    assert list(rows)[:12] == RESERVES_COLUMNS
    assert rows["policy_year"].tolist() == list(range(1, 71))


@pytest.mark.parametrize(
    ("name", "plan", "heading"),
    [
        ("rosser-1962", "whole_life", "Cash value"),
        ("deficiency", "preferred_life", "is deficient"),
        ("decreasing-term", "mortgage_term", "Additional reserve"),
        ("second-to-die", "survivorship", "who is alive"),
        ("split-interest", "whole_life", "Crossover"),
    ],
)
def test_reserves_for_people(name, plan, heading):
    outcome = command("reserves", name, "--plan", plan, "--age", 35)
    assert heading in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 100


def test_methods_side_by_side_get_a_chart(tmp_path):
    cell = ["--plan", "renewable_term", "--age", 35]
    outcome = command(
        "reserves", "renewable-term", *cell, "--method", "fpt,segmented", "--out", "out"
    )
    assert "The methods differ most" in outcome.out
    assert (tmp_path / "out" / "reserves-by-year.png").exists()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--plan", "whole_lfe", "--age", 30], 'mean "whole_life"'),
        (["--plan", "whole_life", "--age", -1], "age: -1"),
        (["--plan", "whole_life", "--age", 30, "--method", "ftp"], 'mean "fpt"'),
        (["--plan", "\x1b[31m", "--age", 30], 'called " [31m"'),
    ],
)
def test_reserves_refuses_a_bad_cell(options, said):
    outcome = command("reserves", *options)
    assert outcome.code == 2
    assert said in outcome.err


def test_new_writes_a_scenario_that_runs_and_never_overwrites(tmp_path):
    assert command("new", "mine.toml").code == 0
    assert "endowment_65" in set(command("project", "mine.toml", "--format", "csv").rows()["plan"])
    (tmp_path / "mine.toml").write_text("my work")
    assert command("new", "mine.toml").code == 2
    assert (tmp_path / "mine.toml").read_text() == "my work"


def test_list_shows_scenarios_and_tables():
    assert {"rosser-1962", "1941-cso", "moorhead-s"} <= set(command("list").out.split())


def test_list_searches_the_soa():
    pytest.importorskip("pymort")
    assert command("list", "annuity 2000", "--format", "csv").rows()["name"].isin(["soa:887"]).any()


@pytest.mark.parametrize(
    ("module", "libraries"),
    [("cli", {"numpy", "pydantic", "rich"}), ("analysis.value", {"xarray", "matplotlib"})],
)
def test_no_heavy_library_is_loaded_before_it_is_needed(module, libraries):
    program = f"import sys, model_office.{module}; print({libraries} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True, cwd=ROOT).strip()
        == "set()"
    )


def test_the_package_runs_as_a_module():
    said = subprocess.check_output(
        [sys.executable, "-m", "model_office", "--version"], text=True, cwd=ROOT
    )
    assert said.split() == ["model-office", mo.__version__]


def test_value_takes_the_file_and_date_that_open_the_scenario(tmp_path):
    file = tmp_path / "held.csv"
    file.write_text("plan,issue_age,issue_date,amount\nwhole_life,35,1950-06-01,7000\n")
    opening = "--set", f"in_force={{file='{file}', as_of=1961-12-31}}", "--format", "csv"
    assert command("value", *opening).rows()["in_force"].tolist() == [7000, 7000]
    assert "--as-of is missing" in command("value", tmp_path / "other.csv", *opening).err
