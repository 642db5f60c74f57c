"""A mail as the bytes that go to the server.

Python's `email` package takes longer over each header than the server does over the whole mail.
So ordinary mail is put together here, with each header that needs encoding encoded once.
"""

import re
from email.utils import formatdate, parseaddr
from functools import lru_cache
from secrets import token_hex

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.message import forbid_multi_line_headers, sanitize_address

_PLAIN_ADDRESS = re.compile(r"[\w+-]+(\.[\w+-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
# RFC 5322. A longer line needs a transfer encoding.
_LONGEST_LINE = 998


def in_ascii(address: str) -> str:
    """For the envelope, so without any name. Empty if it cannot be written so."""
    return address if _PLAIN_ADDRESS.fullmatch(address) else _sanitized(address)


def as_sent(mail: EmailMessage) -> bytes:
    texts = [(mail.body, "text/plain"), *getattr(mail, "alternatives", ())]
    # With one more line break, a text that ends in one keeps it.
    parts = [((text.encode() + b"\r").splitlines(), kind) for text, kind in texts]
    has_long_line = any(max(map(len, lines)) > _LONGEST_LINE for lines, _kind in parts)
    if has_long_line or mail.attachments or mail.cc or mail.reply_to or len(mail.to) != 1:
        return bytes(mail.message().as_bytes(linesep="\r\n"))  # type: ignore[call-arg]
    headers = {
        "Subject": mail.subject,
        "From": mail.from_email,
        "To": mail.to[0],
        "Date": formatdate(localtime=settings.EMAIL_USE_LOCALTIME),
        "MIME-Version": "1.0",
        **mail.extra_headers,
    }
    head = [_header(name, str(value)) for name, value in headers.items()]
    bodies = [_part(*each) for each in parts]
    return b"\r\n".join([*head, bodies[0] if len(bodies) == 1 else _alternatives(bodies)])


def _header(name: str, value: str) -> bytes:
    if name == "To":
        is_plain = bool(_PLAIN_ADDRESS.fullmatch(value))
    else:
        is_plain = name != "From" and value.isascii() and value.isprintable() and len(value) < 900
    return f"{name}: {value if is_plain else _encoded(name, value)}".encode()


@lru_cache(maxsize=256)
def _encoded(name: str, value: str) -> str:
    """It refuses a line break, which would begin another header."""
    return forbid_multi_line_headers(name, value, "utf-8")[1].replace("\n", "\r\n")


@lru_cache(maxsize=16)
def _sanitized(address: str) -> str:
    try:
        bare = parseaddr(sanitize_address(address, settings.DEFAULT_CHARSET))[1]
    except ValueError:
        return ""
    # A long name in kanji comes back folded over lines, and a line break would end the command.
    return bare if bare.isprintable() else ""


def _part(lines: list[bytes], kind: str) -> bytes:
    encoding = "7bit" if all(map(bytes.isascii, lines)) else "8bit"
    head = f'Content-Type: {kind}; charset="utf-8"\r\nContent-Transfer-Encoding: {encoding}\r\n'
    return b"\r\n".join([head.encode(), *lines])


def _alternatives(parts: list[bytes]) -> bytes:
    # Random, so that nobody's text can end a part.
    boundary = token_hex(16).encode()
    head = b'Content-Type: multipart/alternative; boundary="%b"\r\n' % boundary
    return (b"\r\n--%b\r\n" % boundary).join([head, *parts]) + b"\r\n--%b--\r\n" % boundary
