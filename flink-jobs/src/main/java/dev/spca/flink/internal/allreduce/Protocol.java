package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** What {@link AllReduce} runs: how to make the sites and the centre, and what to publish. */
public interface Protocol<R> extends Serializable {
  /**
   * Some sites, with their data read.
   *
   * @param remarks records to publish once, such as of rows that were set aside
   */
  record Loaded(List<Site> sites, List<OutputRecord> remarks) {}

  int sites();

  /** For each site, the sites that get its posts, ascending. */
  int[][] neighbours();

  /** Makes the sites of these indices, on the task that holds them; again after each failure. */
  Loaded load(int[] indices) throws IOException;

  Centre<R> centre();

  OutputRecord describe(Round round, long bytesSent);

  /** The result's records. After a failure at the very end it is called again. */
  List<OutputRecord> finish(R result) throws IOException;
}
