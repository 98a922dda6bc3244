"""Serves the page to this computer alone."""

import errno
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from model_office.app.privacy import LOOPBACK, OwnPageOnly, forbid_address_look_ups
from model_office.errors import InputError

if TYPE_CHECKING:
    from model_office.app.cases import Cases

USUAL_PORT = 8501
ANY_PORT = 0
LARGEST_UPLOAD_MB = 500
OPTIONS = {
    "server.address": LOOPBACK,
    "server.allowedHosts": [LOOPBACK, "localhost"],
    "server.baseUrlPath": "",
    "server.enableAgentApi": False,
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.enableStaticServing": False,
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": LARGEST_UPLOAD_MB,
    "browser.serverAddress": LOOPBACK,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "minimal",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "global.developmentMode": False,
    "logger.level": "warning",
    "runner.postScriptGC": False,
    "theme.base": "light",
    "theme.baseFontSize": 15,
    "theme.primaryColor": "#0072b2",
}
"""They override the user's own streamlit settings."""


def serve(cases: "Cases", port: int | None, when_ready: Callable[[str], None]) -> None:
    """Run until a signal ends the process."""
    try:
        import streamlit
        import uvicorn
        from streamlit.web import bootstrap
    except ImportError:
        raise InputError(
            'The app needs an optional extra. In the project\'s folder, run: pip install ".[app]"'
        ) from None

    class Server(uvicorn.Server):
        @contextmanager
        def capture_signals(self) -> Iterator[None]:
            """Every edit is on disk already, so a signal need wait for no work and no browser."""
            for ending in (signal.SIGINT, signal.SIGTERM):
                signal.signal(ending, signal.SIG_DFL)
            when_ready(f"http://{LOOPBACK}:{port}")
            yield

    def page() -> None:
        from model_office.app.page import show_page

        show_page(cases)

    with _listening(port) as listener:
        port = int(listener.getsockname()[1])
        forbid_address_look_ups()
        options = {name.replace(".", "_"): value for name, value in OPTIONS.items()}
        bootstrap.load_config_options(options | {"server_port": port})
        guarded = OwnPageOnly(streamlit.App(page), port)
        Server(uvicorn.Config(guarded, log_level="warning", proxy_headers=False)).run([listener])


def _listening(wanted: int | None) -> socket.socket:
    for port in (USUAL_PORT, ANY_PORT) if wanted is None else (wanted,):
        try:
            return socket.create_server((LOOPBACK, port))
        except OSError as error:
            is_busy = error.errno == errno.EADDRINUSE
            reason = "another program is using this port" if is_busy else error.strerror
    raise InputError(f"--port {port}: {reason}. Choose another, or leave --port out.")
