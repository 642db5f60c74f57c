"""A mail server on loopback that keeps what it is sent, and can be taken down."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from email import message_from_bytes, policy
from email.message import EmailMessage
from socketserver import StreamRequestHandler, ThreadingTCPServer


class MailServer(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Conversation)
        self.url = f"smtp://127.0.0.1:{self.server_address[1]}"
        self.received: list[EmailMessage] = []
        self.is_up = True

    def handle_error(self, request: object, client_address: object) -> None:
        """Senders are killed in mid-sentence."""


class _Conversation(StreamRequestHandler):
    server: MailServer

    def handle(self) -> None:
        answer = b"220"
        while self.server.is_up:
            self.wfile.write(answer + b" ok\r\n")
            line, answer = self.rfile.readline(), b"250"
            if not line:
                return
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                lines = []
                while (line := self.rfile.readline()) != b".\r\n":
                    if not line:
                        return
                    lines.append(line)
                self.server.received.append(
                    message_from_bytes(b"".join(lines), policy=policy.default)
                )
            elif line.upper().startswith(b"QUIT"):
                answer = b"221"


@contextmanager
def mail_server() -> Iterator[MailServer]:
    with MailServer() as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
