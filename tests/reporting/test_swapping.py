"""However a run ends, its folder holds the old report or the new one."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest

from model_office.errors import InputError
from model_office.reporting import exclusive, swapping
from model_office.reporting.attachments import Attachments
from model_office.reporting.swapping import restore, swap_in
from tests.helpers import ROOT, command

EARLIER = {"page.html": b"old", "book.xlsx": b"old", "dropped.png": b"old"}
LATER = {"page.html": b"new", "book.xlsx": b"new", "added.png": b"new"}
CHILD = f"""
import os, pathlib, signal, sys
from model_office.reporting.swapping import swap_in

signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
replace = os.replace
def replace_and_signal(source, target):
    replace(source, target)
    if os.path.basename(source) == "page.html":
        os.kill(os.getpid(), int(sys.argv[2]))
os.replace = replace_and_signal
swap_in({LATER}, pathlib.Path(sys.argv[1]), "project", [])
"""
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and permissions")


def held(folder):
    return {
        str(path.relative_to(folder)): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


def earlier(folder):
    """A report whose workbook the user has edited."""
    swap_in(EARLIER, folder, "project", [])
    (folder / "book.xlsx").write_text("mine")
    return folder


def later(folder):
    swap_in(LATER, folder, "project", [])
    return folder


@pytest.fixture
def old(tmp_path):
    return held(earlier(tmp_path / "old"))


@pytest.fixture
def new(tmp_path):
    return held(later(earlier(tmp_path / "new")))


@contextmanager
def before_each_line(action):
    def trace(frame, event, _):
        if frame.f_code.co_filename != swapping.__file__:
            return None
        if event == "line":
            action()
        return trace

    usual = sys.gettrace()
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(usual)


def killed_at_every_step(run, folder):
    """A copy of the folder in each state that the run takes it through."""
    states, copies = [], []

    def copy():
        if (state := held(folder)) not in states:
            states.append(state)
            copies.append(shutil.copytree(folder, f"{folder}-{len(states)}"))

    with before_each_line(copy):
        run(folder)
    return [folder.parent / each for each in copies]


def test_ctrl_c_at_every_step(tmp_path, old, new):
    signal.set_wakeup_fd(-1)  # on Windows, an earlier test's event loop leaves a closed socket here
    ends = []
    for step in count():
        folder, lines = earlier(tmp_path / str(step)), count()

        def interrupt(step=step, lines=lines):
            if next(lines) == step:
                signal.raise_signal(signal.SIGINT)

        usual = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with before_each_line(interrupt):
                later(folder)
            break
        except KeyboardInterrupt:
            ends.append([old, new].index(held(folder)))
        finally:
            signal.signal(signal.SIGINT, usual)
    assert len(ends) > 100
    assert set(ends) == {0, 1}


def test_a_kill_at_every_step_and_again_at_every_step_of_the_recovery(tmp_path, old, new):
    def another_command(folder):
        swap_in({}, folder, "sweep", [])
        (folder / ".sweep-files.json").unlink()

    killed = killed_at_every_step(later, earlier(tmp_path / "killed"))
    killed_twice = [twice for once in killed for twice in killed_at_every_step(restore, once)]
    assert len(killed) > 15
    for folder in killed_twice:
        another_command(folder)
        assert held(folder) in (old, new)
    assert all(held(later(folder)) == new for folder in killed)


def test_a_file_edited_after_a_kill_is_kept(tmp_path):
    killed = killed_at_every_step(later, earlier(tmp_path / "killed"))
    folder = next(each for each in killed if held(each).get("page.html") == b"new")
    (folder / "page.html").write_text("my notes")
    files = held(later(folder))
    assert (files["page.kept-1.html"], files["book.kept-1.xlsx"]) == (b"my notes", b"mine")


def test_a_saved_scenario_that_a_killed_run_moved_aside_still_opens(tmp_path):
    def write(folder):
        swap_in({"scenario.toml": b'extends = "rosser-1962"'}, folder, "project", [])

    write(tmp_path / "killed")
    killed = killed_at_every_step(write, tmp_path / "killed")
    folder = next(each for each in killed if "scenario.toml" not in held(each))
    assert len(command("project", folder / "scenario.toml", "--format", "csv").rows())


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_real_signal_amid_the_moves(tmp_path, old, new, name):
    folder, number = earlier(tmp_path / "report"), int(signal.Signals[name])
    child = [sys.executable, "-c", CHILD, folder, str(number)]
    assert subprocess.run(child, cwd=ROOT, capture_output=True).returncode == -number
    if name == "SIGKILL":
        assert held(folder) not in (old, new)
        restore(folder)
    assert held(folder) == (old if name == "SIGKILL" else new)


def test_runs_in_threads_take_turns(tmp_path):
    def write(run):
        return swap_in(dict.fromkeys(LATER, bytes([run])), tmp_path, "project", [])

    with ThreadPoolExecutor(6) as pool:
        assert not any(list(pool.map(write, range(30))))
    files = held(tmp_path)
    assert files.keys() == {*LATER, ".project-files.json"}
    assert len({files[name] for name in LATER}) == 1


def test_a_run_does_not_wait_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(exclusive, "LONGEST_WAIT", -1)
    with exclusive.exclusive(tmp_path), pytest.raises(InputError, match="another run"):
        later(tmp_path)


@posix
def test_nothing_is_private_or_left_among_temporary_files(tmp_path, monkeypatch):
    """On Windows, the files of a folder made with mode 700 stay private wherever they go."""
    (scratch := tmp_path / "scratch").mkdir()
    (ordinary := tmp_path / "ordinary").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    folder, modes = tmp_path / "report", set()
    with Attachments() as attachments:
        attachments.add_rows("rows.csv", [["id"], ["1"]])
        assert not held(scratch)
        with before_each_line(lambda: modes.update(p.stat().st_mode for p in folder.rglob("*"))):
            swap_in(attachments, folder, "value", [])
    assert modes == {scratch.stat().st_mode, ordinary.stat().st_mode}
