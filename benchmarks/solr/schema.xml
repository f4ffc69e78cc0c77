<?xml version="1.0" encoding="UTF-8"?>
<!-- The peer: Solr's own analysis, with offsets in the postings, which is the unified highlighter's fastest source. -->
<schema name="bare" version="1.6">
  <fieldType name="prose" class="solr.TextField" autoGeneratePhraseQueries="true">
    <analyzer>
      <tokenizer class="solr.StandardTokenizerFactory"/>
      <filter class="solr.CJKWidthFilterFactory"/>
      <filter class="solr.LowerCaseFilterFactory"/>
      <filter class="solr.CJKBigramFilterFactory"/>
      <filter class="solr.SnowballPorterFilterFactory" language="English"/>
    </analyzer>
  </fieldType>
  <fieldType name="string" class="solr.StrField" docValues="true"/>
  <fieldType name="shown" class="solr.StrField" indexed="false"/>
  <fieldType name="ignored" class="solr.StrField" indexed="false" stored="false"/>
  <uniqueKey>id</uniqueKey>
  <field name="id" type="string"/>
  <field name="text" type="prose" storeOffsetsWithPositions="true"/>
  <field name="authors" type="string" multiValued="true"/>
  <field name="year" type="string"/>
  <field name="category" type="string"/>
  <field name="public" type="string"/>
  <field name="keywords" type="shown" multiValued="true"/>
  <field name="body" type="ignored"/>
  <dynamicField name="*" type="shown"/>
</schema>
