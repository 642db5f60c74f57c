from playwright.sync_api import expect

from tests.system.conftest import PHONE


def book(customer):
    customer.goto("/")
    customer.get_by_role("link", name="日時を選ぶ").first.click()
    customer.get_by_role("radio").first.check()
    customer.get_by_label("立ち入りを承諾します").check()
    customer.get_by_role("button", name="この日時で予約する").click()
    expect(customer.get_by_text("ご予約を承りました")).to_be_visible()


def survey(worker, purpose, results):
    worker.goto("/visits/")
    worker.get_by_role("link", name=f"{purpose} サンプル 001").click()
    for box in worker.locator("[name=checklist]").all():
        box.check()
    for model, result in results.items():
        worker.get_by_label(model).select_option(result)
    assert worker.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    worker.get_by_role("button", name="訪問を完了する").click()
    expect(worker.get_by_role("status")).to_be_visible()


def test_a_survey_is_booked_failed_and_cleared_on_two_phones(sign_in):
    customer, worker = sign_in("customer"), sign_in("field")
    book(customer)
    survey(worker, "消費機器調査", {"SC-100": "passed", "SW-16": "flue"})

    customer.goto("/safety/")
    expect(customer.get_by_text("排気筒の破損")).to_be_visible()
    customer.get_by_role("button", name="改善したことを連絡する").click()
    book(customer)
    survey(worker, "消費機器の再調査", {"SW-16": "passed"})

    customer.goto("/safety/")
    expect(customer.get_by_text("実施済み")).to_have_count(2)
    expect(customer.get_by_text("排気筒の破損")).to_have_count(0)
