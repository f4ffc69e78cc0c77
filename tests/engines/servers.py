"""The real servers that `scripts/services` started, as engines."""

import os

from engines.registry import connect
from tests.support import absent

REMOTE_ENGINES = ("solr", "solrcloud", "elasticsearch")


def service_url(name):
    variable = f"PRESSMARK_TEST_{name.upper()}_URL"
    return os.environ.get(variable) or absent(f'{variable} is unset; run eval "$(scripts/services up {name})"')


def with_options(url, **options):
    return url + ("&" if "?" in url else "?") + "&".join(f"{name}={value}" for name, value in options.items())


def patient_url(name):
    """With a long time-out, so that a busy machine is not taken for an outage."""
    return with_options(service_url(name), timeout=60)


def remote_engine(name):
    """SolrCloud gets two shards, so that merging their answers is tested too."""
    if name == "solrcloud":
        return connect("solr", with_options(patient_url(name), shards=2, replicas=1))
    return connect(name, patient_url(name))
