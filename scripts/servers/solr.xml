<solr>
  <solrcloud>
    <str name="host">127.0.0.1</str>
    <int name="hostPort">${hostPort:8983}</int>
    <str name="hostContext">solr</str>
    <int name="zkClientTimeout">15000</int>
    <int name="leaderVoteWait">10000</int>
  </solrcloud>
  <metrics enabled="false"/>
</solr>
