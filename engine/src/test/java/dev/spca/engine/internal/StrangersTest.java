package dev.spca.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.SparseModel;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What one key sends never changes how another key's messages are read. */
class StrangersTest {
  private static final long FIRST_OF_APRIL = Instant.parse("2026-04-01T10:00:00Z").toEpochMilli();

  private final RandomGenerator random = new SplittableRandom(1);
  private SampleParser parser;
  private EngineHarness job;

  private void start(@Nullable String timeField, Times.DateOrder order) {
    SampleOptions options =
        SampleOptions.defaults()
            .with(
                new FieldOptions(
                    timeField,
                    null,
                    List.of(),
                    null,
                    List.of(),
                    List.of(),
                    List.of(),
                    null,
                    order,
                    null,
                    FieldOptions.Absent.MISSING,
                    FieldOptions.Format.AUTO));
    parser = new SampleParser(options);
    job = new EngineHarness(EngineHarness.settings(options, "scores=all").onTopic());
  }

  private void send(String key, int count, String field) {
    for (int i = 0; i < count; i++) {
      String json =
          "{\"a\":%s,\"b\":%s,%s}"
              .formatted(random.nextGaussian(), random.nextGaussian(), field.replace('\'', '"'));
      parser
          .parse(key.getBytes(UTF_8), json.getBytes(UTF_8), false, 0, new Origin("plant", 0, i))
          .forEach(job::accept);
    }
  }

  private List<ScoreRecord> scores(String key) {
    return job.published(ScoreRecord.class).stream()
        .filter(score -> score.key().equals(key))
        .toList();
  }

  @Test
  void aFieldMayBeTextInOneKeyAndAFeatureInAnother() {
    start(null, Times.DateOrder.UNKNOWN);
    send("pump", 20, "'fw':'2.1.0'");
    send("stranger", 20, "'fw':3");
    send("pump", 20, "'fw':'2.1.0'");
    job.finish();

    assertThat(scores("pump")).hasSize(40);
    assertThat(job.lastModel("pump").features()).containsExactly("a", "b");
    assertThat(job.lastModel("stranger").features()).containsExactly("a", "b", "fw");
    assertThat(job.notices()).containsOnlyOnce(NoticeRecord.FIELDS_LEFT_OUT);
  }

  @Test
  void whatAFieldHasHeldOutlivesARestart() {
    start(null, Times.DateOrder.UNKNOWN);
    send("pump", 5, "'flow':3,'fw':'beta'");
    job.restart();
    send("pump", 1, "'flow':'abc','fw':'beta'");
    send("pump", 20, "'flow':3,'fw':null");
    job.finish();

    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.NOT_A_NUMBER);
    assertThat(job.lastModel("pump").features()).containsExactly("a", "b", "flow");
  }

  @Test
  void eachKeyKeepsItsOwnOrderOfDayAndMonthAcrossARestart() {
    start("ts", Times.DateOrder.UNKNOWN);
    send("pump", 1, "'ts':'31/03/2026 10:00:00'");
    job.restart();
    send("stranger", 1, "'ts':'03/25/2026 10:00:00'");
    send("pump", 1, "'ts':'01/04/2026 10:00:00'");
    send("stranger", 1, "'ts':'04/01/2026 10:00:00'");
    send("new", 1, "'ts':'04/01/2026 10:00:00'");

    assertThat(scores("pump").get(1).time()).hasValue(FIRST_OF_APRIL);
    assertThat(scores("stranger").get(1).time()).hasValue(FIRST_OF_APRIL);
    assertThat(job.published(RejectedRecord.class))
        .singleElement()
        .extracting(RejectedRecord::reason)
        .asString()
        .contains("--date-order");
  }

  @Test
  void aGivenOrderReadsEvenTheFirstDate() {
    start("ts", Times.DateOrder.MONTH_FIRST);
    send("pump", 1, "'ts':'04/01/2026 10:00:00'");

    assertThat(scores("pump").get(0).time()).hasValue(FIRST_OF_APRIL);
  }

  @Test
  void aStartingModelMatchesNamesInAnyLetterCase() {
    start(null, Times.DateOrder.UNKNOWN);
    send("pump", 50, "'Flow':1");
    job.finish();
    SparseModel model = job.lastModel("pump");

    start(null, Times.DateOrder.UNKNOWN);
    job.startingFrom(key -> Optional.of(model));
    send("pump", 5, "'flow':1");
    job.finish();

    assertThat(job.lastModel("pump").features()).containsExactly("a", "b", "Flow");
  }
}
