package dev.spca.flink.internal.online;

import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.job.SingleSource;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Prometheus server. Its position is the time of the last step and how many rows have
 * come since that began, so a restored job asks from that step on.
 */
final class PrometheusSource extends SingleSource<Parsed> {
  private static final long serialVersionUID = 1L;

  /** The position's low bits count the rows. The others hold a time up to the year 2109. */
  private static final int ROW_BITS = 21;

  private final SampleSource.Table input;
  private final PrometheusQuery query;
  private final EngineSettings settings;

  PrometheusSource(SampleSource.Table input, PrometheusQuery query, EngineSettings settings) {
    this.input = input;
    this.query = query;
    this.settings = settings;
  }

  @Override
  public Boundedness getBoundedness() {
    return query.follows() ? Boundedness.CONTINUOUS_UNBOUNDED : Boundedness.BOUNDED;
  }

  @Override
  public SourceReader<Parsed, Position> createReader(SourceReaderContext context) {
    return new WaitingReader(Steps::new);
  }

  private final class Steps implements WaitingReader.Rows {
    private final LazyTable table;
    private final long emitted;
    private long position;

    Steps(long emitted) {
      this.emitted = emitted;
      long since =
          emitted == 0
              ? query.since() - Math.floorMod(query.since(), query.step())
              : emitted >> ROW_BITS;
      position = since << ROW_BITS;
      table =
          new LazyTable(
              new SampleSource.Table(
                  input.location(), input.options().withPrometheus(query.from(since))),
              settings,
              bytes -> {});
    }

    @Override
    public WaitingReader.@Nullable Placed next() throws IOException {
      for (WaitingReader.Placed next = table.next(); next != null; next = table.next()) {
        position =
            1
                + (next.row() instanceof Sample row
                    ? Math.max(position, row.time() << ROW_BITS)
                    : position);
        if (position > emitted) {
          return new WaitingReader.Placed(next.row(), position);
        }
      }
      return null;
    }

    @Override
    public void close() throws IOException {
      table.close();
    }
  }
}
