"""The pages as Chromium shows them."""

import re

from playwright.sync_api import expect

from tests.system.conftest import DESK, PHONE, errors_on, faults_of

FILES = re.compile(r"\.(pdf|csv|json)")
NOT_LINKED = "/apply/", "/apply/sent/", "/apply/form/?offer=shizuoka-general:", "/no-such-page/"


def faults_within_reach(page, seen, waiting):
    faults, errors = [], errors_on(page)
    while waiting:
        page.goto(waiting.pop())
        faults += faults_of(page)
        for link in page.evaluate("[...document.links].map(a => a.getAttribute('href'))"):
            kind = re.sub(r"\d+|\?.*|#.*", "", link)
            if link.startswith("/") and kind not in seen and not FILES.search(link):
                seen.add(kind)
                waiting.append(link)
    return faults + errors


def test_every_customer_page_fits_a_phone_and_passes_axe(demo, sign_in):
    seen, faults = {"/api/v/docs/"}, []
    for who in "customer", "away", "pallet", "overdue", "factory", "danchi":
        page = sign_in(who)
        page.goto("/accounts/reauthenticate/")
        page.get_by_label("パスワード").fill(demo.password)
        page.keyboard.press("Enter")
        page.wait_for_url("/")
        faults += faults_within_reach(page, seen, ["/", "/safety/", "/account/", "/payments/"])
    page.context.clear_cookies()
    faults += faults_within_reach(page, seen, ["/", *NOT_LINKED])
    assert len(seen) > 35
    assert not faults, "\n".join(map(str, faults))


def test_the_admin_and_the_api_page_work_under_the_policy(sign_in):
    page = sign_in("clerk", "/admin/", DESK)
    errors = errors_on(page)
    for path in "/admin/", "/admin/billing/bill/", "/admin/contracts/customer/1/change/":
        page.goto(path)
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("/api/v1/quotes/")).to_be_visible()
    assert errors == []


def test_a_tariff_is_written_in_the_browser(sign_in):
    page = sign_in("clerk", "/admin/tasks/write-tariff/", DESK)
    errors = errors_on(page)
    typed = {
        "会社名": "見本ガス",
        "事業者コード": "mihon",
        "約款の名称": "見本の約款",
        "プランコード": "mihon",
    }
    for label, words in (typed | {"料金プランの名称": "一般", "実施日": "2026-04-01"}).items():
        page.get_by_label(label, exact=True).fill(words)
    for label, words in {"料金表": "A", "基本料金": "1000", "1 m³の単価": "二百"}.items():
        page.get_by_label(label, exact=True).first.fill(words)
    page.keyboard.press("Enter")
    expect(page.locator("[aria-invalid]")).to_have_count(1)
    page.locator("[aria-invalid]").fill("200")
    page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name="7,000円")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="約款ファイルをダウンロード").click()
    assert download.value.suggested_filename == "mihon-2026-04.toml"
    assert errors == []
    assert faults_of(page) == []


def test_a_passkey_is_added_and_then_signs_in(demo, sign_in):
    # A passkey needs a host name.
    site = demo.url.replace("127.0.0.1", "localhost")
    page = sign_in("short", f"{site}/accounts/2fa/webauthn/add/")
    key = {"protocol": "ctap2", "transport": "internal"}
    key |= dict.fromkeys(["hasResidentKey", "hasUserVerification", "isUserVerified"], True)
    device = page.context.new_cdp_session(page)
    device.send("WebAuthn.enable")
    device.send("WebAuthn.addVirtualAuthenticator", {"options": key})
    page.wait_for_url("**/reauthenticate/**")
    page.get_by_label("パスワード").fill(demo.password)
    page.keyboard.press("Enter")
    page.locator("[name=passwordless]").check()
    page.wait_for_load_state()
    page.locator("#mfa_webauthn_add").click()
    page.wait_for_url("**/recovery-codes/")

    page.context.clear_cookies()
    page.goto(f"{site}/")
    page.get_by_role("button", name="パスキーでログイン").click()
    expect(page.locator(".amount")).to_be_visible()


def test_the_call_screen_fits_a_desk_and_the_staffs_pages_pass_axe(sign_in):
    page = sign_in("staff", "/admin/", DESK)
    errors, faults = errors_on(page), faults_of(page)
    page.keyboard.press("/")
    # It is overdue, with its notices sent.
    page.keyboard.type("00000007-001")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="サンプル 007").first.click()
    expect(page.locator(".warnings")).to_be_visible()
    box = page.locator(".call").bounding_box()
    assert box["y"] + box["height"] <= DESK["height"]
    call = page.url
    tasks = "months/7", "settings", "first-day", "invite", "upload-contracts", "walking-order/1"
    for size in DESK, PHONE:
        page.set_viewport_size(size)
        for path in call, *(f"/admin/tasks/{each}/" for each in tasks):
            page.goto(path)
            faults += faults_of(page)
    assert not faults + errors, "\n".join(map(str, faults + errors))
