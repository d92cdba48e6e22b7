/** The options of the batch solvers, and the settings that they make. */
@NullMarked
package dev.spca.batch.internal.options;

import org.jspecify.annotations.NullMarked;
