import java.util.Properties;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;
import org.apache.solr.client.solrj.embedded.SSLConfig;

/** Runs one Solr node on 127.0.0.1. Arguments: the home folder, the port, and for TLS a key store and its password. */
public class SolrLauncher {
  public static void main(String[] arguments) throws Exception {
    JettyConfig.Builder config = JettyConfig.builder().setContext("/solr").setPort(Integer.parseInt(arguments[1]));
    if (arguments.length > 2) {
      config.useOnlyHttp1(true);
      config.withSSLConfig(new SSLConfig(true, false, arguments[2], arguments[3], arguments[2], arguments[3]));
    }
    new JettySolrRunner(arguments[0], new Properties(), config.build()).start();
    Thread.currentThread().join();
  }
}
