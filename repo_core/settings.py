"""Django's settings, derived from the environment. docs/settings.md describes each variable."""

import os
from datetime import timedelta
from pathlib import Path

from apps.sign_on import config_file
from repo_core import backends, datacite, environment

environment.load()
PACKAGE = Path(__file__).resolve().parent

# Only `serve --debug` sets this, for its own processes, after checking that no other machine can reach them.
DEBUG = os.environ.get("_PRESSMARK_DEBUG") == "1"
DATA_DIR = environment.data_folder("DATA")
SECRET_KEY = environment.secret_key("SECRET_KEY", DATA_DIR)
SITE_NAME = environment.text("SITE_NAME")
WATCH_POLL_SECONDS = environment.number("WATCH_POLL_SECONDS")
VERIFY_DAYS = environment.number("VERIFY_DAYS")
PAGE_CACHE_BYTES = environment.number("PAGE_CACHE_MB") * 1024 * 1024
USAGE_SAVE_SECONDS = 5
# Turning review off changes documents, which the app that holds the settings of repositories may not import.
BEFORE_FIELDS_ARE_SET = "apps.documents.actions.field_changes.before_fields_are_set"
BEFORE_REVIEW_IS_SET = "apps.documents.actions.statuses.before_review_is_set"

INSTALLED_APPS = [
    "apps.common",
    "apps.accounts",
    "apps.repositories",
    "apps.sign_on",
    "apps.jobs",
    "apps.documents",
    "apps.search",
    "apps.browse",
    "apps.preservation",
    "apps.ingest",
    "apps.publishing",
    "apps.offline",
    "apps.viewer",
    "apps.web",
    "apps.people",
    "apps.review",
    "apps.api",
    "apps.operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django.forms",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.common.middleware.CompressPages",
    "apps.common.middleware.TagPages",
    "apps.common.middleware.response_policy",
    "apps.common.middleware.scripted_redirects",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.web.load_shedding.shed_load",
    "apps.web.errors.ErrorPages",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.web.visitor_pages.VisitorPages",
    "axes.middleware.AxesMiddleware",
]
_IN_MEMORY = "django.core.cache.backends.locmem.LocMemCache"
CACHES = {
    # It holds a count for each repository and kind of reader.
    "default": {"BACKEND": _IN_MEMORY, "OPTIONS": {"MAX_ENTRIES": 5_000}},
    # The parts that all pages of a repository share. Each key has all that its part depends on.
    "template_fragments": {"BACKEND": _IN_MEMORY, "LOCATION": "fragments", "OPTIONS": {"MAX_ENTRIES": 1_500}},
    "pages": {"BACKEND": _IN_MEMORY, "LOCATION": "pages", "TIMEOUT": 5, "OPTIONS": {"MAX_ENTRIES": 60}},
}
ROOT_URLCONF = "repo_core.urls"
WSGI_APPLICATION = "repo_core.wsgi.application"

# The address that readers use

_public = environment.web_address("PUBLIC_URL")
PUBLIC_URL = _public.geturl()
HTTPS = _public.scheme == "https"
FORCE_SCRIPT_NAME = _public.path or None
# `serve` adds the address that it listens on; see apps.common.addresses.
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if _public.hostname:
    ALLOWED_HOSTS.append(f"[{_public.hostname}]" if ":" in _public.hostname else _public.hostname)
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SESSION_COOKIE_PATH = CSRF_COOKIE_PATH = LANGUAGE_COOKIE_PATH = _public.path + "/"
SECURE_SSL_HOST = _public.netloc or None
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
# Whether HSTS covers sub-domains, or is preloaded, is for the owner of the university's domain to decide.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
# MariaDB builds a partial index over all rows, which costs only space.
SILENCED_SYSTEM_CHECKS += ["models.W037"]

# Where DOIs are registered

DATACITE = datacite.account(environment.text("DATACITE_URL"))

# Where things are kept

DATABASES = {"default": backends.database(environment.text("DATABASE_URL"), DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {
    "default": backends.storage(environment.text("STORAGE_URL"), DATA_DIR),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
ENGINES = {"embedded": str(DATA_DIR / "indexes")}
for _engine in ("solr", "elasticsearch"):
    if _url := environment.text(f"{_engine.upper()}_URL"):
        ENGINES[_engine] = environment.matching(
            f"{_engine.upper()}_URL", "https?://.+", "an address that starts with http:// or https://"
        )
INDEX_PREFIX = environment.matching("INDEX_PREFIX", "[a-z][a-z0-9_]{0,39}", "lower-case letters, digits and _")

# Uploads

MAX_UPLOAD_BYTES = environment.number("MAX_UPLOAD_MB") * 1024 * 1024
FILE_UPLOAD_TEMP_DIR = str(DATA_DIR / "tmp")
FILE_UPLOAD_HANDLERS = ["django.core.files.uploadhandler.MemoryFileUploadHandler", "apps.common.forms.WholeFiles"]
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "apps.web.errors.csrf_failure"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_CLIENT_IP_CALLABLE = "apps.common.addresses.client_address"
AXES_USERNAME_CALLABLE = "apps.accounts.lockout.attempted_name"
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

SIGN_ON = config_file.read(environment.text("SIGN_ON"))
ALLAUTH_APPS = ["allauth", "allauth.account", "allauth.socialaccount"]
ALLAUTH_MIDDLEWARE = ["allauth.account.middleware.AccountMiddleware"]
SOCIALACCOUNT_REQUESTS_TIMEOUT = 15
if SIGN_ON.providers:
    INSTALLED_APPS += ALLAUTH_APPS
    MIDDLEWARE += ALLAUTH_MIDDLEWARE
    # MariaDB lacks a constraint of allauth's table of email addresses, which stays empty.
    SILENCED_SYSTEM_CHECKS += ["models.W036"]

_mail = environment.mail("EMAIL_URL")
globals().update(_mail)
MAIL_CONFIGURED = bool(_mail)
EMAIL_TIMEOUT = 10
ADMIN_EMAIL = DEFAULT_FROM_EMAIL = environment.text("ADMIN_EMAIL") or f"admin@{_public.hostname or 'example.invalid'}"

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside this package; a checkout has them beside it.
        "DIRS": [PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.web.context.site",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static"],
        },
    }
]
MANUAL_DIR = PACKAGE / "docs" if (PACKAGE / "docs").is_dir() else PACKAGE.parent / "docs"
FORM_RENDERER = "apps.common.forms.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.fallback.FallbackStorage"
STATIC_URL = f"{_public.path}/static/"
# Static files are served straight from the apps, so that there is no build step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 3600

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ja", "日本語")]
LOCALE_PATHS = [PACKAGE / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
TIME_ZONE = environment.time_zone("TIME_ZONE")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"},
        "json": {"()": "apps.common.logs.JsonFormatter"},
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": environment.choice("LOG_FORMAT", ("text", "json"))}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": environment.choice("LOG_LEVEL", ("debug", "info", "warning", "error")).upper()},
        "django": {"handlers": [], "level": "ERROR"},
        # These report each failed request, which Pressmark reports once, as an outage.
        "pysolr": {"level": "CRITICAL"},
        "elastic_transport": {"level": "CRITICAL"},
    },
}
