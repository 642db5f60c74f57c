from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.advice.enquiries import answer, enquire
from core.months import add_months
from portal.staff.base.admins import admin_url

CUSTOMERS = "/ /usage/ /bills/ /payments/ /notices/ /plans/ /account/ /safety/ /requests/".split()
API = [f"/api/v1/{name}/" for name in ("contracts", "bills", "payments", "notices", "enquiries")]
LISTS = [
    f"/admin/billing/{name}/"
    for name in ("bill", "reading", "payment", "notice", "enquiry", "entry")
]


def test_no_page_makes_more_queries_as_history_grows(office, admin_client, time_machine):
    contract = office.contract()
    customer = office.customer(contract)

    def live(months):
        for month in months:
            day = add_months(date(2026, 5, 12), month)
            time_machine.move_to(f"{day}T12:00+09:00")
            office.month(day, 1030 + 30 * month)
            if month:
                office.pay(add_months(day, -1), 7639)
            answer(enquire(office.last_bill(), "質問"), "回答", day, None)

    def counts():
        own = [*CUSTOMERS, *API, f"/bills/{office.last_bill().number}/"]
        staff = ["/admin/", *LISTS, admin_url(contract), admin_url(contract.customer)]
        found = []
        for client, urls in (customer, own), (admin_client, staff):
            for url in urls:
                assert client.get(url).status_code == 200
                with CaptureQueriesContext(connection) as queries:
                    client.get(url)
                found.append((url, len(queries)))
        return found

    # Enough for a comparison with the year before.
    live(range(13))
    young = counts()
    live(range(13, 20))
    assert [
        (url, n) for (url, n), (_url, was) in zip(counts(), young, strict=True) if n > was
    ] == []
