from django.urls import path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from billing.time_of_use.importing import HourlyImporter, LoggerImporter
from portal.api import bills, contracts, payments, public, quotes, readings, requests, safety
from portal.web.error_pages import no_such_route

app_name = "api"

router = SimpleRouter()
router.register("contracts", contracts.Contracts, "contract")
router.register("bills", bills.Bills, "bill")
router.register("requests", requests.Requests, "request")
router.register("payments", payments.Payments, "payment")
router.register("notices", payments.Notices, "notice")
router.register("enquiries", payments.Enquiries, "enquiry")
router.register("visits", safety.Visits, "visit")
router.register("appliances", safety.Appliances, "appliance")
router.register("findings", safety.Findings, "finding")
router.register("tests", safety.Tests, "test")
router.register("works", safety.Works, "job")

urlpatterns = [
    *router.urls,
    path("applications/", requests.Applications.as_view(), name="applications"),
    path("quotes/", quotes.Quotes.as_view(), name="quotes"),
    path("prices/", public.Prices.as_view(), name="prices"),
    path("outages/", public.Outages.as_view(), name="outages"),
    path("readings/", readings.Readings.as_view(), name="readings"),
    path("hourly/", readings.Readings.as_view(importer=HourlyImporter), name="hourly"),
    path("logger/", readings.Readings.as_view(importer=LoggerImporter), name="logger"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    re_path("^.*/$", no_such_route, name="no_such_route"),
]
