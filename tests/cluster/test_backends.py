from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from repo_core.backends import database, storage

DATA = Path("data")


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "mariadb", "mysql"])
def test_a_database_url_is_percent_decoded(scheme):
    found = database(f"{scheme}://me:p%40ss%2F@db.example.org:99/theses\n", DATA)
    wanted = {"USER": "me", "PASSWORD": "p@ss/", "HOST": "db.example.org", "PORT": 99, "NAME": "theses"}
    assert wanted.items() <= found.items()


def test_postgres_options_reach_the_driver():
    assert database("postgres:///theses?host=/run/postgresql&sslmode=require", DATA)["OPTIONS"].items() >= {
        ("host", "/run/postgresql"),
        ("sslmode", "require"),
    }


def test_a_mariadb_authority_turns_verification_on():
    assert database("mariadb://db/theses?ssl_ca=ca.pem", DATA)["OPTIONS"]["ssl_verify_identity"]


def test_a_bucket_url_gives_the_prefix_endpoint_and_key():
    found = storage("s3://KEY:a%2Fb@theses/site/one/?endpoint=https://s3.example.org", DATA)["OPTIONS"]
    wanted = {"bucket_name": "theses", "location": "site/one", "access_key": "KEY", "secret_key": "a/b"}
    assert (wanted | {"endpoint_url": "https://s3.example.org"}).items() <= found.items()


@pytest.mark.parametrize(
    ("read", "url", "message"),
    [
        (database, "oracle://me:secret@db/theses", "neither PostgreSQL nor MariaDB"),
        (database, "postgres://me:secret@db", "names no database"),
        (database, "postgres://me:secret#1@db/theses", "percent-encoded"),
        (database, "postgres://me:secret@db:port/theses", "cannot be read"),
        (database, "mariadb://me:secret@db/theses?ssl=1", "unknown option 'ssl'"),
        (database, "mariadb://me:secret@db/theses?connect_timeout=soon", "whole number"),
        (storage, "/srv/files", "names no S3 bucket"),
        (storage, "s3://KEY@theses", "both a key and its secret"),
        (storage, "s3://KEY:secret/1@theses", "percent-encoded"),
        (storage, "s3://theses?acl=public-read", "unknown option 'acl'"),
        (storage, "s3://theses?endpoint=s3.example.org", "without http"),
    ],
)
def test_a_bad_url_is_refused_in_one_line_without_its_password(read, url, message):
    with pytest.raises(ImproperlyConfigured, match=message) as raised:
        read(url, DATA)
    assert "\n" not in str(raised.value)
    assert ":secret" not in str(raised.value)
