"""Turns the database and storage URLs into Django's settings."""

from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

DATABASE_FORM = "postgres://USER:PASSWORD@HOST:PORT/NAME or mariadb://USER:PASSWORD@HOST:PORT/NAME"
STORAGE_FORM = "s3://BUCKET/PREFIX or s3://KEY:SECRET@BUCKET/PREFIX?endpoint=URL&region=NAME"
CONNECT_SECONDS = 10
# PyMySQL wants real booleans and numbers, where libpq takes every option as text.
MARIADB_OPTIONS = {"unix_socket": str, "ssl_ca": str, "ssl_cert": str, "ssl_key": str, "connect_timeout": int}
STORAGE_OPTIONS = {
    "endpoint": "endpoint_url",
    "region": "region_name",
    "addressing": "addressing_style",
    "ca": "verify",
}


def database(url: str, data: Path) -> dict[str, Any]:
    """The DATABASES entry for PRESSMARK_DATABASE_URL."""
    if not url.strip():
        return _sqlite(data / "pressmark.sqlite3")
    parts = _split(url, "PRESSMARK_DATABASE_URL", DATABASE_FORM)
    options = dict(parse_qsl(parts.query))
    if parts.scheme in ("postgres", "postgresql"):
        backend = {
            "ENGINE": "django.db.backends.postgresql",
            "OPTIONS": {"connect_timeout": CONNECT_SECONDS, "application_name": "pressmark", **options},
            # Behind PgBouncer, the next statement may reach another session, which does not have the cursor.
            "DISABLE_SERVER_SIDE_CURSORS": True,
        }
    elif parts.scheme in ("mariadb", "mysql"):
        backend = _mariadb(options)
    else:
        raise _refusal("PRESSMARK_DATABASE_URL", "names neither PostgreSQL nor MariaDB", DATABASE_FORM)
    if not parts.path.strip("/"):
        raise _refusal("PRESSMARK_DATABASE_URL", "names no database", DATABASE_FORM)
    return {
        **backend,
        "NAME": unquote(parts.path.strip("/")),
        "USER": unquote(parts.username or ""),
        "PASSWORD": unquote(parts.password or ""),
        "HOST": unquote(parts.hostname or ""),
        "PORT": parts.port or "",
        "CONN_MAX_AGE": 300,
        "CONN_HEALTH_CHECKS": True,
    }


def storage(url: str, data: Path) -> dict[str, Any]:
    """The STORAGES entry for PRESSMARK_STORAGE_URL. Without a key in the URL, boto3 looks in its usual places."""
    if not url.strip():
        return {"BACKEND": "apps.documents.storage.DurableStorage", "OPTIONS": {"location": data / "files"}}
    parts = _split(url, "PRESSMARK_STORAGE_URL", STORAGE_FORM)
    if parts.scheme != "s3" or not parts.hostname or parts.port:
        raise _refusal("PRESSMARK_STORAGE_URL", "names no S3 bucket", STORAGE_FORM)
    if bool(parts.username) != bool(parts.password):
        raise _refusal("PRESSMARK_STORAGE_URL", "needs both a key and its secret, or neither", STORAGE_FORM)
    options: dict[str, Any] = {
        "bucket_name": parts.hostname,
        "location": unquote(parts.path).strip("/"),
        "default_acl": None,
        "file_overwrite": True,
    }
    if parts.username and parts.password:
        options |= {"access_key": unquote(parts.username), "secret_key": unquote(parts.password)}
    for name, value in parse_qsl(parts.query):
        if name not in STORAGE_OPTIONS:
            raise _unknown_option("PRESSMARK_STORAGE_URL", name, STORAGE_OPTIONS)
        options[STORAGE_OPTIONS[name]] = value
    if not options.get("endpoint_url", "https://").startswith(("http://", "https://")):
        raise _refusal("PRESSMARK_STORAGE_URL", "has an endpoint without http:// or https://", STORAGE_FORM)
    return {"BACKEND": "apps.documents.s3.BucketStorage", "OPTIONS": options}


def _sqlite(path: Path) -> dict[str, Any]:
    return {
        "ENGINE": "repo_core.sqlite",
        "NAME": path,
        "CONN_MAX_AGE": 300,
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
            # A deferred transaction that turns into a writer fails at once, without waiting for the lock.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
        },
    }


def _mariadb(given: dict[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {
        "charset": "utf8mb4",
        "collation": "utf8mb4_nopad_bin",
        "isolation_level": "read committed",
        "sql_mode": "STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION",
        "connect_timeout": CONNECT_SECONDS,
    }
    for name, value in given.items():
        if name not in MARIADB_OPTIONS:
            raise _unknown_option("PRESSMARK_DATABASE_URL", name, MARIADB_OPTIONS)
        try:
            options[name] = MARIADB_OPTIONS[name](value)
        except ValueError:
            raise ImproperlyConfigured(f"In PRESSMARK_DATABASE_URL, set {name} to a whole number.") from None
    if "ssl_ca" in options:
        options |= {"ssl_verify_cert": True, "ssl_verify_identity": True}
    return {"ENGINE": "repo_core.mariadb", "OPTIONS": options}


def _split(url: str, variable: str, form: str) -> SplitResult:
    try:
        parts = urlsplit(url.strip())
        parts.port  # noqa: B018 - parsed only when read
    except ValueError:
        parts = None
    if parts is None or parts.fragment or "@" in parts.path:
        raise _refusal(variable, "cannot be read", f"{form}, with any of / ? # @ in the secret percent-encoded")
    return parts


def _refusal(variable: str, fault: str, form: str) -> ImproperlyConfigured:
    # The URL itself stays out of the message, since it may hold a password.
    return ImproperlyConfigured(f"{variable} {fault}. Write it as {form}, or unset it to use the data folder.")


def _unknown_option(variable: str, name: str, known: dict[str, Any]) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{variable} has the unknown option {name!r}. Choose from {', '.join(known)}.")
