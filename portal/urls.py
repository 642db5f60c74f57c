from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView
from django.views.i18n import set_language

from portal.api.bounces import mail_webhook
from portal.logins import views as accounts
from portal.staff import registry  # noqa: F401

# Staff sign in through the same rate-limited page as everyone else.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]
# And change their password on the page that limits guesses and tells them by mail.
admin.site.password_change = RedirectView.as_view(pattern_name="account_change_password")  # type: ignore[method-assign,assignment]

handler400 = "portal.web.error_pages.bad_request"
handler404 = "portal.web.error_pages.not_found"
handler500 = "portal.web.error_pages.server_error"

urlpatterns = [
    path("", include("portal.customer.urls")),
    path("accounts/signup/", accounts.SignupView.as_view(), name="account_signup"),
    path("accounts/add-contract/", accounts.add_contract, name="add_contract"),
    path("accounts/sessions/", accounts.own_sessions, name="sessions"),
    path("accounts/", include("allauth.urls")),
    path("rounds/", include("portal.field.urls")),
    path("visits/", include("portal.field.visit_urls")),
    path("admin/tasks/", include("portal.staff.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("portal.api.urls")),
    path("webhooks/mail/", mail_webhook, name="mail_webhook"),
    path("language/", set_language, name="set_language"),
]
