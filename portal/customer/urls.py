from django.urls import include, path

from portal.customer import business, cards, payments, readings, views

urlpatterns = [
    path("", include("portal.customer.requests.urls")),
    path("", include("portal.customer.safety.urls")),
    path("", views.home, name="home"),
    path("usage/", views.usage, name="usage"),
    path("usage.csv", views.usage_csv, name="usage_csv"),
    path("load/", business.load, name="load"),
    path("bills/", views.bills, name="bills"),
    path("bills/<slug:number>/", views.bill, name="bill"),
    path("bills/<slug:number>.pdf", views.bill_pdf, name="bill_pdf"),
    path("reading/", readings.send_reading, name="send_reading"),
    path("payments/", payments.payments, name="payments"),
    path("payments/<int:pk>.pdf", payments.receipt, name="receipt"),
    path("payments/method/", payments.method, name="method"),
    path("payments/debit/", payments.debit, name="debit"),
    path("payments/card/", cards.save_card, name="save_card"),
    path("payments/now/", cards.pay_now, name="pay_now"),
    path("notices/<int:pk>/", payments.notice, name="notice"),
    path("webhooks/stripe/", cards.stripe_webhook, name="stripe_webhook"),
    path("account/", views.account, name="account"),
    path("prices/", views.prices, name="prices"),
]
