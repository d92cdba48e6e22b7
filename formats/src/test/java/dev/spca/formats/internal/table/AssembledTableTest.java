package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class AssembledTableTest {
  private final List<String> notices = new ArrayList<>();
  private SampleOptions options =
      SampleOptions.defaults()
          .with(new FieldOptions("at", null, List.of("tag"), "value", List.of()));

  @Test
  void aFileSortedByTagGivesTheRowsOfOneSortedByTimeAndOfAPipeInTimeOrder() throws IOException {
    Random random = new Random(1);
    List<Sample> byTag = new ArrayList<>();
    for (String name : List.of("temp", "flow", "rpm")) {
      for (String key : List.of("north", "south")) {
        for (int second = name.equals("rpm") ? 20 : 0; second < 50; second++) {
          byTag.add(reading(key, 1000L * second, name, random.nextGaussian()));
        }
      }
    }
    List<Sample> byTime = byTag.stream().sorted(Comparator.comparingLong(Sample::time)).toList();
    AssembledTable pipe = table(byTime);
    pipe.keepArrivalOrder();

    assertThat(table(byTag).features()).containsExactly("temp", "flow", "rpm");
    assertThat(pipe.features()).containsExactly("temp", "flow");
    assertThat(read(table(byTag)))
        .hasSize(100)
        .isEqualTo(read(table(byTime)))
        .containsExactlyInAnyOrderElementsOf(read(pipe));
    assertThat(notices).isEmpty();
  }

  @Test
  void aReadingThatIsLateInAPipeIsNotLateInAFile() throws IOException {
    List<Sample> readings =
        List.of(
            reading("k", 0, "a", 1),
            reading("k", 1000, "a", 2),
            reading("k", 2000, "a", 3),
            reading("k", 0, "b", 4));
    AssembledTable pipe = table(readings);
    pipe.keepArrivalOrder();
    assertThat(read(pipe)).contains("k [1970-01-01T00:00:00Z] [a] [1.0]", "out-of-range");
    assertThat(read(table(readings))).startsWith("k [1970-01-01T00:00:00Z] [a, b] [1.0, 4.0]");
  }

  @Test
  void readingsThatShareANameAndATimeAreMentioned() throws IOException {
    assertThat(read(table(List.of(reading("k", 0, "a", 1), reading("k", 0, "a", 2)))))
        .containsExactly("k [1970-01-01T00:00:00Z] [a] [1.5]");
    assertThat(notices).singleElement().asString().contains("their mean", "--key");
  }

  @Test
  void tooManyNamesAreRefusedAtTheFirstOneTooMany() {
    options = options.withFeatureLimit(1);
    AssembledTable table =
        table(List.of(reading("k", 0, "a", 1), reading("k", 1, "b", 1), reading("k", 2, "c", 1)));
    assertThatThrownBy(table::features).hasMessageContaining("2 features, more than the limit");
  }

  @Test
  void readingsWithoutATimeNameTheFlag() {
    options = options.with(new FieldOptions(null, null, List.of("tag"), "value", List.of()));
    assertThatThrownBy(table(List.of(reading("k", Sample.NO_TIME, "a", 1)))::features)
        .hasMessageContaining("give --time");
  }

  private static Sample reading(String key, long time, String name, double value) {
    return new Sample(
        key, new double[] {value}, List.of(name), Origin.line("f", 1), new byte[0], time);
  }

  private static List<String> read(AssembledTable table) throws IOException {
    List<String> rows = new ArrayList<>();
    for (Parsed next = table.next(); next != null; next = table.next()) {
      rows.add(
          next instanceof Sample row
              ? "%s %s %s %s"
                  .formatted(row.key(), table.labels(), row.names(), Arrays.toString(row.values()))
              : ((Rejection) next).cause().label());
    }
    return rows;
  }

  private AssembledTable table(List<Sample> readings) {
    Iterator<Sample> rest = readings.iterator();
    Table source =
        new Table() {
          @Override
          public List<String> features() {
            return List.of();
          }

          @Override
          public boolean isNamed() {
            return true;
          }

          @Override
          public List<String> labelNames() {
            return List.of();
          }

          @Override
          public Parsed next() {
            return rest.hasNext() ? rest.next() : null;
          }

          @Override
          public List<String> labels() {
            return List.of();
          }
        };
    return new AssembledTable(
        source,
        new TableFile(
            "f", Storage.NONE, TableOptions.defaults().withSamples(options), notices::add));
  }
}
