package dev.spca.flink.internal.topic;

import static java.util.Objects.requireNonNull;

import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.JobPresence;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.source.reader.RecordEmitter;
import org.apache.flink.connector.base.source.reader.SingleThreadMultiplexSourceReaderBase;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.Counter;
import org.apache.flink.types.Either;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One task of the source: emits rows and notices, and keeps the positions for checkpoints. */
final class TopicReader
    extends SingleThreadMultiplexSourceReaderBase<
        Fetched, Either<Parsed, Publication>, KafkaPartitionSplit, TopicReader.Cursor> {
  private static final Logger LOG = LoggerFactory.getLogger(TopicReader.class);

  private final TopicAdmin admin;
  private final Map<TopicPartition, Cursor> cursors;
  private final @Nullable JobPresence presence;
  private final Emitter emitter;
  private long watermark;
  private boolean idle;

  private final NavigableMap<Long, List<KafkaPartitionSplit>> checkpoints = new TreeMap<>();

  /** A partition's position, which each row moves on. */
  static final class Cursor {
    private KafkaPartitionSplit split;
    private long offset;

    private Cursor(KafkaPartitionSplit split) {
      this.split = split;
      offset = split.getStartingOffset();
    }
  }

  private TopicReader(
      KafkaSettings kafka,
      Properties properties,
      TopicAdmin admin,
      Emitter emitter,
      boolean reportsCaughtUp,
      KafkaSourceReaderMetrics metrics,
      SourceReaderContext context) {
    super(
        () ->
            new PartitionFetcher(
                properties,
                admin,
                emitter.policy.continueAtEnd(),
                reportsCaughtUp,
                emitter.parser,
                metrics),
        emitter,
        new Configuration(),
        context);
    this.admin = admin;

    this.emitter = emitter;
    cursors = emitter.cursors;
    boolean commits =
        Boolean.parseBoolean(
            properties.getProperty(KafkaSourceOptions.COMMIT_OFFSETS_ON_CHECKPOINT.key(), "true"));
    presence =
        commits ? new JobPresence(kafka, admin, committed -> count(committed, metrics)) : null;
    emitter.presence = presence;
  }

  private static void count(Map<TopicPartition, Long> committed, KafkaSourceReaderMetrics metrics) {
    committed.forEach(metrics::recordCommittedOffset);
    if (committed.isEmpty()) {
      metrics.recordFailedCommit();
    } else {
      metrics.recordSucceededCommit();
    }
  }

  static TopicReader create(
      KafkaSettings kafka,
      Properties properties,
      OffsetPolicy policy,
      boolean reportsCaughtUp,
      RecordParser parser,
      SourceReaderContext context) {
    Counter lostRows = context.metricGroup().addGroup(Job.METRIC_GROUP).counter("lostRows");
    return new TopicReader(
        kafka,
        properties,
        TopicAdmin.open(kafka),
        new Emitter(policy, parser, lostRows),
        reportsCaughtUp,
        new KafkaSourceReaderMetrics(context.metricGroup()),
        context);
  }

  /** A watermark says that every row sent before it has been emitted. */
  @Override
  public InputStatus pollNext(ReaderOutput<Either<Parsed, Publication>> output) throws Exception {
    InputStatus status = super.pollNext(output);
    if (idle != cursors.isEmpty()) { // a task without partitions must not hold the others back
      idle = !idle;
      if (idle) {
        output.markIdle();
      } else {
        output.markActive();
      }
    }
    if (emitter.caughtUpTo > watermark) {
      watermark = emitter.caughtUpTo;
      output.emitWatermark(new Watermark(watermark));
    }
    return status;
  }

  @Override
  protected Cursor initializedState(KafkaPartitionSplit split) {
    Cursor cursor = new Cursor(split);
    cursors.put(split.getTopicPartition(), cursor);
    return cursor;
  }

  @Override
  protected KafkaPartitionSplit toSplitType(String id, Cursor cursor) {
    return cursor.split instanceof Position known
        ? new Position(known.getTopicPartition(), cursor.offset, known.topicId())
        : cursor.split;
  }

  @Override
  protected void onSplitFinished(Map<String, Cursor> finished) {
    throw new IllegalStateException("a partition has no end, but " + finished.keySet() + " ended");
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
    List<KafkaPartitionSplit> splits = super.snapshotState(checkpoint);
    if (presence != null) {
      checkpoints.put(checkpoint, splits);
    }
    return splits;
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    if (presence != null) {
      presence.update(
          checkpoints.getOrDefault(checkpoint, List.of()).stream()
              .filter(Position.class::isInstance)
              .collect(
                  Collectors.toMap(
                      KafkaPartitionSplit::getTopicPartition,
                      KafkaPartitionSplit::getStartingOffset)));
    }
    checkpoints.headMap(checkpoint, true).clear();
  }

  @Override
  public void close() {
    // The admin goes before the fetcher, to end a request that it may be waiting for.
    Closing.quietly(presence, admin, super::close, emitter.parser::close);
  }

  private static final class Emitter
      implements RecordEmitter<Fetched, Either<Parsed, Publication>, Cursor> {
    private final OffsetPolicy policy;
    private final RecordParser parser;
    private final Counter lostRows;
    private long caughtUpTo;
    private @Nullable JobPresence presence;
    private final Map<TopicPartition, Cursor> cursors = new HashMap<>();

    Emitter(OffsetPolicy policy, RecordParser parser, Counter lostRows) {
      this.policy = policy;
      this.parser = parser;
      this.lostRows = lostRows;
    }

    @Override
    public void emitRecord(
        Fetched fetched, SourceOutput<Either<Parsed, Publication>> out, Cursor cursor)
        throws IOException {
      if (fetched instanceof Fetched.Row row) {
        ConsumerRecord<byte[], byte[]> record = row.record();
        List<Parsed> content =
            row.content() != null
                ? row.content()
                : parser.withNotices(parser.parse(record), record);
        for (Parsed parsed : content) {
          out.collect(Either.Left(parsed), record.timestamp());
        }
        cursorOf(record, cursor).offset = record.offset() + 1;
      } else if (fetched instanceof Fetched.CaughtUp caughtUp) {
        caughtUpTo = caughtUp.time();
      } else if (fetched instanceof Fetched.Move move) {
        if (move.loss() != null) {
          report(move.loss(), out);
        }
        for (Position position : move.positions()) {
          Cursor moved = requireNonNull(cursors.get(position.getTopicPartition()));
          moved.split = position;
          moved.offset = position.getStartingOffset();
          if (presence != null) {
            presence.begin(position.getTopicPartition(), moved.offset);
          }
        }
      }
    }

    /** Records of other partitions come under the name of one. */
    private Cursor cursorOf(ConsumerRecord<byte[], byte[]> record, Cursor named) {
      boolean same =
          record.partition() == named.split.getPartition()
              && record.topic().equals(named.split.getTopic());
      return same
          ? named
          : requireNonNull(cursors.get(new TopicPartition(record.topic(), record.partition())));
    }

    private void report(Loss loss, SourceOutput<Either<Parsed, Publication>> out) {
      if (policy.onLostRows() == OffsetPolicy.OnLostRows.STOP) {
        throw UserErrors.fatal(
            loss.describe()
                + ". To keep the models and go on with the rows that are left, add --on-lost-rows continue");
      }
      LOG.warn("{}", loss.describe());
      lostRows.inc(loss.rows());
      out.collect(Either.Right(Publication.of(loss.toNotice(System.currentTimeMillis()))));
    }
  }
}
