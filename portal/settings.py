"""Settings. What differs between installations comes from the environment: see docs/running.md."""

from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF
from psycopg.conninfo import conninfo_to_dict

from portal.embedded import postgres
from portal.embedded.places import Home
from portal.staff.menu import UNFOLD  # noqa: F401

django_stubs_ext.monkeypatch()
env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and translations inside this package.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").exists() else _PACKAGE.parent
HOME = Home.from_environment()
EMBEDDED = not env.str("DATABASE_URL", "")

DEBUG = env.bool("TANEBI_DEBUG", False)
SECRET_KEY = env.str("SECRET_KEY", "") or HOME.stored_secret_key()
SECRET_KEY_FALLBACKS = env.list("SECRET_KEY_FALLBACKS", default=[])

SITE_URL = env.str("SITE_URL", "http://127.0.0.1:8000").rstrip("/")
SITE_HOST = urlsplit(SITE_URL).hostname
ALLOWED_HOSTS = [SITE_HOST, "127.0.0.1", "localhost", *env.list("ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
LANGUAGE_COOKIE_SECURE = SESSION_COOKIE_SECURE
LANGUAGE_COOKIE_HTTPONLY = True
LANGUAGE_COOKIE_SAMESITE = "Lax"
SECURE_HSTS_SECONDS = 31_536_000 if SECURE_SSL_REDIRECT else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SECURE_SSL_REDIRECT
PROXY_COUNT = ALLAUTH_TRUSTED_PROXY_COUNT = env.int("PROXY_COUNT", 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXY_COUNT else None
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    },
}

IS_DEMO = env.bool("TANEBI_DEMO", False)
STAFF_SECOND_FACTOR = not IS_DEMO
STAFF_IDLE_MINUTES = env.int("STAFF_IDLE_MINUTES", 30)
STAFF_SESSION_HOURS = env.int("STAFF_SESSION_HOURS", 12)
CUSTOMER_IDLE_MINUTES = env.int("CUSTOMER_IDLE_MINUTES", 30)
CUSTOMER_SESSION_HOURS = env.int("CUSTOMER_SESSION_HOURS", 12)
PASSWORD_AGAIN_MINUTES = env.int("PASSWORD_AGAIN_MINUTES", 5)
ALERT_TO = env.list("ALERT_TO", default=[])
METRICS_TOKEN = env.str("METRICS_TOKEN", "")
RETENTION_YEARS = env.int("RETENTION_YEARS", 11)
BILLING_HOUR = env.int("BILLING_HOUR", 2)
TICK_SECONDS = env.int("TICK_SECONDS", 60)
READING_GRACE_DAYS = env.int("READING_GRACE_DAYS", 3)
DAYS_TO_REMEDY_A_STOP = env.int("DAYS_TO_REMEDY_A_STOP", 30)
DAILY_HOUR = env.int("DAILY_HOUR", 9)
CREDIT_LIMIT = env.int("CREDIT_LIMIT", 5000)
HIGH_USAGE_TIMES = env.int("HIGH_USAGE_TIMES", 5)
HIGH_USAGE_MARGIN = env.int("HIGH_USAGE_MARGIN", 100)
HIGH_USAGE_CEILING = env.int("HIGH_USAGE_CEILING", 1000)

STRIPE_SECRET_KEY = env.str("STRIPE_SECRET_KEY", "")
STRIPE_PUBLISHABLE_KEY = env.str("STRIPE_PUBLISHABLE_KEY", "")
STRIPE_WEBHOOK_SECRET = env.str("STRIPE_WEBHOOK_SECRET", "")
STRIPE_API_URL = env.str("STRIPE_API_URL", "https://api.stripe.com")
STRIPE_JS_URL = env.str("STRIPE_JS_URL", "https://js.stripe.com/v3/")

# Parsed by libpq, so that any address that psql takes works here.
_database = conninfo_to_dict(env.str("DATABASE_URL", "") or postgres.address(HOME))
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": _database.pop("dbname", ""),
        **{key.upper(): _database.pop(key, "") for key in ("host", "port", "user", "password")},
        "OPTIONS": _database,
        "CONN_MAX_AGE": 60,
        "CONN_HEALTH_CHECKS": True,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# Sign-in limits live here, so that they hold across processes and without the broker.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        # A full table sheds only what has expired, so that filling it cannot clear a limit.
        "OPTIONS": {"MAX_ENTRIES": 100_000, "CULL_FREQUENCY": 10**12},
    }
}

_redis = env.str("REDIS_URL", "") or f"unix://{HOME.valkey_socket}"
CELERY_BROKER_URL = _redis.replace("unix://", "redis+socket://", 1)

if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
elif EMBEDDED or IS_DEMO:
    EMAIL_BACKEND = "core.mail_files.MailFiles"
    EMAIL_FILE_PATH = HOME.path / "mail"
else:
    EMAIL_BACKEND = ""
