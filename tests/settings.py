"""The real settings, in a home of their own. DATABASE_URL switches to a real server."""

import os
import tempfile
from pathlib import Path

os.environ["TANEBI_HOME"] = str(Path(tempfile.gettempdir(), f"tanebi-tests-{os.getpid()}"))
os.environ["SECRET_KEY"] = "only for the tests"
os.environ["LC_ALL"] = "C.UTF-8"
for name in "REDIS_URL", "EMAIL_URL", "SITE_URL":
    os.environ.pop(name, None)

from portal.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test's client would index all the static files again.
WHITENOISE_AUTOREFRESH = True
# Stories move the clock by months.
SESSION_COOKIE_AGE = 10**9
STAFF_IDLE_MINUTES = CUSTOMER_IDLE_MINUTES = PASSWORD_AGAIN_MINUTES = 10**8
STAFF_SESSION_HOURS = CUSTOMER_SESSION_HOURS = 10**6
# One test turns it on again.
STAFF_SECOND_FACTOR = False
