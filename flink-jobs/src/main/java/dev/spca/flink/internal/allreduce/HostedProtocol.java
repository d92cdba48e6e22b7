package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.util.List;

/** A protocol whose sites run in the job's own tasks. */
public interface HostedProtocol<R> extends Protocol<R> {
  /**
   * Some sites, with their data read.
   *
   * @param remarks records to publish once, such as of rows that were set aside
   */
  record Loaded(List<Site> sites, List<OutputRecord> remarks) {}

  /** For each site, the sites that get its posts, ascending. */
  int[][] neighbours();

  /**
   * Makes the sites of these indices, on the task that holds them; again after each failure. The
   * task closes the store of their rows.
   */
  Loaded load(int[] indices, BlockStore store) throws IOException;
}
