"""A full disk, a file that is held, and a name that Windows keeps: a clear error, and no loss."""

import errno
import io
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from model_office import disk
from model_office.app.cases import write_whole
from model_office.errors import InputError
from model_office.reporting import folder
from model_office.reporting.plan_sheet import write_plan_sheet
from model_office.reporting.swapping import swap_in
from tests.helpers import ROOT, command

HEADINGS = "policy_id,plan,issue_age,issue_date,amount\n"
GOOD = HEADINGS + "".join(f"{n},whole_life,35,1965-03-21,50000\n" for n in range(1, 10))
DATED = ("--as-of", "1971-12-31")
OUT = ("--out", "out", "--format", "csv")


class FullDisk(io.FileIO):
    """Like a real one, it lets the file be made, and a buffer hides the fault until later."""

    def write(self, _):
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.csv").write_text(GOOD)
    Path("bad.csv").write_text(GOOD + "10,whole_life,old,1965-03-21,1000\n")
    Path("codes.csv").write_text(GOOD + "10,OL7,35,1965-03-21,1000\n")
    rendered = folder._rendered
    monkeypatch.setattr(  # charts are slow, and beside the point
        folder, "_rendered", lambda report, out: rendered(replace(report, charts=()), out)
    )
    monkeypatch.setattr(disk, "PAUSES", [0] * len(disk.PAUSES))


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def full(tmp_path_factory, monkeypatch):
    usual, spool = Path.open, tmp_path_factory.mktemp("temporary") / "spool"

    def opened(path, mode="r", *rest, **more):
        if mode in ("wb", "xb"):
            return io.BufferedWriter(FullDisk(path, mode))
        return usual(path, mode, *rest, **more)

    monkeypatch.setattr(Path, "open", opened)
    monkeypatch.setattr(disk, "TemporaryFile", lambda: io.BufferedRandom(FullDisk(spool, "w+b")))


@pytest.mark.parametrize(
    ("named", "arguments"),
    [
        ("mine.toml", ("new", "mine")),
        ("p.csv", ("value", "codes.csv", *DATED, "--write-plans", "p.csv")),
        ("p.xlsx", ("value", "codes.csv", *DATED, "--write-plans", "p.xlsx")),
        ("out", ("value", "good.csv", *DATED, *OUT)),
        ("temporary folder", ("value", "good.csv", *DATED, "--per-policy", *OUT)),
        ("temporary folder", ("value", "bad.csv", *DATED, "--skip-bad-rows", *OUT)),
        (
            "temporary folder",
            ("movement", "good.csv", "good.csv", "--from", "1970-12-31", "--to", "1971-12-31"),
        ),
    ],
)
def test_a_full_disk_is_named_and_nothing_is_left(full, named, arguments):
    before, outcome = files(), command(*arguments)
    assert outcome.code == 2
    assert f"{named}: it cannot be written (the disk is full). Free some space" in outcome.err
    assert files() == before


def test_a_run_that_writes_nothing_needs_no_space(monkeypatch):
    monkeypatch.setattr(disk, "TemporaryFile", None)
    assert len(command("value", "good.csv", *DATED, "--format", "csv").rows())


def test_a_full_disk_leaves_the_apps_case_as_it_was(full):
    before = files()
    with pytest.raises(InputError, match="the disk is full"):
        write_whole(Path("good.csv"), b"new")
    assert files() == before


def version_into(output):
    arguments = [sys.executable, "-m", "model_office", "--version"]
    ended = subprocess.run(arguments, stdout=output, stderr=subprocess.PIPE, text=True, cwd=ROOT)
    return ended.returncode, ended.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is always full")
def test_output_sent_to_a_full_disk():
    with Path("/dev/full").open("w") as output:
        code, said = version_into(output)
    assert code == 2 and said.count("\n") == 1 and "the disk is full" in said


def test_output_sent_to_a_program_that_has_stopped_reading():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as output:
        assert version_into(output) == (1, "")


