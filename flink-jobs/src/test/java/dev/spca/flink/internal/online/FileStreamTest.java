package dev.spca.flink.internal.online;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.flink.Data;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.testkit.internal.problems.Planted;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileStreamTest {
  @TempDir Path folder;

  private Path run(String... arguments) throws Exception {
    Path output = Files.createTempDirectory(folder, "out");
    String[] all =
        Stream.concat(
                Stream.of(arguments),
                Stream.of("--output=" + output, "--emit-idle=0", "--checkpoint-interval=0.05"))
            .toArray(String[]::new);
    Jobs.run(new StreamFlags(), new Configuration(), all).finish();
    return output;
  }

  @ParameterizedTest
  @CsvSource({"ONLINE_P, heap, 1", "ONLINE_P, rocksdb, 3", "ONLINE_T, heap, 2"})
  void eachKeyLearnsWhatTheLibraryLearnsFromItsRowsAlone(
      OnlineAlgorithm algorithm, String backend, int parallelism) throws Exception {
    List<Matrix> rows =
        IntStream.range(0, 3).mapToObj(key -> new Planted(40, key).next(1234)).toList();
    List<String> lines =
        new ArrayList<>(List.of("unit," + String.join(",", FeatureNames.positional(40))));
    IntStream.range(0, 3 * 1234)
        .forEach(i -> lines.add("k" + i % 3 + "," + Data.line(rows.get(i % 3).row(i / 3))));
    lines.add("rare," + Data.line(new double[40]));
    Path file = Files.write(folder.resolve("keyed.csv"), lines);

    Path output =
        run(
            "--input=" + file,
            "--key=unit",
            "--algorithm=" + algorithm,
            "--state-backend=" + backend,
            "--parallelism=" + parallelism);

    List<EstimateRecord> estimates = Data.written(output, Channel.ESTIMATES, EstimateRecord.class);
    for (int key = 0; key < 3; key++) {
      String name = "k" + key;
      List<EstimateRecord> own =
          estimates.stream().filter(estimate -> estimate.key().equals(name)).toList();
      assertThat(own)
          .extracting(estimate -> estimate.model().rows())
          .containsExactly(32L, 64L, 128L, 256L, 512L, 1000L, 1234L);
      Data.assertUndisturbed(own, rows.get(key), OnlineSparsePca.builder().algorithm(algorithm));
    }
    assertThat(Data.written(output, Channel.METRICS, MetricsRecord.class)).hasSameSizeAs(estimates);
    assertThat(Data.written(output, Channel.SCORES, ScoreRecord.class))
        .isNotEmpty()
        .allMatch(score -> score.score().alarm() || score.score().incident());
    assertThat(Data.written(output, Channel.METRICS, NoticeRecord.class))
        .filteredOn(notice -> notice.incident().isEmpty())
        .singleElement()
        .matches(
            notice -> notice.key().equals("rare") && notice.message().contains("too few rows"));
  }

  @Test
  void aStreamCarriesOnFromABatchEstimateAndIsMeasuredAgainstAReference() throws Exception {
    Planted problem = new Planted(40, 1);
    Path model = folder.resolve("model");
    Jobs.run(
            new FitFlags(),
            new Configuration(),
            "--input=" + Data.csv(folder.resolve("past.csv"), problem.next(3000)),
            "--output=" + model)
        .finish();

    Path output =
        run(
            "--input=" + Data.csv(folder.resolve("new.csv"), problem.next(40)),
            "--start-from=" + Channel.ESTIMATES.file(model),
            "--reference=" + Data.csv(folder.resolve("truth.csv"), problem.truth()),
            "--scores=all");

    assertThat(Data.written(output, Channel.SCORES, ScoreRecord.class))
        .hasSize(40)
        .noneMatch(score -> score.score().warmingUp());
    assertThat(Data.written(output, Channel.METRICS, MetricsRecord.class))
        .hasSize(2)
        .allMatch(
            metrics -> metrics.progress().orElseThrow().estimationError().orElseThrow() < 0.15);
  }

  @Test
  void aBadLineIsSetAsideWithItsNumber() throws Exception {
    Path file = Path.of(Data.csv(folder.resolve("rows.csv"), new Planted(40, 1).next(50)));
    Files.writeString(file, "1,2,3\n", StandardOpenOption.APPEND);

    Path output = run("--input=" + file);

    assertThat(Data.written(output, Channel.REJECTED, RejectedRecord.class))
        .singleElement()
        .matches(rejected -> rejected.origin().position() == 52);
  }
}
