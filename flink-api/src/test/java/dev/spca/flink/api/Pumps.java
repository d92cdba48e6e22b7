package dev.spca.flink.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.runtime.Channel;
import dev.spca.flink.internal.runtime.SingleSource;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Two pumps' readings, one a second, with gaps, a fault and a value that cannot be learned. */
public final class Pumps {
  static final List<String> FEATURES = List.of("a", "b", "c", "d", "e", "f");
  static final List<String> KEYS = List.of("north", "south");
  static final int COUNT = 3300;

  /** Inside the fault, and inside a mini-batch. */
  static final int STOP = 2601;

  static final List<Reading> READINGS = readings();

  /** Public, so that Flink serializes it without Kryo. */
  public record Reading(String pump, long time, double[] values) {}

  private Pumps() {}

  private static List<Reading> readings() {
    Random random = new Random(1);
    List<Reading> readings = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      double[] values =
          IntStream.range(0, 6).mapToDouble(j -> causes[j / 3] + random.nextGaussian()).toArray();
      values[1] += i % 2 == 0 && i >= 2560 && i < 2660 ? 12 : 0;
      values[4] = i % 97 == 50 ? Double.NaN : values[4];
      values[5] = i == 777 ? 1e200 : values[5];
      readings.add(new Reading(KEYS.get(i % 2), 1_790_000_000_000L + 1000L * i, values));
    }
    return readings;
  }

  /** What {@code spca stream} writes for the readings. */
  static List<OutputRecord> command(Path folder) throws Exception {
    Stream<String> lines =
        READINGS.stream().map(r -> r.pump + "," + r.time + "," + Data.line(r.values));
    Path file =
        Files.write(
            folder.resolve("pumps.csv"),
            Stream.concat(Stream.of("pump,time,a,b,c,d,e,f"), lines).toList());
    Flinks.run(
            new StreamFlags(),
            new Configuration(),
            "--input=" + file,
            "--output=" + folder,
            "--key=pump",
            "--time=time",
            "--standardize",
            "--half-life=2000",
            "--emit-every=500",
            "--alarm-rate=0.02",
            "--scores=all",
            "--emit-idle=0")
        .finish();
    List<OutputRecord> records = new ArrayList<>();
    for (Channel channel : Channel.values()) {
      Files.readAllLines(channel.file(folder))
          .forEach(line -> records.add(Records.parse(line.getBytes(UTF_8))));
    }
    return records;
  }

  /** The first readings. Unless they are all, the source then waits; restored, it carries on. */
  static DataStream<Reading> source(StreamExecutionEnvironment env, int count) {
    return env.fromSource(
            new Source(count), WatermarkStrategy.noWatermarks(), "Pumps", Types.POJO(Reading.class))
        .uid("readings")
        .forceNonParallel();
  }

  private static final class Source extends SingleSource<Reading> {
    private static final long serialVersionUID = 1L;
    private final int count;

    Source(int count) {
      this.count = count;
    }

    @Override
    public SourceReader<Reading, Position> createReader(SourceReaderContext context) {
      return new SingleSource.Reader<>() {
        @Override
        public InputStatus pollNext(ReaderOutput<Reading> output) {
          if (position == count) {
            return count == COUNT ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
          }
          Reading next = READINGS.get((int) position++);
          output.collect(next, next.time);
          output.emitWatermark(new Watermark(next.time - 1));
          return InputStatus.MORE_AVAILABLE;
        }

        @Override
        public CompletableFuture<Void> isAvailable() {
          return new CompletableFuture<>();
        }

        @Override
        public void close() {}
      };
    }
  }
}
