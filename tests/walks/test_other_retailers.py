"""Every staff route, as a clerk who has every role but works for one retailer."""

import io
import zipfile

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group
from django.urls import resolve, reverse
from django.utils import timezone

from billing.metering.rounds.models import Round
from contracts.models import Contract, Customer, Retailer
from portal.oversight.models import Deed
from portal.oversight.scope import within
from portal.staff.base.admins import admin_url
from safety.visits.models import Visit
from tests.pdf import text_of
from tests.staff import working_for
from tests.walks.test_access import FOR_STAFF, ROUTES, address

# One record of theirs is enough to tell, and these have nothing of any retailer's.
SHARED = "fuelprice branch holiday postcode group".split()


def words_of(page):
    content = b"".join(page)
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(archive.namelist())
    return text_of(content) if content.startswith(b"%PDF") else content.decode(errors="replace")


class Walker:
    def __init__(self, code):
        self.retailer = Retailer.objects.get(code=code)
        self.client = working_for(self.retailer, *Group.objects.values_list("name", flat=True))
        self.user = self.client.user
        others = Contract.objects.exclude(customer__retailer=self.retailer)
        facts = "premises__supply_point premises__address customer__number customer__retailer__name"
        self.secrets = {each for row in others.values_list(*facts.split()) for each in row}
        own = Contract.objects.filter(customer__retailer=self.retailer)
        self.own_points = set(own.values_list("premises__supply_point", flat=True))

    def open(self, url, data=None, method="get"):
        looks = Deed.objects.count()
        page = getattr(self.client, method)(url, data)
        assert page.status_code < 500, url
        words = words_of(page)
        assert not {each for each in self.secrets if each in words}, url
        is_personal = any(point in words and point not in url for point in self.own_points)
        if is_personal and not url.startswith("/admin/portal/deed/") and url != "/admin/":
            assert Deed.objects.count() > looks, f"{url} left no trace"
        return page

    def others(self, model):
        return model.objects.exclude(pk__in=within(model.objects.all(), self.user).values("pk"))


@pytest.fixture
def walker(sample):
    return Walker("tobu")


def test_lists_records_and_their_tasks_show_nothing_of_other_retailers(walker):
    tasks, stranger = {}, Customer.objects.exclude(retailer=walker.retailer).earliest("pk")
    # The trail shows their own searches for it.
    walker.secrets.remove(stranger.number)
    walker.open("/admin/")
    for model, table in admin.site._registry.items():
        url = reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist")
        if (page := walker.open(url)).status_code != 200:
            continue
        if table.search_fields and model is not Deed:
            assert not walker.client.get(url, {"q": stranger.number}).context["cl"].result_count
        for record in page.context["cl"].result_list[:1]:
            links = walker.open(admin_url(record)).context.get("links") or ()
            tasks |= {resolve(link.url.partition("?")[0]).url_name: link.url for link in links}
        for record in walker.others(model)[:1]:
            assert model._meta.model_name not in SHARED
            assert walker.client.get(admin_url(record)).url == "/admin/", model
            assert walker.client.post(admin_url(record)).get("Location", "/admin/") == "/admin/"
    assert len(tasks) > 30
    for url in tasks.values():
        assert walker.open(url).status_code in (200, 302), url


def test_no_task_takes_another_retailers_record(walker):
    tried = set()
    for name in FOR_STAFF:
        if name.startswith("staff:") and ROUTES[name]:
            model = resolve(address(name)).func.view_class.model
            for record in walker.others(model)[:1]:
                url = reverse(name, args=[record.pk])
                answers = {walker.client.get(url).status_code, walker.client.post(url).status_code}
                assert answers <= {403, 404, 405}, name
                tried.add(name)
    assert len(tried) > 100


def test_pages_and_files_of_no_one_record_keep_to_the_retailer(walker):
    files = 0
    for name in FOR_STAFF:
        if not (name.startswith("admin:") or ROUTES[name]):
            files += walker.open(address(name)).has_header("Content-Disposition")
    assert files == 10
    walker.open(reverse("staff:print_notices"), {"again": "on"}, "post")
    suggest = {"app_label": "safety", "model_name": "leakreport", "field_name": "contract"}
    assert walker.open(reverse("admin:autocomplete"), suggest).json()["results"]


def test_the_first_page_counts_only_their_own(walker):
    tiles = walker.client.get("/admin/").context["tiles"]
    counted = [tile for tile in tiles if tile.number and "?" in tile.url]
    assert counted
    for tile in counted:
        assert walker.client.get(tile.url).context["cl"].result_count == tile.number, tile.title


def test_the_phone_pages_keep_to_the_retailer(walker):
    today = timezone.localdate()
    Round.objects.update(first_date=today, last_date=today)
    visit = walker.others(Visit).earliest("pk")
    Visit.objects.update(worker=walker.user)
    assert walker.open(f"/rounds/{walker.others(Round).earliest('pk').pk}/").status_code == 404
    assert walker.open(f"/visits/{visit.pk}/").status_code == 404
    assert walker.open("/visits/").status_code == 200
