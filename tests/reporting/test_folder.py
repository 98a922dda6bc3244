from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest

from model_office import disk
from model_office.errors import InputError
from model_office.reporting import workbook
from model_office.reporting.folder import write_report
from tests.reporting.samples import every_chart, sample_report

FIRST = sample_report(["first"])
SECOND = replace(sample_report(["second"]), texts={"scenario.toml": "years = 4\n"})


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_commands_share_a_folder(tmp_path):
    bars = every_chart(["a"], 3)[3]
    written = write_report(replace(FIRST, charts=[bars]), tmp_path)
    before = held(tmp_path)
    others = write_report(replace(SECOND, command="sweep"), tmp_path)
    plain = ["report.html", "report.xlsx", "results.csv", "scenario.toml"]
    assert [path.name for path in written] == [*plain, "bars.png", "bars.svg"]
    assert [path.name for path in others] == [f"sweep-{name}" for name in plain]
    assert before.items() < held(tmp_path).items()


def test_a_new_run_replaces_its_own_files_and_no_others(tmp_path):
    write_report(replace(FIRST, texts={"old.txt": "ours", "edited.txt": "ours"}), tmp_path)
    (tmp_path / "edited.txt").write_text("mine now")
    (tmp_path / "notes.txt").write_text("mine")
    write_report(SECOND, tmp_path)
    files = held(tmp_path)
    assert b"second" in files["results.csv"]
    assert (files["notes.txt"], files["edited.txt"]) == (b"mine", b"mine now")
    assert not [name for name in files if name == "old.txt" or "kept" in name]


def test_a_file_of_the_users_that_is_in_the_way_is_kept(tmp_path):
    notices = []
    for text in ("mine", "mine again"):
        (tmp_path / "report.xlsx").write_text(text)
        write_report(FIRST, tmp_path, notify=notices.append)
    assert (tmp_path / "report.kept-1.xlsx").read_text() == "mine"
    assert (tmp_path / "report.kept-2.xlsx").read_text() == "mine again"
    assert len(notices) == 2
    assert "report.kept-1.xlsx" in notices[0]


def test_an_input_is_never_replaced(tmp_path):
    write_report(FIRST, tmp_path)
    scenario = tmp_path / "scenario.toml"
    write_report(FIRST, tmp_path, protect=[scenario])
    before = held(tmp_path)
    with pytest.raises(InputError, match=r"scenario\.toml: the report would replace this input"):
        write_report(SECOND, tmp_path, protect=[scenario])
    assert held(tmp_path) == before


def test_a_failure_in_rendering_leaves_the_earlier_report(tmp_path, monkeypatch):
    write_report(FIRST, tmp_path)
    before = held(tmp_path)
    monkeypatch.setattr(workbook, "render", lambda report: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write_report(SECOND, tmp_path)
    assert held(tmp_path) == before


@pytest.mark.parametrize("failing_move", [2, 7])
def test_a_locked_file_leaves_the_earlier_report(tmp_path, monkeypatch, failing_move):
    write_report(FIRST, tmp_path)
    before, move, moves = held(tmp_path), Path.replace, []

    def locked(source, target):
        moves.append(source)
        if len(moves) in (failing_move, failing_move + 1):  # the first try, and the one more
            raise PermissionError(13, "Permission denied")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(disk, "PAUSES", [0])
    with pytest.raises(InputError, match="Close it if it is open"):
        write_report(SECOND, tmp_path)
    assert held(tmp_path) == before


@pytest.mark.parametrize("folder", ["file", "file/below", "."])
def test_something_in_the_way_is_bad_input(tmp_path, folder):
    (tmp_path / "file").touch()
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match="is in the way"):
        write_report(FIRST, tmp_path / folder)


def test_no_name_or_link_leads_out_of_the_folder(tmp_path):
    folder, outside = tmp_path / "report", tmp_path / "outside.txt"
    folder.mkdir()
    outside.write_text("untouched")
    (folder / "results.csv").symlink_to(outside)
    texts = {"../outside.txt": "a", "..\\outside.txt": "b", str(outside): "c", "..": "d"}
    written = write_report(replace(FIRST, texts=texts), folder)
    assert {path.resolve().parent for path in written} == {folder.resolve()}
    assert sorted(path.read_text() for path in written[3:]) == ["a", "b", "c", "d"]
    assert outside.read_text() == "untouched"


def test_a_big_file_is_copied_in_with_the_rest(tmp_path):
    (streamed := BytesIO()).write(b"row\n1\n")
    report = replace(FIRST, command="value")
    written = write_report(report, tmp_path / "report", attach={"audit.csv": streamed})
    assert (written[-1].name, written[-1].read_text()) == ("value-audit.csv", "row\n1\n")


def test_a_csv_file_tells_excel_its_encoding_only_where_it_must(tmp_path):
    for name, start in (("plain", b"plan"), ("終身", b"\xef\xbb\xbfplan")):
        assert write_report(sample_report([name]), tmp_path)[2].read_bytes().startswith(start)
