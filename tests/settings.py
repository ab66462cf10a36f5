"""The product's settings, on a scratch data folder. FLEETLIFE_DATABASE_URL runs the suite on PostgreSQL."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_scratch = tempfile.mkdtemp(prefix="fleetlife-test-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("FLEETLIFE_")]:
    if not _name.removeprefix("FLEETLIFE_").startswith(("DATABASE_URL", "OUTSIDE_DATA", "CHROMIUM", "FUZZ_")):
        del os.environ[_name]
os.environ["FLEETLIFE_DATA_DIR"] = _scratch
os.environ["FLEETLIFE_SECRET_KEY"] = "for-tests-only-" + "0123456789" * 4

from fleet.config.settings import *  # noqa: E402, F403
from fleet.config.settings import DATA_DIR, DATABASES, EMBEDDED, REST_FRAMEWORK, TEMPLATES  # noqa: E402

if EMBEDDED:
    # On disk, as in use: threads cannot share a database in memory safely.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["CONN_MAX_AGE"] = 0
    DATABASES["default"]["OPTIONS"]["options"] = "-c synchronous_commit=off"

# The same on both databases.
IDLE_MINUTES = 0
TEMPLATES[0]["DIRS"].append(Path(__file__).with_name("templates"))
# pytest captures the log itself.
LOGGING = {"version": 1, "disable_existing_loggers": False}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
REST_FRAMEWORK["DEFAULT_THROTTLE_RATES"] = {"user": "100000/minute"}
# Otherwise every test client indexes all the static files anew.
WHITENOISE_AUTOREFRESH = True
