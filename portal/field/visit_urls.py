from django.urls import path

from portal.field import visits

urlpatterns = [
    path("", visits.day_list, name="visits"),
    path("<int:pk>/", visits.visit_page, name="visit"),
    path("<int:pk>/appliance/", visits.add_appliance, name="add_appliance"),
]
