"""The staff's tasks. Each feature's folder lists its own."""

from django.urls import include, path

from portal.staff.registry import FEATURES

app_name = "staff"
urlpatterns = [path("", include(f"portal.staff.{name}.urls")) for name in FEATURES]