def test_a_file_in_the_place_of_a_folder_is_not_taken_for_the_new_file():
    outcome = command("new", "good.csv/mine.toml")
    assert outcome.code == 2 and "already there" not in outcome.err


def hold(monkeypatch, method, name, tries):
    """Refuse so many tries at the file, as Windows does while another program has it open."""
    usual, left = getattr(Path, method), [None] * tries

    def refusing(path, *rest, **more):
        if path.name == name and left and path.exists():
            left.pop()
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return usual(path, *rest, **more)

    monkeypatch.setattr(Path, method, refusing)
    return left


@pytest.mark.parametrize(
    ("method", "name"),
    [("replace", "book.xlsx"), ("unlink", "journal.json"), ("open", "book.xlsx")],
)
def test_a_file_held_for_a_moment_is_waited_for(monkeypatch, method, name):
    swap_in({"book.xlsx": b"old"}, Path("out"), "project", [])
    left = hold(monkeypatch, method, name, tries=4)
    assert swap_in({"book.xlsx": b"new"}, Path("out"), "project", []) == []
    assert not left and Path("out/book.xlsx").read_bytes() == b"new"


def test_a_file_that_stays_held_is_named(monkeypatch):
    hold(monkeypatch, "replace", "book.xlsx", tries=100)
    with pytest.raises(InputError) as raised:
        swap_in({"page.html": b"", "book.xlsx": b""}, Path("out"), "project", [])
    assert raised.value.faults[0].place.file == str(Path("out/book.xlsx"))
    assert not list(Path("out").iterdir())


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows will not move an open file")
def test_a_file_that_is_really_open_is_waited_for(monkeypatch):
    swap_in({"book.xlsx": b"old"}, Path("out"), "project", [])
    with Path("out/book.xlsx").open("rb") as held:
        monkeypatch.setattr(disk.time, "sleep", lambda _: held.close())
        swap_in({"book.xlsx": b"new"}, Path("out"), "project", [])
        assert held.closed and Path("out/book.xlsx").read_bytes() == b"new"


@pytest.mark.parametrize(
    "arguments",
    [
        ("new", "con"),
        ("new", "NUL.toml"),
        ("new", "at 12:30"),
        ("value", "codes.csv", *DATED, "--write-plans", "prn.xlsx"),
        ("value", "good.csv", *DATED, "--out", "aux/2025"),
        ("app", "roser-1962", "--cases", "com1"),
    ],
)
def test_a_name_that_windows_keeps_is_refused(monkeypatch, arguments):
    monkeypatch.setattr(disk, "ON_WINDOWS", True)
    before, outcome = files(), command(*arguments)
    assert outcome.code == 2 and "Windows allows no file or folder" in outcome.err
    assert files() == before
    assert command("new", Path("console").resolve()).code == 0


def test_a_plan_code_stays_text_in_the_sheet_of_plans():
    codes = ["=1+1", "{=1+1}", "<r><t>x</t></r>", "http://a.invalid", "007", "a\x1bb"]
    write_plan_sheet(pd.DataFrame({"plan": codes, "policies": 1, "amount": 5.0}), Path("p.xlsx"))
    _, *cells = openpyxl.load_workbook("p.xlsx")["Plans"]["A"]
    assert [cell.value.strip() for cell in cells] == [*codes[:-1], "a b"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_the_audit_file_is_never_lost():
    assert command("value", "good.csv", *DATED, "--per-policy", *OUT).code == 0
    audit, saved = Path("out/value-policies.csv"), "out/value-scenario.toml"
    listed = audit.read_bytes()
    assert command("value", "--scenario", saved, *OUT).code == 0
    assert audit.read_bytes() == listed
    assert command("value", "--scenario", saved, "--format", "csv").code == 0
    assert not Path("reports").exists()
    assert "kept as value-policies.kept-1.csv" in command("value", "good.csv", *DATED, *OUT).err
    assert Path("out/value-policies.kept-1.csv").read_bytes() == listed and not audit.exists()
