/** The Prometheus exporter behind {@code spca exporter}. Not for users. */
@NullMarked
package dev.spca.monitoring.internal;

import org.jspecify.annotations.NullMarked;
