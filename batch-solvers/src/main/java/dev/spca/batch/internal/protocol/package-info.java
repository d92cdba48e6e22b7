/** Rounds of broadcast, site step, reduce and centre step, whatever runs them. */
@NullMarked
package dev.spca.batch.internal.protocol;

import org.jspecify.annotations.NullMarked;
