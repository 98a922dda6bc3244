"""Keeps the app from answering any page but its own, and from calling out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from model_office.errors import InputError

if TYPE_CHECKING:
    from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
LOOK_UPS = ("get_external_ip", "get_internal_ip")
POLICY = [
    (b"content-security-policy", b"frame-ancestors 'none'; img-src 'self' data: blob:"),
    (b"cross-origin-resource-policy", b"same-origin"),
]
REFUSAL = b"This app answers only its own page. Type its address into the browser."


def forbid_address_look_ups() -> None:
    """To judge a request from another site, streamlit would ask the internet for our address."""
    import streamlit
    from streamlit import net_util

    for look_up in LOOK_UPS:
        if not callable(getattr(net_util, look_up, None)):
            raise InputError(
                f"streamlit {streamlit.__version__} has no net_util.{look_up}, so the app cannot "
                'be sure to stay off the internet. Run: pip install "streamlit==1.69.*"'
            )
        setattr(net_util, look_up, lambda: None)


@dataclass(frozen=True)
class OwnPageOnly:
    """Streamlit alone would trust a page from any port of this computer, and let any frame it."""

    app: ASGIApp
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *POLICY]
            await send(message)

        if scope["type"] == "lifespan" or self._is_own(dict(scope["headers"])):
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await with_policy({"type": "http.response.start", "status": 403})
            await send({"type": "http.response.body", "body": REFUSAL})

    def _is_own(self, headers: dict[bytes, bytes]) -> bool:
        host = headers.get(b"host", b"")
        port = "" if self.port == 80 else f":{self.port}"
        return (
            host in (f"{name}{port}".encode() for name in (LOOPBACK, "localhost"))
            and headers.get(b"origin") in (None, b"http://" + host)
            and headers.get(b"sec-fetch-site") in (None, b"none", b"same-origin")
        )
