"""Files that a command writes for someone to act on, such as a printer or a bank."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from core.problems import Problem, gettext_noop
from portal.management.base import opened


@contextmanager
def whole_or_none(path: Path) -> Iterator[IO[bytes]]:
    """After an error or Ctrl-C there is no file, since a part could be taken for the whole."""
    file = None
    try:
        with opened(str(path), "wb") as file:
            yield file
    except BaseException as error:
        if file:
            discard(path)
        if isinstance(error, OSError):
            words = gettext_noop("%(name)s cannot be written: %(error)s.")
            raise Problem(words, name=path, error=error.strerror or error) from None
        raise


def discard(path: Path) -> None:
    """A link, such as /dev/stdout, is not ours to remove."""
    if path.is_file() and path.is_symlink():
        os.truncate(path, 0)
    elif path.is_file():
        path.unlink()
