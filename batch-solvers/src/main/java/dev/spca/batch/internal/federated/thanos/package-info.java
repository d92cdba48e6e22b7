/** The site and the centre of THANOS, their messages, and the graph of neighbours. */
@NullMarked
package dev.spca.batch.internal.federated.thanos;

import org.jspecify.annotations.NullMarked;
