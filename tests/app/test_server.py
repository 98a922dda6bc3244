import socket
import sys

import pytest

from tests.helpers import command


def test_without_the_extra_the_command_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit", None)
    outcome = command("app")
    assert outcome.code == 2 and 'pip install ".[app]"' in outcome.err


def test_a_bad_scenario_is_refused_before_the_server_starts():
    outcome = command("app", "roser-1962")
    assert outcome.code == 2 and 'Did you mean "rosser-1962"?' in outcome.err


def test_a_port_in_use_is_refused():
    pytest.importorskip("streamlit", reason="the extra [app] is not installed")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("app", "--port", taken.getsockname()[1])
    assert outcome.code == 2 and "Choose another" in outcome.err
