/** Runs a job on a Flink cluster inside this process. Not for users. */
@NullMarked
package dev.spca.cli.internal.local;

import org.jspecify.annotations.NullMarked;
