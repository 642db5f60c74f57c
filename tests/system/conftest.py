"""Real processes, each installation in a home of its own."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from portal.embedded.places import Home

_OURS = "DATABASE_URL REDIS_URL SECRET_KEY DJANGO_SETTINGS_MODULE PYTHONPATH".split()


class Site:
    def __init__(self, folder, program=(sys.executable, "-m", "portal"), **environment):
        self.home, self.program = Home(Path(folder, "home")), program
        inherited = {name: value for name, value in os.environ.items() if name not in _OURS}
        self.environment = inherited | {"TANEBI_HOME": str(self.home.path)} | environment
        self.folder = folder

    def start(self, *arguments, **options):
        command = [*self.program, *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        return subprocess.Popen(
            command, env=self.environment, cwd=self.folder, text=True, **options
        )

    def run(self, *arguments, feed="", status=0):
        process = self.start(*arguments, stdin=subprocess.PIPE)
        out, err = process.communicate(feed, timeout=120)
        assert process.returncode == status, err
        return err if status else out

    @contextmanager
    def running(self, *arguments):
        with (self.folder / f"{arguments[0]}.out").open("w") as log:
            process = self.start(*arguments, stdout=log, stderr=log)
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            process.wait(60)

    def output_of(self, command):
        return (self.folder / f"{command}.out").read_text()

    def processes(self):
        """Those that this installation started, known by their environment or directory."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            try:
                marks = (folder / "environ").read_bytes() + bytes((folder / "cwd").readlink())
            except OSError:
                continue
            if bytes(self.home.path) in marks:
                found.append(int(folder.name))
        return found


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.3)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.fixture
def site(tmp_path):
    made = Site(tmp_path)
    yield made
    made.run("stop")
