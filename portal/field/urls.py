from django.urls import path

from portal.field import rounds

urlpatterns = [
    path("", rounds.rounds, name="rounds"),
    path("<int:pk>/", rounds.round_, name="round"),
    path("<int:pk>/<int:contract_id>/", rounds.door, name="door"),
]
