/** Anomaly statistics and their alarm limits. Not for users. */
@NullMarked
package dev.spca.core.internal.scoring;

import org.jspecify.annotations.NullMarked;
