package dev.spca.flink.internal.fit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RoundRecord;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Serializable;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a fit publishes.
 *
 * @param key of every record
 * @param solutionFile where the centre writes the solver's own variable, if anywhere
 */
public record FitRecords(Fit fit, String key, @Nullable String solutionFile)
    implements Serializable {
  RoundRecord describe(Round round, long bytesSent) {

    return new RoundRecord(
        key,
        System.currentTimeMillis(),
        fit.algorithm(),
        round.round(),
        round.objective(),
        round.residual(),
        round.consensusError(),
        round.feasibility(),
        bytesSent,
        round.workingSet());
  }

  List<OutputRecord> finish(FitResult result) throws IOException {
    long now = System.currentTimeMillis();
    if (!(result instanceof FitResult.Pca pca)) {
      return List.of(new CcaRecord(key, now, ((FitResult.Cca) result).model()));
    }
    if (solutionFile != null) {
      writeSolution(pca, solutionFile);
    }
    List<OutputRecord> records = new ArrayList<>();
    for (PathPoint point : pca.path()) {
      records.add(
          new PathRecord(
              key, now, point.lambda(), point.features(), point.explainedRatio(), point.status()));
    }
    EstimateRecord estimate = new EstimateRecord(key, now, 1, pca.model());
    records.add(estimate);
    records.add(MetricsRecord.of(estimate, Optional.empty()));
    return records;
  }

  private static void writeSolution(FitResult.Pca result, String location) throws IOException {
    try (Writer out =
        new BufferedWriter(new OutputStreamWriter(Locations.create(location), UTF_8))) {
      for (int i = 0; i < result.solution().rows(); i++) {
        out.write(
            Arrays.stream(result.solution().row(i))
                .mapToObj(x -> x == 0 ? "0" : Double.toString(x))
                .collect(Collectors.joining(",", "", "\n")));
      }
    }
  }
}
