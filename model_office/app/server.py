"""Serves the page to this computer alone."""

import os
import socket
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from model_office.errors import InputError
from model_office.inputs.reader.limits import MIB, MOST_TABLE_BYTES

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8501
ANY_PORT = 0
OPTIONS = {
    "server.address": LOOPBACK,
    "server.allowedHosts": [LOOPBACK, "localhost"],
    "server.baseUrlPath": "",
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.enableStaticServing": False,
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": MOST_TABLE_BYTES // MIB,
    "browser.serverAddress": LOOPBACK,
    "browser.gatherUsageStats": False,
    "client.toolbarMode": "minimal",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "theme.base": "light",
    "theme.primaryColor": "#0072b2",
}
"""They override the user's own streamlit settings."""


def serve(arguments: Sequence[str], port: int | None, when_ready: Callable[[str], None]) -> None:
    """Run until interrupted. `arguments` are a scenario and its KEY=VALUE overrides."""
    try:
        from streamlit import net_util
        from streamlit.web import bootstrap
    except ImportError:
        raise InputError(
            'The app needs an optional extra. In the project\'s folder, run: pip install ".[app]"'
        ) from None

    port = _free(port)
    # To judge a request from another site, streamlit would ask the internet for our address.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    options = {name.replace(".", "_"): value for name, value in OPTIONS.items()}
    options["server_port"] = port
    bootstrap.load_config_options(options)
    threading.Thread(target=_announce, args=(port, when_ready), daemon=True).start()
    bootstrap.run(str(Path(__file__).with_name("script.py")), False, list(arguments), options)


def _free(wanted: int | None) -> int:
    for port in (USUAL_PORT, ANY_PORT) if wanted is None else (wanted,):
        try:
            with socket.create_server((LOOPBACK, port)) as trial:
                return int(trial.getsockname()[1])
        except OSError as error:
            reason = os.strerror(error.errno or 0)
    raise InputError(f"--port {port}: {reason}. Choose another, or leave --port out.")


def _announce(port: int, when_ready: Callable[[str], None]) -> None:
    while not _is_listening(port):
        time.sleep(0.1)
    when_ready(f"http://{LOOPBACK}:{port}")


def _is_listening(port: int) -> bool:
    with socket.socket() as caller:
        return caller.connect_ex((LOOPBACK, port)) == 0
