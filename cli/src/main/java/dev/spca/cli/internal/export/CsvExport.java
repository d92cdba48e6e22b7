package dev.spca.cli.internal.export;

import dev.spca.cli.internal.Replacement;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.csv.LoadingsCsv;
import dev.spca.formats.internal.csv.ScoresCsv;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Adds loadings.csv and scores.csv to the folder of a job that ran here, if the user named one. */
public final class CsvExport {
  private final @Nullable Path folder;
  private final List<String> inputs;

  public CsvExport(@Nullable Path folder, List<String> inputs) {
    this.folder = folder;
    this.inputs = inputs;
  }

  /** Removes an earlier run's files, which must not outlast the records that they go with. */
  public void clear() throws IOException {
    if (folder != null) {
      CsvFile.loadings(folder, inputs).clear();
      CsvFile.scores(folder, inputs).clear();
    }
  }

  public void writeLoadings(List<? extends OutputRecord> models) throws IOException {
    if (folder == null) {
      return;
    }
    try (Replacement file = CsvFile.loadings(folder, inputs).replace()) {
      if (file != null) {
        LoadingsCsv.write(models, file.out());
        file.commit();
      }
    }
  }

  /**
   * Reads the inputs again, and scores each row with its key's estimate; or with the only one, if
   * the rows have no keys.
   *
   * @param newFeatures what the job did with names that a model lacks
   * @return false if it was asked to stop first
   */
  public boolean writeScores(
      List<EstimateRecord> estimates, TableOptions options, NewFeatures newFeatures, Future<?> stop)
      throws IOException {
    if (folder == null) {
      return true;
    }
    Optional<String> pipe = inputs.stream().filter(Locations::isPipe).findFirst();
    if (pipe.isPresent()) {
      omitScores(
          Locations.name(pipe.get())
              + " cannot be read again; spca score writes one from a file or a pipe");
      return true;
    }
    try (Replacement file = CsvFile.scores(folder, inputs).replace()) {
      if (file == null) {
        return true;
      }
      if (!new SecondPass(inputs, options, estimates, newFeatures).write(file.out(), stop)) {
        omitScores("the run was stopped");
        return false;
      }
      file.commit();
      return true;
    }
  }

  /** Says why this run has no scores.csv. */
  public void omitScores(String reason) {
    if (folder != null) {
      System.err.println("There is no " + ScoresCsv.NAME + ", because " + reason + ".");
    }
  }
}
