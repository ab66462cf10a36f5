"""One set of settings for a laptop and a server. docs/reference/settings.md lists the variables."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from csp.constants import NONE, SELF, UNSAFE_INLINE
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port

from fleet.config import environment
from fleet.config.data_folder import data_folder, make_private
from fleet.config.environment import parsed, switch, text
from fleet.config.logs import logging_settings
from fleet.config.paths import ASSETS
from fleet.config.secret_key import stored_secret_key, strong_secret_key

django_stubs_ext.monkeypatch()

DATA_DIR = data_folder()
make_private(DATA_DIR)
MEDIA_ROOT = DATA_DIR / "files"

DEBUG = switch("DEBUG")
EMBEDDED = not text("DATABASE_URL")

if EMBEDDED:
    SECRET_KEY = strong_secret_key(text("SECRET_KEY") or stored_secret_key(DATA_DIR))
    DATABASES: dict[str, dict[str, Any]] = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "fleetlife.sqlite3",
            # Without WAL and the other two, concurrent writers fail instead of waiting their turn.
            # The cache, in kB, holds the indexes that a large upload adds to.
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000",
                "timeout": 120,
                "transaction_mode": "IMMEDIATE",
            },
        }
    }
else:
    SECRET_KEY = strong_secret_key(text("SECRET_KEY"))
    DATABASES = {
        "default": parsed("DATABASE_URL", "", environment.postgresql, "postgres://user:password@host/name")
    }

# Where other devices reach FleetLife; empty if none can. `fleetlife serve --room` fills it in.
PUBLIC_URL = parsed("PUBLIC_URL", "", environment.origin, "https://fleetlife.example.org")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *text("ALLOWED_HOSTS").replace(",", " ").split()]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(PUBLIC_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # A container's health check does not pass through the proxy.
    SECURE_REDIRECT_EXEMPT = [r"^health/"]
# How many proxies stand in front, each adding its client's address to X-Forwarded-For.
PROXIES = parsed("PROXIES", "0", environment.whole_number, "1")

BACKUP_AT = parsed("BACKUP_AT", "", environment.times_of_day, "02:00, or 02:00,12:30")
BACKUP_DIR = Path(text("BACKUP_DIR")).expanduser().resolve() if text("BACKUP_DIR") else None
BACKUP_KEEP_DAYS = parsed("BACKUP_KEEP_DAYS", "30", environment.positive, "30")
BACKUP_PUBLIC_KEYS = parsed(
    "BACKUP_PUBLIC_KEY", "", environment.age_recipients, "age1..., as fleetlife backup-key prints it"
)

# A request with files, and any other.
UPLOAD_MAX_BYTES = 200 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
# Of one squadron's kept files; 0 is no limit.
UPLOAD_QUOTA_MB = parsed("UPLOAD_QUOTA_MB", "5000", environment.whole_number, "5000")
PREVIEW_DAYS = parsed("PREVIEW_DAYS", "30", environment.positive, "30")

MARKING = environment.marking_setting()

LOGGING = logging_settings(
    parsed("LOG_LEVEL", "INFO", environment.log_level, "WARNING"),
    DATA_DIR / "fleetlife.log" if EMBEDDED else None,
)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "fleet.ui",
    "django.forms",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "csp",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "fleet.accounts",
    "fleet.jobs",
    "fleet.records",
    "fleet.imports",
    "fleet.charts",
    "fleet.results",
    "fleet.ranking",
    "fleet.studies",
    "fleet.planning",
    "fleet.reports",
    "fleet.workshops",
    "fleet.operations",
    "fleet.flying",
    "fleet.simulation",
    "fleet.monitoring",
    "fleet.aircraft",
    "fleet.help",
    "fleet.exchange",
    "fleet.audit",
    "fleet.modes",
]

MIDDLEWARE = [
    "fleet.config.middleware.client_address",
    "django.middleware.security.SecurityMiddleware",
    "fleet.config.static_files.StaticFiles",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "fleet.config.middleware.Common",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "fleet.audit.middleware.audit_trail",
    "fleet.config.middleware.SessionRules",
    "fleet.config.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "fleet.config.middleware.request_limits",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "fleet.config.urls"
CSRF_FAILURE_VIEW = "fleet.config.error_pages.csrf_failure"
WSGI_APPLICATION = "fleet.config.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fleet.ui.navigation.navigation",
                "fleet.config.context.marking",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "fleet.ui.template_tags",
                "fleet.charts.template_tags",
            ],
        },
    }
]
FORM_RENDERER = "fleet.ui.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "fleet.config.static_files.VersionedStorage"},
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "fleet.accounts.directory.backend.DirectoryBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL
# A whole wing may share one address, so the lock is on the name.
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_USERNAME_CALLABLE = "fleet.accounts.sign_in.name_to_lock"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
# Otherwise a locked user who keeps trying is never let back in.
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "fleet.accounts.sign_in.locked_out"
# A failed attempt is stored with its form, less these and "password". Its name and address may be logged.
AXES_SENSITIVE_PARAMETERS = ["old_password", "new_password1", "new_password2", "code"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

IDLE_MINUTES = parsed("IDLE_MINUTES", "0" if EMBEDDED else "60", environment.whole_number, "60")
CODES_REQUIRED_FOR = parsed("CODES_REQUIRED_FOR", "", environment.roles, "administrator,headquarters or all")
OTP_TOTP_ISSUER = "FleetLife"
# Wrong codes count towards the lock on the name instead.
OTP_TOTP_THROTTLE_FACTOR = 0

LDAP_URLS = parsed("LDAP_URL", "", environment.ldap_urls, "ldaps://directory.example.org")
LDAP_BASE = text("LDAP_BASE")
LDAP_BIND_DN = text("LDAP_BIND_DN")
LDAP_BIND_PASSWORD = text("LDAP_BIND_PASSWORD")
LDAP_NAME_ATTRIBUTE = parsed("LDAP_NAME_ATTRIBUTE", "sAMAccountName", environment.ldap_attribute, "uid")
LDAP_CA_FILE = text("LDAP_CA_FILE")
LDAP_UNENCRYPTED = switch("LDAP_UNENCRYPTED")
if LDAP_URLS:
    environment.require_extra("ldap3", "FLEETLIFE_LDAP_URL")
    if not LDAP_BASE:
        raise ImproperlyConfigured("FLEETLIFE_LDAP_BASE is missing. Write it like dc=example,dc=org")

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        # Plotly writes styles inline, and saves a chart through data: and blob: images.
        "style-src": [SELF, UNSAFE_INLINE],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
        "form-action": [SELF],
    }
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("th", "ไทย")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = parsed("TIME_ZONE", "Asia/Bangkok", environment.time_zone, "Asia/Bangkok")

CELERY_BROKER_URL = parsed("BROKER_URL", "", environment.redis_url, "redis://host:6379/0")
JOB_RUNNER = "celery" if CELERY_BROKER_URL else "thread"
# A running job that has been silent this long has lost its worker.
JOB_LEASE_SECONDS = parsed("JOB_LEASE_SECONDS", "60", environment.positive, "60")

API_RATE = parsed("API_RATE", "600/minute", environment.rate, "600/minute")
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fleet.accounts.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "fleet.accounts.tokens.SignedInWithRights",
        "fleet.rest.parameters.KnownParameters",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["fleet.rest.parsers.StrictJSONParser"],
    "DEFAULT_PAGINATION_CLASS": "fleet.rest.paging.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": API_RATE},
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "fleet.rest.errors.error_response",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FleetLife API",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    # What is sent and what comes back differ in files and read-only fields.
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "fleet.rest.schema.describe_errors_and_limits",
    ],
}
