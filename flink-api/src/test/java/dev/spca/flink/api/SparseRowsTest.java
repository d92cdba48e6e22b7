package dev.spca.flink.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.flink.Flinks;
import dev.spca.formats.EstimateRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

class SparseRowsTest {
  private static final List<Set<String>> GROUPS =
      List.of(Set.of("tea", "milk"), Set.of("gin", "tonic"));

  private final StreamExecutionEnvironment env = Flinks.environment(new Configuration());
  private final DataStream<Map<String, Double>> rows =
      env.fromData(
              IntStream.range(0, 1000).mapToObj(SparseRowsTest::basket).toList(),
              Types.MAP(Types.STRING, Types.DOUBLE))
          .setParallelism(1);

  private static Map<String, Double> basket(int number) {
    Map<String, Double> basket = new HashMap<>(Map.of("item" + number, 1.0));
    for (int group = 0; group < GROUPS.size(); group++) {
      if (number % (2 + 3 * group) == 0) {
        GROUPS.get(group).forEach(name -> basket.put(name, 1.0));
      }
    }
    return basket;
  }

  @Test
  void aStreamOfMapsGivesThePlantedGroups() throws Exception {
    Collected<EstimateRecord> estimates = new Collected<>();
    estimates.from(
        StreamingSparsePca.of("shops", OnlineSparsePca.builder().trackedFeatures(40))
            .applySparse(rows, row -> "shop", row -> row)
            .estimates());

    Flinks.submit(env).finish();

    SparseModel last = estimates.values().get(estimates.values().size() - 1).model();
    assertThat(last.rows()).isEqualTo(1000);
    assertThat(last.components()).extracting(each -> each.loadings().keySet()).isEqualTo(GROUPS);
  }

  @Test
  void aMapColumnDoesInSql() throws Exception {
    StreamTableEnvironment tables = StreamTableEnvironment.create(env);
    tables.executeSql("CREATE FUNCTION spca_loadings AS 'dev.spca.flink.sql.LoadingsFunction'");
    tables.createTemporaryView("baskets", tables.fromDataStream(rows).as("items"));
    tables.executeSql("CREATE TEMPORARY VIEW shops AS SELECT 'shop' AS shop, items FROM baskets");
    Collected<Row> loadings = new Collected<>();
    loadings.from(
        tables.toDataStream(
            tables.sqlQuery(
                "SELECT * FROM spca_loadings(TABLE shops PARTITION BY shop, DESCRIPTOR(items), '--tracked-features 40 --emit-every 1000')")));

    Flinks.submit(env).finish();

    List<Row> last =
        loadings.values().subList(loadings.values().size() - 4, loadings.values().size());
    assertThat(last.stream().map(row -> row.<String>getFieldAs("feature")))
        .containsExactlyInAnyOrderElementsOf(GROUPS.stream().flatMap(Set::stream).toList());
  }
}
