"""The adapter for Apache Solr, standalone or SolrCloud."""

from engines.solr.engine import SolrEngine

__all__ = ["SolrEngine"]
