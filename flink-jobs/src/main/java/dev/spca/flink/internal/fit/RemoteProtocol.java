package dev.spca.flink.internal.fit;

import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.flink.internal.allreduce.Protocol;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.kafka.internal.sites.RemoteCentre;
import java.io.IOException;
import java.util.List;

/** A fit whose sites are other processes, as the loop runs it. */
record RemoteProtocol(FitRecords records) implements Protocol<FitResult> {
  @Override
  public int sites() {
    return records.fit().sites();
  }

  @Override
  public Centre<FitResult> centre() {
    return new RemoteCentre(records.fit());
  }

  @Override
  public RoundRecord describe(Round round, long bytesSent) {
    return records.describe(round, bytesSent);
  }

  @Override
  public List<OutputRecord> finish(FitResult result) throws IOException {
    return records.finish(result);
  }
}
