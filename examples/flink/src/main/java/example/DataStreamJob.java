package example;

import dev.spca.batch.BatchSparsePca;
import dev.spca.core.OnlineSparsePca;
import dev.spca.flink.api.BoundedSparsePca;
import dev.spca.flink.api.SparsePcaStreams;
import dev.spca.flink.api.StreamingSparsePca;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.reader.TextLineInputFormat;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Watches each pump as its readings arrive, and fits it once they end. Argument: READINGS. */
public class DataStreamJob {
  static final List<String> SENSORS =
      List.of("flow", "pressure", "rpm", "bearing", "winding", "oil");

  public record Reading(String pump, double[] values) {
    static Reading parse(String line) {
      String[] cells = line.split(",");
      double[] values = Stream.of(cells).skip(1).mapToDouble(Double::parseDouble).toArray();
      return new Reading(cells[0], values);
    }
  }

  public static void main(String[] args) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    var file = FileSource.forRecordStreamFormat(new TextLineInputFormat(), new Path(args[0]));
    DataStream<Reading> readings =
        env.fromSource(file.build(), WatermarkStrategy.noWatermarks(), "Readings")
            .map(Reading::parse);

    var settings = OnlineSparsePca.builder().features(SENSORS).components(2);
    SparsePcaStreams live =
        StreamingSparsePca.of("watch-pumps", settings)
            .apply(readings, Reading::pump, Reading::values);
    live.incidents().map(change -> change.key() + " " + change.incident()).print();
    live.rejected().print();

    SparsePcaStreams fitted =
        BoundedSparsePca.of("fit-pumps", BatchSparsePca.builder().components(2))
            .features(SENSORS)
            .apply(readings, Reading::pump, Reading::values);
    fitted
        .estimates()
        .map(fit -> fit.key() + " " + fit.model().components().get(0).loadings().keySet())
        .print();

    env.execute("Pumps");
  }
}
