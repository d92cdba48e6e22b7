package dev.spca.cli.internal.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.summary.IncidentTable;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.SparseModel;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.ClientProperties;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Feeds three pumps' readings to the samples topic, and tells what comes back on the others. */
final class DemoScenario implements AutoCloseable {
  static final int EMIT_EVERY = 250;
  static final int HALF_LIFE = 500;

  private static final int FAULTY_ROWS = 5;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final KafkaSettings kafka;
  private final CompletableFuture<?> jobEnded;
  private final PrintStream out = System.out;
  private final List<Pump> pumps;
  private final Producer<byte[], byte[]> producer;
  private final RecordConsumer consumer;
  private final Map<String, EstimateRecord> estimates = new HashMap<>();
  private final Map<String, MetricsRecord> metrics = new HashMap<>();
  private final List<ScoreRecord> alarms = new ArrayList<>();
  private final List<IncidentRecord> incidents = new ArrayList<>();
  private long rows;

  DemoScenario(KafkaSettings kafka, long seed, CompletableFuture<?> jobEnded) {
    this.kafka = kafka;
    this.jobEnded = jobEnded;

    pumps = IntStream.rangeClosed(1, 3).mapToObj(i -> new Pump("pump-" + i, 3 * seed + i)).toList();
    producer =
        new KafkaProducer<>(
            ClientProperties.producer(kafka), new ByteArraySerializer(), new ByteArraySerializer());
    Topics topics = kafka.topics();
    consumer =
        RecordConsumer.open(
            kafka, topics.estimates(), topics.metrics(), topics.scores(), topics.incidents());
  }

  void tell() {
    chapter(
        "1. The models form. Each pump has 20 sensors, and two hidden causes that move four each.");
    for (long until : new long[] {32, 128, 1000, 3000}) {
      advance(until, pumps);
    }
    Pump worn = pumps.get(1);
    worn.wearOut();
    chapter(
        "2. "
            + worn.name()
            + " drifts: wear takes the place of heat. Its model follows, and recovers.");
    for (long until : new long[] {3250, 3500, 3750, 4500, 6000}) {
      advance(until, List.of(worn));
    }
    tellFault(pumps.get(2));
    out.println("\nThe models at the end:\n");
    pumps.forEach(pump -> ModelTable.print(requireNonNull(estimates.get(pump.name())), out));
  }

  private void tellFault(Pump pump) {
    long first = rows + 1;
    long last = rows + FAULTY_ROWS;
    pump.breakSensor(FAULTY_ROWS);
    out.println(
        ModelTable.format(
            "%n3. %s's %s sensor jumps in rows %,d to %,d. The alarms name it, and become one incident.%n",
            pump.name(), Pump.FRAGILE, first, last));
    advance(rows + EMIT_EVERY, List.of());
    consumer.readToEnd(this::remember);
    for (ScoreRecord alarm : alarms) {
      Score score = alarm.score();
      if (alarm.key().equals(pump.name()) && score.row() >= first && score.row() <= last) {
        Score.Statistics found = score.statistics().orElseThrow();
        Map.Entry<String, Double> culprit =
            Collections.max(found.contributions().entrySet(), Map.Entry.comparingByValue());
        out.println(
            ModelTable.format(
                "ALARM %s row %,d: anomaly %.0f, limit %.0f; %s accounts for %.0f%%",
                alarm.key(),
                score.row(),
                found.anomaly(),
                score.limit().orElseThrow(),
                culprit.getKey(),
                100 * culprit.getValue()));
      }
    }
    incidents.stream()
        .filter(record -> record.key().equals(pump.name()))
        .filter(
            record -> record.incident().firstRow() >= first && record.incident().firstRow() <= last)
        .forEachOrdered(this::tellIncident);
  }

  private void tellIncident(IncidentRecord record) {
    Incident incident = record.incident();
    out.println(
        ModelTable.format(
            "INCIDENT %s %s: severity %.1f; %s",
            record.key(),
            incident.isOpen()
                ? ModelTable.format("opens at row %,d", incident.firstRow())
                : ModelTable.format(
                    "closes after row %,d, %s",
                    incident.lastRow().orElseThrow(), IncidentTable.end(incident)),
            incident.severity(),
            IncidentTable.culprits(incident)));
  }

  private void chapter(String title) {
    out.println("\n" + title + "\n");
    out.println(" rows  key     error  avg regret  components");
    out.flush();
  }

  /** Sends every pump's readings up to a row, waits for the estimates there, and shows some. */
  private void advance(long until, List<Pump> shown) {
    for (; rows < until; rows++) {
      for (Pump pump : pumps) {
        Future<?> unused =
            producer.send(
                new ProducerRecord<>(
                    kafka.topics().samples(),
                    pump.name().getBytes(UTF_8),
                    pump.read().getBytes(UTF_8)));
      }
    }
    producer.flush();
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!pumps.stream().allMatch(this::caughtUp)) {
      if (jobEnded.isDone()) {
        throw new CancellationException("the job has stopped");
      }
      if (Instant.now().isAfter(deadline)) {
        throw new IllegalStateException("no estimate came for row " + rows);
      }
      consumer.poll(Duration.ofMillis(100)).forEach(this::remember);
    }
    shown.forEach(this::show);
    out.flush();
  }

  private boolean caughtUp(Pump pump) {
    EstimateRecord estimate = estimates.get(pump.name());
    MetricsRecord measured = metrics.get(pump.name());
    return estimate != null
        && estimate.model().rows() == rows
        && measured != null
        && measured.rows() == rows;
  }

  private void remember(OutputRecord record) {
    if (record instanceof EstimateRecord estimate) {
      estimates.put(record.key(), estimate);
    } else if (record instanceof MetricsRecord measured) {
      metrics.put(record.key(), measured);
    } else if (record instanceof ScoreRecord alarm) {
      alarms.add(alarm);
    } else if (record instanceof IncidentRecord incident) {
      incidents.add(incident);
    }
  }

  private void show(Pump pump) {
    SparseModel model = requireNonNull(estimates.get(pump.name())).model();
    double regret =
        requireNonNull(metrics.get(pump.name())).progress().orElseThrow().averageRegret();
    String components =
        model.components().stream()
            .map(c -> c.noise() ? "only noise" : String.join(" ", c.loadings().keySet()))
            .collect(Collectors.joining(" | "));
    out.println(
        ModelTable.format(
            "%5d  %s  %5.2f  %10.2f  %s",
            rows, pump.name(), pump.error(model), regret, components));
  }

  @Override
  public void close() {
    try (consumer) {
      producer.close();
    }
  }
}
