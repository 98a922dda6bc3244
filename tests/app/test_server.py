import signal
import socket
import sys
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from unittest.mock import Mock

import pytest

from model_office.app import privacy
from model_office.errors import InputError
from tests.app.serving import serving
from tests.helpers import command

WEBSOCKET = {
    "path": "/_stcore/stream",
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec_WebSocket_Version": "13",
    "Sec_WebSocket_Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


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
    assert outcome.code == 2 and "another program is using this port" in outcome.err


@pytest.mark.parametrize("look_up", privacy.LOOK_UPS)
def test_the_app_will_not_start_if_it_cannot_stop_an_address_look_up(monkeypatch, look_up):
    net_util = pytest.importorskip("streamlit.net_util")
    for name in privacy.LOOK_UPS:
        monkeypatch.setattr(net_util, name, Mock())
    monkeypatch.delattr(net_util, look_up)
    with pytest.raises(InputError, match=f"no net_util.{look_up}"):
        privacy.forbid_address_look_ups()


def test_streamlit_judges_a_foreign_page_without_looking_up_our_address(monkeypatch):
    net_util = pytest.importorskip("streamlit.net_util")
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    look_ups = {name: Mock(return_value=None) for name in privacy.LOOK_UPS}
    for name, look_up in look_ups.items():
        monkeypatch.setattr(net_util, name, look_up)
    monkeypatch.setattr(socket, "socket", no_socket := Mock(side_effect=OSError))
    for _ in ("as streamlit comes", "as the app leaves it"):
        assert not is_url_from_allowed_origins("http://elsewhere.invalid")
        assert [look_up.call_count for look_up in look_ups.values()] == [1, 1]
        privacy.forbid_address_look_ups()
    no_socket.assert_not_called()


def is_told_to_gather_statistics(address):
    """It is the page that would send them, if the server's first message told it to."""
    from streamlit.proto.BackMsg_pb2 import BackMsg
    from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
    from websockets.sync.client import connect

    stream = address.replace("http", "ws") + WEBSOCKET["path"]
    with connect(stream, origin=address, proxy=None, open_timeout=120, close_timeout=0) as page:
        page.send(BackMsg(rerun_script={}).SerializeToString())
        told = (ForwardMsg.FromString(message) for message in page)
        return next(
            m for m in told if m.HasField("new_session")
        ).new_session.config.gather_usage_stats


def test_the_server_is_private_and_stops_with_a_browser_attached(tmp_path, monkeypatch):
    pytest.importorskip("streamlit", reason="the extra [app] is not installed")
    monkeypatch.setenv("STREAMLIT_BROWSER_GATHER_USAGE_STATS", "true")

    def asked(path="/", **headers):
        connection = HTTPConnection(host, timeout=120)
        held.enter_context(closing(connection))
        connection.request(
            "GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse()

    with serving(tmp_path) as (address, server), ExitStack() as held:
        host = address.removeprefix("http://")
        assert "frame-ancestors 'none'" in asked().headers["content-security-policy"]
        strangers = [
            {"Origin": "http://elsewhere.invalid"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
            {"Host": "elsewhere.invalid"},
            {"Sec_Fetch_Site": "same-site"},
        ]
        for headers in strangers:
            assert asked(**headers).status == asked(**WEBSOCKET, **headers).status == 403
        assert asked(**WEBSOCKET, Origin=address).status == 101
        assert not is_told_to_gather_statistics(address)
        server.terminate()
        # Windows has no signal to send: it ends the process, with the code 1.
        assert server.wait(timeout=120) == (1 if sys.platform == "win32" else -signal.SIGTERM)
