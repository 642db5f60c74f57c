"""The demo from a built wheel, outside the checkout, used in Chromium."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.system.conftest import Site, free_port, wait_for

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
PHONE, DESK = {"width": 390, "height": 800}, {"width": 1400, "height": 900}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=Path(__file__).parents[2], check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "installed")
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
def sign_in(demo):
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)

        def open_as(who, path="/", viewport=PHONE):
            page = browser.new_page(base_url=demo.url, viewport=viewport)
            page.goto(path)
            page.get_by_label("メールアドレス").fill(f"{who}@example.com")
            page.get_by_label("パスワード").fill(demo.password)
            page.get_by_role("button", name="ログイン").click()
            return page

        yield open_as
        browser.close()


def test_the_demo_has_real_bills_from_all_four_retailers_and_work_waiting(demo):
    assets = demo.run(
        "shell", "-v0", "-c", "from django.conf import settings; print(settings.ASSETS)"
    )
    assert "installed/portal/assets" in assets
    bills = demo.run("export", "bills")
    assert all(f",{code}," in bills for code in ("shizuoka", "tobu", "miyazaki", "cde"))
    holds = demo.run("export", "exceptions")
    assert all(reason in holds for reason in ("high_usage", "falling_index", "missing_reading"))
    assert len(demo.run("export", "rounds").splitlines()) > 5
    assert "stop_notice_2" in demo.run("export", "notices")
    assert demo.run("verify") == ""
    assert "no tie" in demo.output_of("demo")
    assert "already running" in demo.run("demo", status=1)


def test_a_customer_logs_in_and_opens_their_bill(demo, sign_in):
    own = [
        line
        for line in demo.run("export", "bills").splitlines()
        if line.startswith("99900000000000001")
    ]
    amount = f"{int(own[-1].split(',')[6]):,}円"
    page = sign_in("customer")
    expect(page.locator(".amount")).to_have_text(amount)
    expect(page.get_by_text("一切関係ありません")).to_be_visible()
    page.get_by_role("link", name="内訳と計算方法を見る").click()
    expect(page.locator(".amount")).to_have_text(amount)
    expect(page.get_by_text("約款 19(1)")).to_be_visible()
    pdf = page.request.get(page.get_by_role("link", name="PDF").get_attribute("href"))
    assert pdf.body().startswith(b"%PDF")


def test_the_customers_pages_fit_a_phone_and_pass_axe(sign_in):
    page = sign_in("away")
    bill = page.get_by_role("link", name="内訳と計算方法を見る").get_attribute("href")
    paying = "/payments/", "/payments/method/", "/payments/debit/"
    others = "/usage/?months=24", "/bills/", "/account/", "/prices/", "/reading/"
    for path in "/", bill, *paying, *others:
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
        results = Axe().run(page)
        assert results.violations_count == 0, results.generate_report()


def test_a_clerk_clears_a_hold_and_watches_the_workers_finish_a_run(sign_in):
    page = sign_in("staff", "/admin/", DESK)
    page.goto("/admin/billing/hold/")
    page.get_by_role("link", name="使用量が過大").last.click()
    page.get_by_role("link", name="推定に切り替える").click()
    page.get_by_label("理由").fill("読み誤りの疑い")
    page.get_by_role("button", name="次へ").click()
    page.get_by_role("button", name="この内容で確定").click()
    expect(page.get_by_text("請求1件")).to_be_visible()
    page.goto("/admin/tasks/start-run/")
    page.get_by_role("button", name="料金計算を開始").click()
    expect(page.locator("progress")).to_have_attribute("value", "100", timeout=60_000)
