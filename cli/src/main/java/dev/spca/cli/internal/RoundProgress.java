package dev.spca.cli.internal;

import dev.spca.cli.internal.local.Run;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.formats.RoundRecord;

/** Shows a fit's newest round on stderr. */
final class RoundProgress implements Run.Progress {
  private long shown;

  @Override
  public void show(RoundRecord round) {
    if (round.round() == shown) {
      return;
    }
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
