from django.urls import path

from portal.customer.safety import asking, pages, works

urlpatterns = [
    path("emergency/", pages.emergency, name="emergency"),
    path("safety/", pages.safety, name="safety"),
    path("safety/visits/<int:pk>/", pages.book, name="book_visit"),
    path("safety/findings/<int:pk>/", pages.mended, name="report_mended"),
    path("safety/test/", asking.ask_test, name="ask_test"),
    path("safety/approval/", asking.ask_approval, name="ask_approval"),
    path("works/", works.apply, name="ask_works"),
    path("works/<int:pk>/", works.job, name="job"),
    path("works/<int:pk>.pdf", works.paper, name="job_pdf"),
]
