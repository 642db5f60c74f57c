from django.urls import path

from portal.customer.requests import applying, changing, following, papers

urlpatterns = [
    path("apply/", applying.choose, name="apply"),
    path("apply/form/", applying.fill_in, name="apply_form"),
    path("apply/sent/", applying.sent, name="apply_sent"),
    path("apply/status/<str:token>/", applying.status, name="application_status"),
    path("apply/status/<str:token>/<int:pk>.pdf", applying.document, name="application_document"),
    path("requests/", changing.menu, name="requests"),
    path("requests/contact/", changing.contact, name="contact"),
    path("requests/new/<slug:kind>/", changing.ask, name="new_request"),
    path("requests/<int:pk>/", following.own, name="request"),
    path("requests/<int:request_id>/<int:pk>.pdf", following.own_document, name="request_document"),
    path("statements/", papers.joint, name="statements"),
    path("statements/<slug:month>.pdf", papers.joint_pdf, name="statement_pdf"),
    path("former-bills/<slug:number>.pdf", papers.former_bill, name="former_bill"),
]
