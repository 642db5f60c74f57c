"""Runs web, worker and beat as children, and leaves none behind."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection

from core.problems import Problem, gettext_noop
from portal.embedded.places import Home

Children = dict[str, subprocess.Popen[bytes]]

_STOPPING = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_START_SECONDS, _STOP_SECONDS = 90, 15


def interrupt_on_termination() -> None:
    def interrupt(*_args: object) -> None:
        ignore_interrupts()
        raise KeyboardInterrupt

    for number in _STOPPING:
        signal.signal(number, interrupt)


def ignore_interrupts() -> None:
    """A second Ctrl-C must not cut the clean-up short."""
    for number in _STOPPING:
        signal.signal(number, lambda *_args: None)


@contextmanager
def only_demo(home: Home) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            stack.enter_context(home.locked("demo", wait=False))
        except BlockingIOError:
            message = gettext_noop("A demo is already running from %(home)s.")
            raise Problem(message, home=home.path) from None
        yield


def check_port_is_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except (OSError, OverflowError):
        message = gettext_noop("Port %(port)s is not free. Choose another with --port.")
        raise Problem(message, port=port) from None


@contextmanager
def serving(
    home: Home, port: int, meanwhile: Callable[[], None] = lambda: None
) -> Iterator[Children]:
    """Web and the worker load during `meanwhile`. Beat waits, or it would begin the day."""
    children: Children = {}
    try:
        children["web"] = _start(home, port, "web", f"--bind=127.0.0.1:{port}")
        children["worker"] = _start(home, port, "worker")
        meanwhile()
        children["beat"] = _start(home, port, "beat")
        _wait_for_web(children, home, port)
        yield children
    finally:
        _stop(children)


def _start(home: Home, port: int, name: str, *arguments: str) -> subprocess.Popen[bytes]:
    environment = os.environ | {"SITE_URL": f"http://127.0.0.1:{port}", "TANEBI_DEMO": "1"}
    environment.setdefault("TICK_SECONDS", "10")
    with (home.path / f"{name}.log").open("w") as log:
        return subprocess.Popen(
            # -P: a folder called portal in the working directory must not be imported.
            [sys.executable, "-P", "-m", "portal", name, *arguments],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )


def watch(children: Children, home: Home) -> None:
    while True:
        _check_alive(children, home)
        time.sleep(0.5)


def _check_alive(children: Children, home: Home) -> None:
    for name, child in children.items():
        if child.poll() is not None:
            raise _failed(name, home)


def _failed(name: str, home: Home) -> Problem:
    message = gettext_noop("The %(name)s process is not running. Its log is %(log)s.")
    return Problem(message, name=name, log=home.path / f"{name}.log")


def _wait_for_web(children: Children, home: Home, port: int) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while time.monotonic() < deadline:
        _check_alive(children, home)
        connection = HTTPConnection("127.0.0.1", port, timeout=30)
        with suppress(OSError), closing(connection):
            connection.request("GET", "/accounts/login/")
            if connection.getresponse().status == HTTPStatus.OK:
                return
        time.sleep(0.2)
    raise _failed("web", home)


def _stop(children: Children) -> None:
    for child in children.values():
        child.terminate()
    deadline = time.monotonic() + _STOP_SECONDS
    for child in children.values():
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(deadline - time.monotonic(), 0))
        # Each child leads its own group, so this reaches whatever it forked and nothing else.
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
