from io import StringIO
from time import monotonic, sleep

import model_office as mo
from model_office.reporting.progress import Progress
from tests.helpers import scenario


class Terminal(StringIO):
    def isatty(self):
        return True


def test_work_that_tells_nothing_still_shows_on_a_terminal_once_it_is_slow(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    with Progress("Comparing", quick := Terminal()):
        pass
    assert quick.getvalue() == ""
    monkeypatch.setattr("model_office.reporting.progress.QUIET_SECONDS", 0)
    with Progress("Comparing", slow := Terminal()):
        patience = monotonic() + 10
        while "Comparing" not in slow.getvalue() and monotonic() < patience:
            sleep(0.01)
        assert "Comparing" in slow.getvalue()


def test_a_projection_tells_how_much_of_its_file_is_read(tmp_path):
    file, shares = tmp_path / "held.csv", []
    file.write_text("plan,issue_age,issue_date,amount\nwhole_life,35,1950-06-01,1000\n")
    office = scenario(in_force={"file": str(file), "as_of": "1961-12-31"}, years=1)
    mo.project(office, progress=lambda done, total: shares.append(done / total))
    assert shares[-1] == 1
