package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** What {@link AllReduce} runs: how to make the centre, and what to publish. */
public interface Protocol<R> extends Serializable {
  int sites();

  Centre<R> centre();

  RoundRecord describe(Round round, long bytesSent);

  /** The result's records. After a failure at the very end it is called again. */
  List<OutputRecord> finish(R result) throws IOException;
}
