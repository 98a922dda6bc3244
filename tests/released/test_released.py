"""What a release gave, and what it saved, must hold in every later one."""

import shutil
import tomllib

import pytest

import model_office as mo
from model_office.app.cases import Cases
from model_office.inputs.source import Section
from tests.released import record
from tests.released.record import corrections, figures_of, interface, moved, recorded, released
from tests.released.runs import CASES, FILES, HERE, RELEASES, RUNS, SAVED, load

ALWAYS_LAST = {"reserves": "method"}


@pytest.mark.parametrize("run", RUNS)
def test_the_released_figures_hold(run):
    tables = list(released(run))
    assert tables
    for release, table, columns in tables:
        kept = [column for column in figures_of(run)[table] if column in columns]
        assert kept == list(columns), f"{table}, as in {release}"
    assert not moved(run), "If the released figures were wrong, see tests/released/record.py."


def test_a_commands_new_columns_come_after_the_released_ones():
    known, found = {}, {}
    for run in ("commands", "later commands"):
        for _, table, columns in released(run):
            line = table.partition(": ")[2]
            known.setdefault(line, set()).update(columns)
            found[line] = list(figures_of(run)[table])
    for line, columns in known.items():
        if last := ALWAYS_LAST.get(line.split()[0]):
            assert found[line].pop() == last
            columns.remove(last)
        assert set(found[line][: len(columns)]) == columns, line


@pytest.mark.parametrize("release", RELEASES)
def test_names_commands_and_arguments_only_grow(release):
    def by_name(arguments):
        return {each.lstrip("*").partition("=")[0]: each for each in arguments}

    def by_place(arguments):
        return [each.partition("=")[0] for each in arguments if each[0] != "*"]

    present = interface()
    for name, before in recorded(release, "interface").items():
        now, places = by_name(present[name]), by_place(before)
        assert by_place(present[name])[: len(places)] == places, name
        for argument, written in by_name(before).items():
            default = "".join(written.partition("=")[1:])
            assert now.pop(argument).endswith(default), f"{name}: {argument}"
        assert all("=" in new for new in now.values()), f"{name} needs a new argument"


def test_each_correction_is_of_a_released_figure_and_has_one_reason():
    pinned = [key for group in corrections().values() for key in group]
    assert len(pinned) == len(set(pinned))
    assert set(pinned) <= {
        f"{table}: {column}"
        for release in RELEASES
        for table, columns in recorded(release).items()
        for column in columns
    }


def test_a_correction_holds_a_figure_to_its_new_value(tmp_path, monkeypatch):
    figures = {"us-minimum: value": {"statement": 1.0}}
    monkeypatch.setattr(record, "figures_of", lambda _: figures)
    monkeypatch.setattr(record, "CORRECTIONS", tmp_path / "corrections.toml")
    record.CORRECTIONS.touch()
    for reason in ("Too high.", "Too low."):
        figures["us-minimum: value"]["statement"] += 1
        assert list(moved("us-minimum")) == ["us-minimum: value: statement"]
        record.main(["us-minimum", "--pin", reason])
        assert not moved("us-minimum")
        assert list(corrections()) == [reason]


def keys(value):
    match value:
        case Section():
            return keys({key: getattr(value, key) for key in value.model_fields_set})
        case dict():
            return {*map(str, value)}.union(*map(keys, value.values()))
        case list() | tuple():
            return set().union(*map(keys, value))
    return set()


def keys_in(path):
    return keys(tomllib.loads(path.read_text("utf-8"))) - {"extends", "unset"}


def test_a_saved_scenario_opens_with_every_key_that_it_was_saved_with():
    assert keys_in(HERE / "every-key.toml") <= keys(load("every-key").settings)


@pytest.mark.parametrize("name", ["1959-act", "present-law", "value-scenario"])
def test_a_saved_run_opens_whole(name):
    path = SAVED / f"{name}.toml"
    assert keys_in(path) <= keys(mo.load_scenario(path).settings)


def test_a_saved_run_still_knows_whether_its_file_has_changed(tmp_path):
    book = shutil.copytree(FILES, tmp_path / FILES.name) / "book-2025.csv"
    path = shutil.copytree(SAVED, tmp_path / SAVED.name) / "value-scenario.toml"
    before = mo.value(book, "2025-12-31", path).notices
    book.write_bytes(book.read_bytes() + b"\n")
    assert len(mo.value(book, "2025-12-31", path).notices) == len(before) + 1


def test_the_pages_cases_open_whole_wherever_the_folder_is_moved(tmp_path):
    folder = shutil.copytree(CASES, tmp_path / "moved")
    own = {name: case for name, case in Cases(folder).by_name().items() if case.is_own}
    assert own.keys() == {"My us-minimum", "My rosser-1962", "Interest at 3.5% (no term)", "lapses"}
    for case in own.values():
        assert keys_in(case.path) <= keys(mo.load_scenario(case.path).settings)
        assert not any(file.is_relative_to(CASES) for file in case.document.files())
    saved = mo.load_scenario(own["My us-minimum"].path).settings.saved
    assert [(str(each.as_of), each.file) for each in (saved.earlier, saved)] == [
        (f"{year}-12-31", str(next(folder.glob(f"files/*/Year end {year}.csv"))))
        for year in (2024, 2025)
    ]
