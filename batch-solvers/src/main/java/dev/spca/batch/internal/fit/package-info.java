/**
 * A whole fit around any solver: agreeing on the columns, scaling, making the model and setting its
 * alarm limits. {@code Solvers} registers the solvers.
 */
@NullMarked
package dev.spca.batch.internal.fit;

import org.jspecify.annotations.NullMarked;
