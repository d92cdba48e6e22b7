package dev.spca.flink;

import dev.spca.batch.BatchSparsePca;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.flink.api.BoundedSparsePca;
import dev.spca.flink.api.StreamingSparsePca;
import dev.spca.formats.EstimateRecord;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A job that uses only the public API, and prints its estimates. It must stay one class file. */
public final class UserJob {
  static final int ROWS = 1000;

  private UserJob() {}

  public static void main(String[] arguments) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    env.setParallelism(2);
    DataStream<Long> numbers = env.fromSequence(0, ROWS - 1).setParallelism(1);
    print(
        "online",
        StreamingSparsePca.of("online", OnlineSparsePca.builder())
            .apply(numbers, number -> "all", UserJob::row)
            .estimates());
    print(
        "batch",
        BoundedSparsePca.of("batch", BatchSparsePca.builder())
            .apply(numbers, number -> "all", UserJob::row)
            .estimates());
    env.execute();
  }

  /** After a shuffle, so that the estimates are serialized. */
  private static void print(String step, DataStream<EstimateRecord> estimates) {
    estimates.rebalance().map(estimate -> line(step, estimate.model())).print();
  }

  static String line(String step, SparseModel model) {
    return step + " " + model.rows() + " " + model.components();
  }

  static double[] row(long number) {
    SplittableRandom random = new SplittableRandom(number);
    double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
    return IntStream.range(0, 6).mapToDouble(j -> causes[j / 3] + random.nextGaussian()).toArray();
  }
}
