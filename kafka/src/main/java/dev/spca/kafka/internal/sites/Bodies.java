package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.SparseModel;
import dev.spca.formats.internal.cells.Texts;
import java.util.List;

/** The content of each {@link Frame.Kind}. */
final class Bodies {
  private Bodies() {}

  /**
   * Sent every second while the centre waits, so that a site needs no old record to join.
   *
   * @param began the end of the centre's topic when this attempt began, which puts attempts in
   *     order
   * @param round the first that the centre has no answers to
   */
  record Invitation(
      List<String> sites, SiteParameters terms, History history, long began, long round) {
    Invitation {
      if (sites.size() != terms.neighbours().size()) {
        throw new IllegalArgumentException("the terms are for another number of sites");
      }
      sites.forEach(site -> FitTopics.checkName("a site", site));
    }
  }

  /**
   * A round's broadcast.
   *
   * @param checkpointed whether the centre may come back to this round, so that a site should save
   *     its state before it answers
   */
  record Question(Message broadcast, boolean checkpointed) {}

  /** The finished model of the fit that {@link History#fit} names. */
  record Result(long fit, SparseModel model) {}

  /** Why a party gives up, in a sentence for the others' users. */
  record Failure(String reason) {
    private static final int LONGEST = 600;

    Failure {
      reason = Texts.printable(reason.substring(0, Math.min(LONGEST, reason.length())));
    }
  }

  /** Sent before a site's first answer, and then every second. */
  record Presence(int checksum) {}

  /** A site's reply, and the bytes of the post that went to each neighbour with it. */
  record Answer(Message reply, long postBytes) {}
}
