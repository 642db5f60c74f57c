"""A real SMTP server on loopback, which keeps what it is sent and can be made to fail."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from email.message import EmailMessage
from math import inf

from aiosmtpd.smtp import SMTP, Envelope, Session

HOST = "127.0.0.1"
NOT_SIGNED_IN = "530 5.7.0 Authentication required"
NO_SUCH_USER = "550 5.1.1 User unknown"
TRY_LATER = "450 4.2.0 Mailbox busy"
_OK = "250 OK"


@dataclass
class Relay:
    """Set any of these while it runs. A refusal is a whole reply, such as `NO_SUCH_USER`."""

    port: int = 0
    received: list[EmailMessage] = field(default_factory=list)
    # Every address that it was asked to take mail for.
    asked_for: list[str] = field(default_factory=list)
    is_up: bool = True
    refuses_senders: str = ""
    refuses_recipients: dict[str, str] = field(default_factory=dict)
    # By recipient too, but only once it has the text.
    refuses_text: dict[str, str] = field(default_factory=dict)
    # It keeps each mail at once, and says so after this long.
    reply_seconds: float = 0
    mails_per_connection: int | None = None
    # It closes any connection after this many.
    most_connections: float = inf
    connections: int = 0
    pipelines: bool = False

    @property
    def url(self) -> str:
        return f"smtp://{HOST}:{self.port}"

    def mend(self) -> None:
        self.is_up, self.refuses_senders, self.reply_seconds = True, "", 0
        self.refuses_recipients, self.refuses_text = {}, {}


class _Connection:
    """aiosmtpd finds these methods by their names."""

    def __init__(self, relay: Relay) -> None:
        relay.connections += 1
        self._relay, self._taken, self._number = relay, 0, relay.connections

    async def handle_EHLO(  # noqa: N802
        self, server: SMTP, session: Session, envelope: Envelope, name: str, replies: list[str]
    ) -> list[str]:
        """aiosmtpd takes commands that come together, but does not say so itself."""
        session.host_name = name
        return [*replies[:-1], *["250-PIPELINING"] * self._relay.pipelines, replies[-1]]

    async def handle_MAIL(  # noqa: N802
        self, server: SMTP, session: Session, envelope: Envelope, address: str, options: list[str]
    ) -> str:
        if not self._relay.is_up or self._taken == self._relay.mails_per_connection:
            return "421 4.3.2 Closing the connection"
        if self._number > self._relay.most_connections:
            return "421 4.7.0 Too many connections"
        if not self._relay.refuses_senders:
            envelope.mail_from = address
        return self._relay.refuses_senders or _OK

    async def handle_RCPT(  # noqa: N802
        self, server: SMTP, session: Session, envelope: Envelope, address: str, options: list[str]
    ) -> str:
        self._relay.asked_for.append(address)
        if not (refusal := self._relay.refuses_recipients.get(address)):
            envelope.rcpt_tos.append(address)
        return refusal or _OK

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:  # noqa: N802
        if refusal := self._relay.refuses_text.get(envelope.rcpt_tos[0]):
            return refusal
        text = envelope.original_content or b""
        self._relay.received.append(message_from_bytes(text, policy=policy.default))
        self._taken += 1
        await asyncio.sleep(self._relay.reply_seconds)
        return _OK


@contextmanager
def running_relay() -> Iterator[Relay]:
    relay, listening, stop = Relay(), threading.Event(), threading.Event()

    async def serve() -> None:
        server = await asyncio.get_running_loop().create_server(
            lambda: SMTP(_Connection(relay), hostname="relay.example.com"), HOST, 0
        )
        relay.port = server.sockets[0].getsockname()[1]
        listening.set()
        await asyncio.to_thread(stop.wait)
        server.close()

    thread = threading.Thread(target=lambda: asyncio.run(serve()), daemon=True)
    thread.start()
    try:
        if not listening.wait(10):
            raise TimeoutError("The relay did not start.")
        yield relay
    finally:
        stop.set()
        thread.join()
