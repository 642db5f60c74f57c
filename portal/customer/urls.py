from django.urls import include, path

from portal.customer import advice, business, cards, inbox, payments, readings, tokens, views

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
    path("payments/certificate-<int:year>.pdf", payments.certificate, name="certificate"),
    path("notices/", inbox.inbox, name="inbox"),
    path("notices/<int:pk>/", inbox.notice, name="notice"),
    path("bills/<slug:number>/enquiry/", inbox.enquiry, name="enquiry"),
    path("account/mail/", inbox.preferences, name="preferences"),
    path("account/tokens/", tokens.own_tokens, name="tokens"),
    path("account/data.json", views.own_data, name="own_data"),
    path("plans/", advice.plans, name="plans"),
    path("calculator/", advice.calculator, name="calculator"),
    path("webhooks/stripe/", cards.stripe_webhook, name="stripe_webhook"),
    path("account/", views.account, name="account"),
    path("prices/", views.prices, name="prices"),
]
