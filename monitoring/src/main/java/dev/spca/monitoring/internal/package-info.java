/** The Prometheus exporter behind {@code spca exporter}. */
@NullMarked
package dev.spca.monitoring.internal;

import org.jspecify.annotations.NullMarked;
