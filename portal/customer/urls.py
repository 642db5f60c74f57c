from django.urls import path

from portal.customer import readings, views

urlpatterns = [
    path("", views.home, name="home"),
    path("usage/", views.usage, name="usage"),
    path("usage.csv", views.usage_csv, name="usage_csv"),
    path("bills/", views.bills, name="bills"),
    path("bills/<slug:number>/", views.bill, name="bill"),
    path("bills/<slug:number>.pdf", views.bill_pdf, name="bill_pdf"),
    path("reading/", readings.send_reading, name="send_reading"),
    path("account/", views.account, name="account"),
    path("prices/", views.prices, name="prices"),
]
