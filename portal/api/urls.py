from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerView
from rest_framework.routers import SimpleRouter

from billing.business.importing import HourlyImporter, LoggerImporter
from portal.api import quotes, readings, requests, views

app_name = "api"

router = SimpleRouter()
router.register("contracts", views.Contracts, "contract")
router.register("bills", views.Bills, "bill")
router.register("requests", requests.Requests, "request")

urlpatterns = [
    *router.urls,
    path("applications/", requests.Applications.as_view(), name="applications"),
    path("quotes/", quotes.Quotes.as_view(), name="quotes"),
    path("readings/", readings.Readings.as_view(), name="readings"),
    path("hourly/", readings.Readings.as_view(importer=HourlyImporter), name="hourly"),
    path("logger/", readings.Readings.as_view(importer=LoggerImporter), name="logger"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerView.as_view(url_name="api:schema"), name="docs"),
]
