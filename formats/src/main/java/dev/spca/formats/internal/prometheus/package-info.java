/** Reads the series of a Prometheus server, or a saved answer of one, as rows. */
@NullMarked
package dev.spca.formats.internal.prometheus;

import org.jspecify.annotations.NullMarked;
