"""A round on a phone that loses its signal, and then its session."""

from playwright.sync_api import expect

from tests.system.conftest import errors_on, faults_of, give_password

KEPT = "JSON.parse(localStorage.getItem('tanebi-round'))"
COUNT = "from billing.facts.readings import Reading; print(Reading.objects.count())"


def test_a_round_goes_offline_and_each_reading_is_sent_once(demo, sign_in):
    before = int(demo.run("shell", "-v0", "-c", COUNT))
    page = sign_in("reader", "/rounds/")
    errors, faults = errors_on(page), faults_of(page)
    page.locator(".list a").last.click()
    expect(page.get_by_text("電波がなくても")).to_be_visible()
    faults += faults_of(page)
    doors = page.evaluate(KEPT)["round"]["doors"]
    assert len(doors) > 1
    assert set(doors[0]) == {"id", "address", "name", "note", "dials", "most"}

    page.context.set_offline(True)
    page.reload()
    page.locator("#doors a").first.click()
    page.get_by_label("指示数").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("前回")
    faults += faults_of(page)
    page.get_by_role("button", name="不在").dblclick()
    assert len(page.evaluate(KEPT)["unsent"]) == 1
    page.get_by_role("button", name="直前の入力を取り消す").click()
    page.get_by_label("指示数").fill("0")
    page.keyboard.press("Enter")
    page.locator("#sure").click()
    for door in doors[1:]:
        expect(page.get_by_role("heading")).to_have_text(door["address"])
        page.get_by_label("指示数").fill(str(float(door["dials"][0][1]) + 21))
        page.keyboard.press("Enter")
    page.reload()
    expect(page.get_by_role("status")).to_contain_text(f"{len(doors)}件")

    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    page.get_by_role("button", name="ログアウト").click()
    assert "失われます" in asked[0]

    # The signal returns, but the answer to the first sending is lost.
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.context.route("**/readings/", lose_the_answer, times=1)
    with page.expect_event("requestfailed"):
        page.context.set_offline(False)
        page.evaluate("dispatchEvent(new Event('online'))")
    page.context.clear_cookies(name="sessionid")
    page.evaluate("dispatchEvent(new Event('online'))")
    page.get_by_role("link", name="もう一度ログイン").click()
    give_password(page, "reader", demo.password)
    page.wait_for_function(f"() => {KEPT}.unsent.length === 0")
    assert page.evaluate(KEPT)["refused"] == []
    assert int(demo.run("shell", "-v0", "-c", COUNT)) == before + len(doors)

    page.get_by_role("button", name="ログアウト").click()
    page.wait_for_url("**/login/**")
    assert page.evaluate("async () => [localStorage.length, await caches.keys()]") == [0, []]
    assert not faults + errors, "\n".join(map(str, faults + errors))


def test_the_phone_keeps_a_script_that_arrives_after_the_round(sign_in):
    page, held = sign_in("reader", "/rounds/"), []
    page.route("**/sign-out*.js", lambda route: held.append(route), times=1)
    page.locator(".list a").last.click()
    page.wait_for_function(f"() => {KEPT}?.round")
    held[0].continue_()
    expect(page.get_by_text("電波がなくても")).to_be_visible()
    assert page.evaluate("async url => !!await caches.match(url)", held[0].request.url)