EMAIL_TIMEOUT = 20
MAIL_REPLY_SECONDS = env.float("MAIL_REPLY_SECONDS", 120)
MAIL_SENDERS = max(env.int("MAIL_SENDERS", 1), 1)
MAIL_WEBHOOK = env.str("MAIL_WEBHOOK", "")
MAIL_WEBHOOK_KEY = env.str("MAIL_WEBHOOK_KEY", "")
DEFAULT_FROM_EMAIL = env.str("MAIL_FROM", f"no-reply@{SITE_HOST}")

INSTALLED_APPS = [
    "portal",
    "safety",
    "billing",
    "contracts",
    "core",
    "unfold",
    # Its lists are registered with the routes, so a command that serves no page loads none.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "csp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pghistory",
    "pgtrigger",
    "rest_framework",
]
MIDDLEWARE = [
    "portal.operations.probes.Probes",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "portal.web.policies.LooserWhereNeeded",
    "portal.api.attachments.JsonIsAnAttachment",
    "portal.web.odd_text.DropOddCookies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "portal.web.language.JapaneseUnlessChosen",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "portal.logins.middleware.LogRefusals",
    "portal.web.methods.RefuseUnusedMethods",
    "portal.web.body_limits.LimitBodies",
    "portal.web.odd_text.RefuseOddText",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "portal.logins.middleware.StoreNothingPrivate",
    "portal.logins.middleware.EndOldSessions",
    "pghistory.middleware.HistoryMiddleware",
    "portal.logins.second_factor.StaffNeedASecondFactor",
    "portal.oversight.second_person.StaffActAlone",
    "portal.web.deadlocks.AskToTryAgain",
    "portal.api.replays.ReplayWrites",
]
ROOT_URLCONF = "portal.urls"
# The part of it that mail links to, which is included at the root.
CUSTOMER_URLCONF = "portal.customer.urls"
WSGI_APPLICATION = "portal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.customer.context.site",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
# Served from where they are installed, so there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True
PGHISTORY_APPEND_ONLY = True

LANGUAGE_CODE = "ja"
LANGUAGES = [("ja", "日本語"), ("en", "English")]
LOCALE_PATHS = [ASSETS / "locale"]
LANGUAGE_COOKIE_AGE = 31_536_000
TIME_ZONE = "Asia/Tokyo"

AUTH_USER_MODEL = "portal.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in [
        ("CommonPassword", {}),
        ("NumericPassword", {}),
        ("UserAttributeSimilarity", {"user_attributes": ["email"]}),
    ]
] + [{"NAME": f"portal.logins.passwords.{name}"} for name in ("Length", "NotOurOwnNames")]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "portal.logins.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "signup": "portal.logins.forms.SignupForm",
    "change_password": "portal.logins.forms.ChangePasswordForm",
}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_EMAIL_CONFIRMATION_EXPIRE_DAYS = 1
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_REAUTHENTICATION_REQUIRED = True
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}
ACCOUNT_SESSION_REMEMBER = False
MFA_ADAPTER = "portal.logins.adapter.MFAAdapter"
MFA_FORMS = {
    "authenticate": "portal.logins.factor_forms.Authenticate",
    "reauthenticate": "portal.logins.factor_forms.Reauthenticate",
    "activate_totp": "portal.logins.factor_forms.AddApp",
    "add_webauthn": "portal.logins.factor_forms.AddKey",
    "login_webauthn": "portal.logins.factor_forms.SignInByKey",
    "authenticate_webauthn": "portal.logins.factor_forms.AuthenticateByKey",
    "reauthenticate_webauthn": "portal.logins.factor_forms.ReauthenticateByKey",
}
# Otherwise nobody with a second factor could change their address. No login signs in unconfirmed.
MFA_ALLOW_UNVERIFIED_EMAIL = True
# Each of these sends mail, so a longer period is limited as well as the short one.
ACCOUNT_RATE_LIMITS = {
    "change_password": "5/m/user,20/h/user",
    "confirm_email": "1/180s/key,20/d/key",
    "manage_email": "10/m/user,20/h/user",
    "reset_password": "20/m/ip,100/h/ip,5/m/key,10/h/key",
    "signup": "20/m/ip,100/h/ip",
}
MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_PASSKEY_LOGIN_ENABLED = True
MFA_WEBAUTHN_ALLOW_INSECURE_ORIGIN = IS_DEMO

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "rest_framework.authentication.SessionAuthentication",
        "portal.api.tokens.BearerToken",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["portal.api.tokens.IsCustomer"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["portal.web.json_parser.PlainJSONParser"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": [
        "portal.api.throttles.ScopeThrottle",
        "portal.api.throttles.CallerThrottle",
    ],
    "DEFAULT_THROTTLE_RATES": {
        "caller": "300/minute",
        "quotes": "120/minute",
    },
    "EXCEPTION_HANDLER": "portal.api.errors.handle",
    "NUM_PROXIES": PROXY_COUNT,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tanebi",
    "DESCRIPTION": "A customer's account, public prices, and readings. Money is in whole yen.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["portal.api.schema.add_shared_parts"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"class": "portal.operations.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.security.csrf": {"level": "WARNING"},
        "celery.app.trace": {"level": "INFO"},
    },
}
