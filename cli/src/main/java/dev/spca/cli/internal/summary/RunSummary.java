package dev.spca.cli.internal.summary;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.json.RecordFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a run's records add up to: each key's last model or else its last notice, and the incidents.
 */
public final class RunSummary implements Consumer<OutputRecord> {

  private final Map<String, OutputRecord> models = new TreeMap<>();
  private final Map<String, NoticeRecord> notices = new TreeMap<>();
  private final List<PathRecord> path = new ArrayList<>();
  private final IncidentTable incidents = new IncidentTable();
  private @Nullable RejectedRecord firstRejection;

  /**
   * That of all that a Flink job has written to a folder, in this run and those that it resumes.
   */
  public static RunSummary of(Path folder) throws IOException {
    RunSummary summary = new RunSummary();
    RecordFiles.forEachLast(Channel.ESTIMATES.file(folder), "spca.", summary);

    RecordFiles.forFirst(Channel.METRICS.file(folder), "spca.path/", Long.MAX_VALUE, summary);
    RecordFiles.forFirst(Channel.INCIDENTS.file(folder), "spca.", Long.MAX_VALUE, summary);
    RecordFiles.forEachLast(Channel.METRICS.file(folder), "spca.notice/", summary);
    RecordFiles.forFirst(Channel.REJECTED.file(folder), "spca.", 1, summary);
    return summary;
  }

  @Override
  public void accept(OutputRecord record) {
    if (record instanceof EstimateRecord || record instanceof CcaRecord) {
      models.put(record.key(), record);
    } else if (record instanceof NoticeRecord notice) {
      notices.put(notice.key(), notice);
      incidents.update(notice);
    } else if (record instanceof PathRecord point) {
      path.add(point);
    } else if (record instanceof IncidentRecord incident) {
      incidents.add(incident);
    } else if (record instanceof RejectedRecord rejected && firstRejection == null) {
      firstRejection = rejected;
    }
  }

  /** Each key's last estimate or CCA model, in the order of the keys. */
  public List<OutputRecord> models() {
    return List.copyOf(models.values());
  }

  public List<EstimateRecord> estimates() {
    return models.values().stream()
        .filter(EstimateRecord.class::isInstance)
        .map(EstimateRecord.class::cast)
        .toList();
  }

  public IncidentTable incidents() {
    return incidents;
  }

  public Optional<RejectedRecord> firstRejection() {
    return Optional.ofNullable(firstRejection);
  }

  /** Throws {@link InvalidInputException}, with the reason, if no key of an input has a model. */
  public void requireModel(String input) {
    if (models.isEmpty()) {
      String only =
          notices.values().stream()
              .map(NoticeRecord::message)
              .findFirst()
              .orElse("no rows to learn from");
      throw new InvalidInputException(
          notices.size() <= 1
              ? input + ": " + only
              : ModelTable.format(
                  "%s: none of its %,d keys has a model; is --key the right column?",
                  input, notices.size()));
    }
  }

  /** Prints the path and the models, and for a key without a model the reason. */
  public void printModels(boolean json) {
    if (json) {
      path.forEach(Results::printJson);
    } else if (!path.isEmpty()) {
      ModelTable.print(path, System.out);
    }
    Results results = new Results(json);
    models.values().forEach(results::add);
    notices.values().stream()
        .filter(notice -> !models.containsKey(notice.key()))
        .forEach(notice -> results.warn(notice.key(), notice.message()));
    results.finish();
  }
}
