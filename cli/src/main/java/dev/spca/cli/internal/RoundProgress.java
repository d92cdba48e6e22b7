package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.local.LocalMetrics;
import dev.spca.cli.internal.local.LocalRun;
import dev.spca.formats.Records;
import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Shows a fit's newest round on stderr, a few times a second at most, from its metrics file. */
final class RoundProgress implements LocalRun.ProgressListener {
  /** Far more than one round's record, and the estimate's metrics after it. */
  private static final int TAIL_BYTES = 1 << 14;

  private final Path metrics;
  private long shown;

  RoundProgress(Path metrics) {
    this.metrics = metrics;
  }

  @Override
  public void update(LocalMetrics counters) throws IOException {
    // Until the centre has counted a round, the file may still be that of an earlier run.
    if (counters.count("rounds") > 0 && Files.exists(metrics)) {
      newest().filter(round -> round.round() != shown).ifPresent(this::show);
    }
  }

  private Optional<RoundRecord> newest() throws IOException {
    ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES);
    try (FileChannel file = FileChannel.open(metrics)) {
      file.read(tail, Math.max(0, file.size() - TAIL_BYTES));
    }
    String text = new String(tail.array(), 0, tail.position(), UTF_8);
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith("{\"schema\":\"spca.round/"))
        .reduce((earlier, later) -> later)
        .map(line -> (RoundRecord) Records.parse(line.getBytes(UTF_8)));
  }

  private void show(RoundRecord round) {
    shown = round.round();
    StringBuilder line = new StringBuilder(ModelTable.format("round %,d:", round.round()));
    round.objective().ifPresent(value -> line.append(ModelTable.format(" objective %.8g,", value)));
    round.workingSet().ifPresent(size -> line.append(ModelTable.format(" working set %,d,", size)));
    String measure = round.workingSet().isPresent() ? "gap" : "residual";
    round
        .residual()
        .ifPresent(value -> line.append(ModelTable.format(" %s %.1e,", measure, value)));
    round
        .consensusError()
        .ifPresent(value -> line.append(ModelTable.format(" consensus error %.1e,", value)));
    round
        .feasibility()
        .ifPresent(value -> line.append(ModelTable.format(" feasibility %.1e,", value)));
    System.err.println(line.append(ModelTable.format(" %,d bytes sent", round.bytesSent())));
  }
}
