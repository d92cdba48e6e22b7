package dev.spca.flink.internal.fit;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.flink.internal.allreduce.HostedProtocol;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.internal.sample.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** A fit on files, as the loop runs it. */
public record FitProtocol(FitRecords records, SiteFiles files)
    implements HostedProtocol<FitResult> {
  public Fit fit() {
    return records.fit();
  }

  @Override
  public int sites() {
    return fit().sites();
  }

  @Override
  public int[][] neighbours() {
    return fit().neighbours();
  }

  @Override
  public Loaded load(int[] indices, BlockStore store) throws IOException {
    boolean secret = !fit().gathersCovariance();
    SiteFiles.Read read = files.read(indices, store);
    return new Loaded(
        IntStream.range(0, indices.length)
            .mapToObj(i -> fit().site(indices[i], read.shards().get(i)))
            .toList(),
        read.rejections().stream().map(each -> toRecord(each, secret)).toList());
  }

  /**
   * Where rows must stay at their site, a rejection says where and why, but shows none of the row.
   */
  private OutputRecord toRecord(Rejection rejection, boolean secret) {
    String reason = secret ? rejection.cause().label().replace('-', ' ') : rejection.reason();
    return new Rejection(
            records.key(),
            rejection.cause(),
            reason,
            rejection.origin(),
            secret ? new byte[0] : rejection.excerpt())
        .toRecord(System.currentTimeMillis());
  }

  @Override
  public Centre<FitResult> centre() {
    return fit().centre();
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
