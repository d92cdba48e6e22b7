package dev.spca.benchmarks.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.commandline.internal.files.Channel;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutputTest {
  private static final String FIRST = "{\"row\":1,\"q\":0.30000000000000004}";
  private static final String SECOND = "{\"row\":2,\"q\":1.5}";

  private static Output scores(String... records) {
    Output output = new Output();
    List.of(records).forEach(json -> output.add(Channel.SCORES, "pump", json));
    return output;
  }

  @Test
  void aLostRepeatedMovedOrChangedRecordIsADifference() {
    List<Output> wrong =
        List.of(
            scores(),
            scores(FIRST),
            scores(SECOND),
            scores(FIRST, FIRST, SECOND),
            scores(FIRST, SECOND, SECOND),
            scores(SECOND, FIRST),
            scores(FIRST.replace("04}", "1}"), SECOND));

    assertThat(wrong)
        .allSatisfy(found -> assertThat(found.differencesFrom(scores(FIRST, SECOND))).hasSize(1));
  }

  @Test
  void aRecordOfAnotherKeyOrTopicIsNamed() {
    Output found = scores(FIRST);
    found.add(Channel.SCORES, "fan", SECOND);
    found.add(Channel.METRICS, "pump", SECOND);

    assertThat(found.differencesFrom(scores(FIRST)))
        .containsExactly(
            "scores of fan, record 1: expected nothing, found " + SECOND,
            "metrics of pump, record 1: expected nothing, found " + SECOND);
  }

  @Test
  void onlyTheClockMayDiffer() {
    String json = "{\"timestamp\":%d,\"seconds\":%s,\"offset\":%d}";
    Output expected = scores(json.formatted(1, "0.5", 7));

    assertThat(scores(json.formatted(2, "1.0E-4", 7)).differencesFrom(expected)).isEmpty();
    assertThat(scores(json.formatted(2, "1.0E-4", 8)).differencesFrom(expected)).hasSize(1);
  }
}
