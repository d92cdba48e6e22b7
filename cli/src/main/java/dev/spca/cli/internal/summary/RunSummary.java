package dev.spca.cli.internal.summary;

import dev.spca.cli.internal.IncidentTopic;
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
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.LatestEstimates;
import dev.spca.kafka.RecordConsumer;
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

  /** Of more keys than this, the terminal shows how they stand and not their models. */
  private static final int FEW_KEYS = 5;

  private final FleetStatus fleet = new FleetStatus();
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
    RecordFiles.forFirst(Channel.METRICS.file(folder), "spca.notice/", Long.MAX_VALUE, summary);
    RecordFiles.forFirst(Channel.REJECTED.file(folder), "spca.", 1, summary);
    return summary;
  }

  /** That of all that has been committed to the topics. */
  public static RunSummary of(KafkaSettings kafka) {
    RunSummary summary = new RunSummary();
    try (LatestEstimates estimates = LatestEstimates.open(kafka)) {
      estimates.all().forEach(summary);
    }
    IncidentTopic.read(kafka, summary);
    try (RecordConsumer metrics = RecordConsumer.open(kafka, kafka.topics().metrics())) {
      metrics.readNoticesToEnd(summary);
    }
    return summary;
  }

  public FleetStatus fleet() {
    return fleet;
  }

  /** Whether there are too many keys to print their models. */
  public boolean isOfFleet() {
    return models.size() > FEW_KEYS;
  }

  @Override
  public void accept(OutputRecord record) {
    fleet.accept(record);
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
    if (!json && isOfFleet()) {
      FleetStatus.print(fleet.keys(fleet.latest()), System.out);
    }
    Results results = new Results(json, !isOfFleet());
    models.values().forEach(results::add);
    notices.values().stream()
        .filter(
            notice ->
                !models.containsKey(notice.key())
                    && !notice.kind().equals(NoticeRecord.COMMAND_DONE))
        .forEach(notice -> results.warn(notice.key(), notice.message()));
    results.finish();
  }
}
