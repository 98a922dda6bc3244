"""Cases on disk, and what may be uploaded to them."""

import shutil
import tomllib
from copy import deepcopy

import pandas as pd
import pytest

import model_office as mo
from model_office.app.cases import Cases, put
from model_office.app.uploads import keep, open_scenario
from model_office.errors import InputError
from model_office.scenario.document import bundled_scenarios, read_document
from tests.helpers import ROOT

MIX = b"age,Whole Life\n30,1000\n"


@pytest.fixture
def cases(tmp_path):
    return Cases(tmp_path / "job" / "cases")


def edited(cases, name, changes):
    case = cases.by_name()[name]
    content = deepcopy(case.document.content)
    for key, value in changes.items():
        put(content, key, value)
    return cases.save(case, content)


def test_a_case_holds_only_its_changes(cases):
    changes = {("valuation", "interest"): "4%", ("plans", "10_year_term"): None}
    case = edited(cases, "rosser-1962", changes)
    assert tomllib.loads(case.path.read_text()) == {
        "extends": "rosser-1962",
        "written_by": f"model-office {mo.__version__}",
        "unset": ["plans.10_year_term"],
        "valuation": {"interest": "4%"},
    }
    assert Cases(cases.folder).by_name()["My rosser-1962"].changes == changes


@pytest.mark.parametrize("base", ["rosser-1962", "company-2026"])
def test_any_scenario_can_be_reached_from_any_other(cases, base):
    for path in (*bundled_scenarios().values(), ROOT / "tests/released/every-key.toml"):
        wanted = read_document(path).content
        found = cases.save(cases.by_name()[base], wanted).document.content
        stamps = {"illustrative": 0, "written_by": 0}
        assert found | stamps == wanted | stamps, path.name


def test_the_folder_can_be_moved_with_its_uploads(cases, tmp_path):
    (mix,) = keep(cases, {"mix.csv": MIX})
    keep(cases, {"mix.csv": MIX.replace(b"1000", b"5")})
    case = edited(cases, "rosser-1962", {("issues", "mix"): str(mix)})
    moved = shutil.move(cases.folder, tmp_path / "elsewhere")
    assert list(mo.load_scenario(moved / case.path.name).mix.amount) == [1000]


def test_a_case_of_the_last_release_reads_no_new_column_until_it_maps_one(tmp_path):
    cases = Cases(shutil.copytree(ROOT / "tests/released/saved-by-0baec77/cases", tmp_path / "c"))
    (extract,) = cases.folder.glob("files/*/Year end 2025.csv")
    pd.read_csv(extract, dtype=str).assign(TAX_RSV=7).to_csv(extract, index=False)

    def reads_it(case):
        total = mo.value(extract, "2025-12-31", case.path).to_frame().iloc[-1]
        return total["reported_tax_reserve"] > 0

    old = cases.by_name()["My us-minimum"]
    assert not reads_it(old)
    heir = cases.add("Heir", old.path)
    assert "written_by" in tomllib.loads(old.path.read_text())
    assert not reads_it(old)
    assert not reads_it(edited(cases, heir.name, {("years",): 7}))
    mapping = {("in_force", "columns", "reported_tax_reserve"): "TAX_RSV"}
    assert reads_it(edited(cases, old.name, mapping))

    own = tomllib.loads(old.path.read_text())["in_force"]
    same = {key: own[key] for key in ("plans", "statuses")} | {"columns": {"plan": "Kind"}}
    assert reads_it(
        edited(cases, "us-minimum", {("in_force",): same, ("saved", "file"): str(extract)})
    )


def test_a_base_can_be_renamed_but_not_deleted(cases):
    base = edited(cases, "rosser-1962", {("years",): 7})
    cases.add("Heir", base.path)
    base = cases.rename(base, "Plan A, 3.5%")
    assert cases.by_name()["Heir"].document.content["years"] == 7
    with pytest.raises(InputError, match='base of "Heir"'):
        cases.delete(base)


def test_an_edit_that_would_leave_a_case_unreadable_is_refused(cases):
    case = edited(cases, "rosser-1962", {("years",): 7})
    with pytest.raises(InputError, match="backslash"):
        edited(cases, case.name, {("valuation", "mortality"): "c:\table.csv"})
    assert cases.by_name()[case.name].changes == {("years",): 7}


@pytest.mark.parametrize(
    "name", ["", "../up", "a/b", "a\\b", "/top", "C:x", ".x", "x.", "NUL", "x" * 61, "Rosser-1962"]
)
def test_a_name_that_is_a_path_or_is_taken_is_refused(cases, tmp_path, name):
    with pytest.raises(InputError, match="name"):
        cases.add(name, bundled_scenarios()["rosser-1962"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["../../../mix.csv", "..\\mix.csv", "/mix.csv", "..", "m" * 500])
def test_an_upload_stays_in_the_folder_whatever_its_name(cases, name):
    (path,) = keep(cases, {name: MIX})
    assert path.resolve().parents[2] == cases.folder
    assert path.read_bytes() == MIX


@pytest.mark.parametrize(
    "naming",
    [
        "extends = 'rosser-1962'\nissues.mix = '{}'",
        "extends = 'rosser-1962'\nplans = '{}'",
        "extends = 'rosser-1962'\nplans = {{ file = '{}' }}",
        "extends = '{}'",
    ],
)
def test_an_uploaded_scenario_reads_nothing_outside_the_folder(cases, tmp_path, naming):
    outside = tmp_path / "private.csv"
    outside.write_bytes(MIX)
    for path in (outside, "../../private.csv", "../../../../private.csv"):
        with pytest.raises(InputError, match=r'"private\.csv", which is not in the cases folder'):
            open_scenario(cases, {"theirs.toml": naming.format(path).encode()})


def test_a_scenario_opens_with_the_files_that_come_with_it(cases):
    text = "extends = 'rosser-1962'\nissues.mix = '../in/mix.csv'\nsaved.file = '../in/gone.csv'"
    case = open_scenario(cases, {"theirs.toml": text.encode(), "mix.csv": MIX})
    opened = mo.load_scenario(case.path)
    assert (case.name, list(opened.mix.amount), opened.settings.saved.file) == (
        "theirs",
        [1000],
        None,
    )


def test_a_reports_scenario_finds_a_file_that_was_uploaded_before(cases):
    (mix,) = keep(cases, {"mix.csv": MIX})
    text = f"extends = 'rosser-1962'\nissues.mix = '../../cases/files/{mix.parent.name}/mix.csv'"
    case = open_scenario(cases, {"scenario.toml": text.encode()})
    assert list(mo.load_scenario(case.path).mix.amount) == [1000]


def test_overrides_at_the_start_make_one_case_however_often_they_are_given(cases):
    for _ in range(2):
        given = cases.starting_on(mo.load_scenario(changes={"years": 9}).document).given
    assert list(cases.folder.iterdir()) == [given]
    assert mo.load_scenario(given).settings.years == 9
