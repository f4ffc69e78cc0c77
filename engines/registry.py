"""Finds the adapter for an engine's name."""

from functools import cache
from pkgutil import resolve_name

from engines.contract import Engine

# Named, not imported: a site pays for loading only the clients that it uses.
ADAPTERS = {
    "embedded": "engines.embedded:EmbeddedEngine",
    "solr": "engines.solr:SolrEngine",
    "elasticsearch": "engines.elasticsearch:ElasticsearchEngine",
}


@cache
def connect(name: str, url: str) -> Engine:
    """This process's adapter for the engine at `url`, which is a folder for the embedded engine."""
    return resolve_name(ADAPTERS[name])(url)
