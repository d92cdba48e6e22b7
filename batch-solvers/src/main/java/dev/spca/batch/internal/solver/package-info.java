/** What every batch solver is given, and what it gives back. */
@NullMarked
package dev.spca.batch.internal.solver;

import org.jspecify.annotations.NullMarked;
