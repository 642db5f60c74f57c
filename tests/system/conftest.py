"""Real processes, each installation in a home of its own."""

import compileall
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import free_port, wait_for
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
        out, err = process.communicate(feed, timeout=300)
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


@pytest.fixture
def site(tmp_path):
    made = Site(tmp_path)
    yield made
    made.run("stop")


CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
PHONE, DESK = {"width": 390, "height": 800}, {"width": 1366, "height": 768}
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]}
# As long as a click waits. The usual five seconds are too few on a busy machine.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """From a built wheel, outside the checkout."""
    folder = tmp_path_factory.mktemp("demo")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=Path(__file__).parents[2], check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "installed")
    # As an installer would. Otherwise each of its processes compiles the project again.
    compileall.compile_dir(folder / "installed", quiet=1)
    site, port = Site(folder, PYTHONPATH=str(folder / "installed")), free_port()
    with site.running("demo", "--port", port) as process:
        wait_for(lambda: "Ctrl-C" in site.output_of("demo") or process.poll() is not None, 180)
        assert process.poll() is None, site.output_of("demo")
        site.url = f"http://127.0.0.1:{port}"
        site.password = re.search(r"Password +(\S+)", site.output_of("demo"))[1]
        yield site
    # Ctrl-C leaves nothing running.
    assert process.returncode == 0
    wait_for(lambda: not site.processes(), 10)


@pytest.fixture
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        started = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)
        yield started
        started.close()


@pytest.fixture
def sign_in(demo, browser):
    def open_as(who, path="/", viewport=PHONE):
        page = browser.new_context(base_url=demo.url, viewport=viewport).new_page()
        page.goto(path)
        give_password(page, who, demo.password)
        return page

    return open_as


def give_password(page, who, password):
    page.get_by_label("メールアドレス").fill(f"{who}@example.com")
    page.get_by_label("パスワード").fill(password)
    page.get_by_role("button", name="ログイン", exact=True).click()
    # A click returns once the next page starts to arrive, which is before its scripts have run.
    page.wait_for_load_state()


def errors_on(page):
    """Among them, anything that the content security policy blocks."""
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda said: "Content Security" in said.text and errors.append(said.text))
    return errors


def faults_of(page):
    """What axe finds, and whether it is wider than its window."""
    page.wait_for_load_state()
    # Otherwise axe fetches the styles again, which the policy would report.
    found = Axe().run(page, options=WCAG | {"preload": False}).response["violations"]
    faults = [(page.url, each["id"], each["nodes"][0]["html"]) for each in found]
    is_too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return faults + [(page.url, "too wide")] * is_too_wide
