/**
 * Rounds of broadcast, site step, reduce and centre step, and the messages that they exchange.
 * Nothing here knows a solver, or what carries the messages.
 */
@NullMarked
package dev.spca.batch.internal.protocol;

import org.jspecify.annotations.NullMarked;
