/** The inspect command: what the first records of a file or a topic hold, and how to read them. */
@NullMarked
package dev.spca.cli.internal.inspect;

import org.jspecify.annotations.NullMarked;
