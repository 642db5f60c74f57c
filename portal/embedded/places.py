"""Where an installation keeps its files."""

import fcntl
import hashlib
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from core.problems import Problem, gettext_noop


def default_home(name: str = "tanebi") -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / name


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def from_environment(cls) -> "Home":
        return cls(Path(os.environ.get("TANEBI_HOME") or default_home()).expanduser().resolve())

    @property
    def runtime(self) -> Path:
        """For sockets, whose paths must be short. Not TMPDIR: every process must agree on it."""
        digest = hashlib.sha256(bytes(self.path)).hexdigest()[:16]
        return Path(f"/tmp/tanebi-{os.geteuid()}-{digest}")

    @property
    def postgres_sockets(self) -> Path:
        return self.runtime / "postgres"

    @property
    def valkey_socket(self) -> Path:
        return self.runtime / "valkey.sock"

    def make(self) -> Path:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self.path

    def make_runtime(self) -> None:
        self.runtime.mkdir(mode=0o700, exist_ok=True)
        found = self.runtime.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid():
            raise Problem(
                gettext_noop("%(path)s belongs to another user. Have it removed."),
                path=self.runtime,
            )
        # Others may pass through, as PostgreSQL must when it runs as nobody, but not look.
        self.runtime.chmod(0o711)

    @contextmanager
    def locked(self, name: str, *, wait: bool = True) -> Iterator[None]:
        with (self.make() / f"{name}.lock").open("w") as file:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            yield

    def stored_secret_key(self) -> str:
        path = self.path / "secret_key"
        return path.read_text().strip() if path.exists() else ""

    def make_secret_key(self) -> None:
        with self.locked("secret"):
            if not self.stored_secret_key():
                draft = self.path / "secret_key.new"
                draft.touch(mode=0o600)
                draft.write_text(secrets.token_urlsafe(50))
                draft.rename(self.path / "secret_key")
