/** The commands that look at, and act on, all the keys of a job. */
@NullMarked
package dev.spca.cli.internal.fleet;

import org.jspecify.annotations.NullMarked;
