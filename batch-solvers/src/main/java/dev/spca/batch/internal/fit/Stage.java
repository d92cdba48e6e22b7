package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.protocol.Message;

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
  /** They score their rows with the model. */
  LIMITS;

  Message broadcast(Message content) {
    return Message.writer().choice(this).message(content).finish();
  }
}
