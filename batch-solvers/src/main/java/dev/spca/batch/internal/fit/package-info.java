/** A whole fit, from the names of the columns to the alarm limits. */
@NullMarked
package dev.spca.batch.internal.fit;

import org.jspecify.annotations.NullMarked;
