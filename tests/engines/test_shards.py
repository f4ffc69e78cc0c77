"""Ranking on an index of several shards."""

import pytest

from engines.registry import connect
from tests.engines.servers import patient_url, with_options
from tests.engines.shelf import Shelf


@pytest.mark.service
@pytest.mark.parametrize(("adapter", "server"), [("solr", "solrcloud"), ("elasticsearch", "elasticsearch")])
def test_a_word_weighs_the_same_on_every_shard(adapter, server):
    shelf = Shelf(connect(adapter, with_options(patient_url(server), shards=3, replicas=1)))
    try:
        best_first = [shelf.source("kelp " * times + "sand " * (20 - times)) for times in range(19, 0, -1)]
        shelf.put(*best_first, *(shelf.source("sand " * 20) for _ in range(7)))
        assert shelf.ids("kelp") == [source.id for source in best_first]
    finally:
        shelf.close()
