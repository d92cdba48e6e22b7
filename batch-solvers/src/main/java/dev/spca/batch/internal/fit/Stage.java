package dev.spca.batch.internal.fit;

import static dev.spca.batch.internal.protocol.Merge.Rule.FIRST;

import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.data.Sums;
import dev.spca.batch.internal.protocol.Merge;
import dev.spca.batch.internal.protocol.Message;
import java.util.Optional;

/** The rounds of a fit, in their order. Each broadcast is a stage and a message for it. */
enum Stage {
  /** The first site that has rows names the columns. */
  COLUMNS,
  /** The sites match those columns, and add up their values. */
  MEANS,
  /** They add up the deviations from the rough mean. */
  DEVIATIONS,
  /** They are told the scaling, and answer the solver's first broadcast. */
  BEGIN,
  /** Any further round of the solver. */
  SOLVE,
  /** They score their rows with the model, if there are too few for {@link Folds}. */
  LIMITS,
  /** Otherwise they add up what fits the detector again without each run of their rows. */
  FOLDS,
  /** And then they score each run with the detector that was fitted without it. */
  HELD_OUT,
  /** Before {@link #MEANS}, if the rows are wide: each site names those that matter most there. */
  SCREEN,
  /**
   * Then, or if there is a transform: the sites keep only the chosen names, and say so as in {@link
   * #COLUMNS}.
   */
  NARROW,
  /** Last, if the rows are wide: the sites score their untracked names. */
  UNTRACKED,
  /**
   * In place of {@link #DEVIATIONS}: each site first moves its rows, so that their means are those
   * of all.
   */
  ALIGN;

  /** What the centre sends to every site in each round. */
  record Broadcast(Stage stage, Message content) {}

  /**
   * A site's reply to {@link #MEANS}. A refusal goes through the centre, so that the user always
   * gets the first site's when there are several.
   *
   * @param refusal why the site cannot take part, in which case it sends no sums
   * @param tinySite a site with no more rows than there are components
   */
  record Matched(
      @Merge(FIRST) Optional<String> refusal,
      int emptySites,
      @Merge(FIRST) Optional<String> emptySite,
      @Merge(FIRST) Optional<String> tinySite,
      Optional<Sums> sums) {}

  /** The content of {@link #DEVIATIONS}: the rough means, or zeros if the fit does not centre. */
  record Reference(double[] means) {}

  /** The content of {@link #BEGIN}. */
  record Begin(Scaling scaling, Message broadcast) {}

  Message broadcast(Message content) {
    return Message.of(new Broadcast(this, content));
  }
}
