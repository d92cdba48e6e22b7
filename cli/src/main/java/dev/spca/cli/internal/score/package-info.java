/**
 * The score command: it finds each row its model, matches the columns, and sums up the alarms. The
 * engine does the scoring.
 */
@NullMarked
package dev.spca.cli.internal.score;

import org.jspecify.annotations.NullMarked;
