package dev.spca.flink.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.flink.Data;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.BatchFlags;
import dev.spca.flink.internal.options.CcaFlags;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.testkit.internal.problems.Planted;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FitJobTest {
  @TempDir Path folder;

  private final Matrix rows = new Planted(36, 1).next(360);

  private Path run(BatchFlags flags, String... arguments) throws Exception {
    Path output = folder.resolve("out");
    Jobs.run(
            flags,
            new Configuration(),
            Stream.concat(
                    Stream.of(arguments),
                    Stream.of("--output=" + output, "--checkpoint-interval=0.05"))
                .toArray(String[]::new))
        .finish();
    return output;
  }

  @ParameterizedTest
  @EnumSource(BatchAlgorithm.class)
  void everySolverGivesWhatItGivesInProcess(BatchAlgorithm algorithm) throws Exception {
    FitFlags flags = new FitFlags();
    Path solution = folder.resolve("solution.csv");
    String file = Data.csv(folder.resolve("rows.csv"), rows);

    Path output =
        run(
            flags,
            "--input=" + file,
            "--sites=9",
            "--parallelism=2",
            "--algorithm=" + algorithm,
            "--max-rounds=150",
            "--solution-out=" + solution);

    List<Shard> shards =
        IntStream.range(0, 9)
            .mapToObj(
                site -> Shard.of(file, rows.selectRows(Vectors.where(360, i -> i % 9 == site))))
            .toList();
    FitResult.Pca expected = (FitResult.Pca) flags.job().fit().run(shards);
    assertThat(Data.written(output, Channel.ESTIMATES, EstimateRecord.class))
        .singleElement()
        .extracting(estimate -> Data.fingerprint(estimate.model()))
        .isEqualTo(Data.fingerprint(expected.model()));
    assertThat(Data.written(output, Channel.METRICS, RoundRecord.class)).isNotEmpty();
    assertThat(
            Stream.of(Files.readAllLines(solution).get(35).split(","))
                .mapToDouble(Double::parseDouble)
                .toArray())
        .containsExactly(expected.solution().row(35), within(0.0));
  }

  @Test
  void aFederatedSitesBadRowIsReportedWithoutItsValues() throws Exception {
    Path file = Path.of(Data.csv(folder.resolve("rows.csv"), rows));
    Files.writeString(file, "confidential" + ",1".repeat(35) + "\n", StandardOpenOption.APPEND);

    Path output =
        run(new FitFlags(), "--input=" + file, "--algorithm=faps", "--sites=2", "--parallelism=2");

    assertThat(Data.written(output, Channel.REJECTED, RejectedRecord.class))
        .singleElement()
        .matches(rejected -> rejected.origin().position() == 362);
    assertThat(Channel.REJECTED.file(output)).content().doesNotContain("confidential");
  }

  @Test
  void sitesWhoseColumnsDifferAreNamed() throws Exception {
    String north = Data.csv(folder.resolve("north.csv"), rows);
    String south = Data.csv(folder.resolve("south.csv"), rows.firstColumns(35));

    assertThatThrownBy(() -> run(new FitFlags(), "--input=" + north, "--input=" + south))
        .rootCause()
        .hasMessageContaining("south.csv")
        .hasMessageContaining("x36");
  }

  @Test
  void aPenaltyPathIsPublishedPointByPoint() throws Exception {
    Path output =
        run(new FitFlags(), "--input=" + Data.csv(folder.resolve("rows.csv"), rows), "--path=4");

    assertThat(Data.written(output, Channel.METRICS, PathRecord.class))
        .hasSize(4)
        .isSortedAccordingTo(Comparator.comparingInt(PathRecord::activeFeatures));
  }

  @Test
  void ccaPairsItsFilesRowByRowAndGivesBothCountsWhenTheyDiffer() throws Exception {
    Matrix y = rows.firstColumns(3).plus(0.3, Matrix.gaussian(360, 3, new SplittableRandom(1)));
    String x = Data.csv(folder.resolve("x.csv"), rows);

    Path output =
        run(new CcaFlags(), "--x=" + x, "--y=" + Data.csv(folder.resolve("y.csv"), y), "--sites=2");

    assertThat(Data.written(output, Channel.ESTIMATES, CcaRecord.class))
        .singleElement()
        .matches(cca -> cca.model().correlations()[0] > 0.9);
    String fewer = Data.csv(folder.resolve("fewer.csv"), Data.slice(y, 0, 300));
    assertThatThrownBy(() -> run(new CcaFlags(), "--x=" + x, "--y=" + fewer))
        .rootCause()
        .hasMessageContaining("360 rows")
        .hasMessageContaining("300");
  }
}
