"""Every page opens on the demo's data, with no English left on it."""

import html
import re

from django.contrib import admin
from django.urls import reverse

from contracts.models import Retailer
from portal.demo import logins
from portal.staff.base.admins import admin_url
from tests import staff

# Names, units, keys, and the column and command names that help texts quote.
NOT_ENGLISH = re.compile(
    r"(?a)[!-~]*[@_/=][!-~]*|\b(Tanebi|Stripe|Mac|Control|Command|JavaScript|English|PDF|CSV|TSV|xlsx?|API|LNG|LPG|kPa|Excel|UTF|utf|Ctrl|TOML)\b"
)


def english_on(page):
    text = re.sub(r"<(script|style|code|svg|textarea|pre)\b.*?</\1>", " ", page.text, flags=re.S)
    text = re.sub(r"<span[^>]*material-symbols[^>]*>.*?</span>", " ", text, flags=re.S)
    labels = re.findall(r'\s(?:aria-label|placeholder|title|alt)="([^"]*)"', text)
    text = re.sub(r"""<(?:"[^"]*"|'[^']*'|[^>"'])*>""", "\n", text)
    words = NOT_ENGLISH.sub(" ", html.unescape("\n".join([text, *labels])))
    return set(re.findall(r"(?a)\b[A-Z][a-z]{2,}(?: [a-z]+)*|\b[a-z]{2,}(?: [a-z]{2,})+", words))


def check(client, url):
    page = client.get(url, follow=True)
    assert page.status_code == 200, url
    assert b"".join(page) != b""
    is_page = page["Content-Type"].startswith("text/html")
    return page, dict.fromkeys(english_on(page) if is_page else (), url)


def test_every_list_record_and_linked_task_opens_in_japanese(sample, admin_client):
    staff.preview(admin_client, "issue_token", name="見本", scope="readings:write")
    staff.do(
        admin_client, "heat_value", retailer=Retailer.objects.first().pk, month="2030-01", mean=45
    )
    tasks, english = {"/admin/"}, {}
    for model in admin.site._registry:
        url = reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist")
        for each in url, *map(admin_url, model.objects.order_by("-pk")[:3]):
            page, found = check(admin_client, each)
            english |= found
            tasks.update(link.url for link in page.context.get("links") or ())
    assert len(tasks) > 40
    # Once for each kind of task.
    for url in {re.sub(r"\d+", "", url): url for url in sorted(tasks)}.values():
        english |= check(admin_client, url)[1]
    assert not english, "\n".join(map(str, english.items()))


def test_every_page_that_a_customer_can_click_to_opens_in_japanese(sample, client):
    logins.welcome("")
    english, seen = {}, set()
    for email in None, *logins.CUSTOMERS:
        if email:
            client.post("/accounts/logout/")
            client.post("/accounts/login/", {"login": email, "password": logins.password()})
        waiting = ["/", "/apply/"]
        while waiting:
            page, found = check(client, waiting.pop())
            english |= found
            is_page = page["Content-Type"].startswith("text/html")
            for link in re.findall(r'<a [^>]*href="(/[^"#]*)', page.text if is_page else ""):
                if (kind := re.sub(r"\d+", "", link)) not in seen:
                    seen.add(kind)
                    waiting.append(html.unescape(link))
    assert len(seen) > 35
    assert not english, "\n".join(map(str, english.items()))
