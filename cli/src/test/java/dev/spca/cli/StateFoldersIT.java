package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.flink.Resumed;
import dev.spca.formats.EstimateRecord;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A {@code --state-dir} that a release left behind is resumed, wherever it has been moved to. */
class StateFoldersIT {
  static final int ROWS = 400_000;
  static final String COMMAND =
      "stream --input rows.csv --state-dir state --standardize --lambda 0.2 --emit-every 50000"
          + " --emit-idle 0 --scores none --state-backend ";

  @TempDir Path folder;

  /** The run that was killed left a checkpoint, and the one that was stopped a savepoint. */
  @ParameterizedTest
  @CsvSource({"killed, rocksdb", "stopped, heap"})
  void aReleasedStateFolderEndsAsAnUninterruptedRunDoes(String end, String backend)
      throws Exception {
    List<double[]> rows = Resumed.rows(ROWS, 4, 3);
    Resumed.csv(folder.resolve("rows.csv"), rows);
    Path state =
        Resumed.copy(Resumed.FIXTURES.resolve("state-dir-" + end), folder.resolve("state"));
    Path file = state.resolve("output/estimates.jsonl");
    String first = Files.readAllLines(file).get(0);

    try (Launched run = Launched.in(folder, (COMMAND + backend).split(" "))) {
      run.assertExits(0);
      assertThat(run.stderr()).contains("Resuming from checkpoint");
    }

    List<EstimateRecord> estimates = Resumed.records(file, EstimateRecord.class);
    EstimateRecord last = estimates.get(estimates.size() - 1);
    assertThat(Files.readString(file)).startsWith(first);
    assertThat(last.sequence()).isEqualTo(estimates.size());
    assertThat(estimates.stream().map(estimate -> estimate.model().rows()).toList())
        .isSorted()
        .doesNotHaveDuplicates();
    Resumed.assertLearned(
        last.model(),
        rows,
        OnlineSparsePca.builder().standardize(true).lambda(0.2).solveEvery(50_000));
  }
}
