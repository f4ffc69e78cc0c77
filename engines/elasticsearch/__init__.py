"""The adapter for Elasticsearch."""

from engines.elasticsearch.engine import ElasticsearchEngine

__all__ = ["ElasticsearchEngine"]
