/** Makes samples of a user's own elements, and rejects those that cannot be learned. */
@NullMarked
package dev.spca.flink.internal.rows;

import org.jspecify.annotations.NullMarked;
